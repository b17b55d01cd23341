// Drawing a position.

const CELL = 40;
const LEFT = 16;
const TOP = 62;
/** @type {Record<string, string>} */
const FACES = {
  P: "歩",
  L: "香",
  N: "桂",
  S: "銀",
  G: "金",
  B: "角",
  R: "飛",
  K: "玉",
  "+P": "と",
  "+L": "杏",
  "+N": "圭",
  "+S": "全",
  "+B": "馬",
  "+R": "龍",
};

/**
 * Adds an SVG element.
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 * @returns {SVGElement}
 */
function draw(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/**
 * @param {Element} svg
 * @param {string} code As in SFEN, of either side.
 * @param {number[]} centre
 * @param {boolean} isUpsideDown
 * @param {number} scale
 */
function drawPiece(svg, code, [x, y], isUpsideDown, scale) {
  const transform = `translate(${x} ${y}) rotate(${isUpsideDown ? 180 : 0}) scale(${scale})`;
  const piece = draw(svg, "g", { class: code.startsWith("+") ? "piece promoted" : "piece", transform });
  draw(piece, "path", { d: "M0-18 12-13 16 17H-16L-12-13Z" });
  draw(piece, "text", { y: 2 }, FACES[code.toUpperCase()]);
}

/**
 * @param {Element} svg
 * @param {{ sfen: string, names: Record<Side, string>, flipped: boolean, last?: string, better?: string | null }} view
 *   The moves are in USI: the one just played, and the one that should have been.
 */
function drawBoard(svg, { sfen, names, flipped, last, better }) {
  /** @type {(column: number, row: number) => number[]} */
  const centre = (column, row) => [
    LEFT + CELL * ((flipped ? 8 - column : column) + 0.5),
    TOP + CELL * ((flipped ? 8 - row : row) + 0.5),
  ];
  /** @type {(square: string) => number[]} */
  const place = (square) => centre(9 - Number(square[0]), square.charCodeAt(1) - "a".charCodeAt(0));
  /** @type {(code: string) => boolean} */
  const isFar = (code) => (code === code.toLowerCase()) !== flipped;
  const [rows, , hands] = sfen.split(" ");

  svg.replaceChildren();
  draw(svg, "rect", { class: "wood", x: LEFT, y: TOP, width: 9 * CELL, height: 9 * CELL });
  if (last) {
    const [x, y] = place(last.slice(2));
    draw(svg, "rect", { class: "landed", x: x - CELL / 2, y: y - CELL / 2, width: CELL, height: CELL });
  }
  for (let line = 0; line < 9; line++) {
    const [x, y] = centre(line, line);
    draw(svg, "path", {
      class: "grid",
      d: `M${LEFT + line * CELL} ${TOP}v${9 * CELL}M${LEFT} ${TOP + line * CELL}h${9 * CELL}`,
    });
    draw(svg, "text", { class: "edge", x, y: TOP - 9 }, String(9 - line));
    draw(
      svg,
      "text",
      { class: "edge", x: LEFT + 9 * CELL + 11, y },
      (document.documentElement.lang === "ja" ? "一二三四五六七八九" : "abcdefghi")[line],
    );
  }
  rows.split("/").forEach((text, row) => {
    const cells = text.replace(/\d/g, (gap) => ".".repeat(Number(gap))).match(/\+?./g) ?? [];
    for (const [column, code] of cells.entries()) {
      if (code !== ".") drawPiece(svg, code, centre(column, row), isFar(code), 1);
    }
  });

  /** @type {(far: boolean) => number} */
  const shelf = (far) => (far ? 22 : TOP + 9 * CELL + 24);
  const held = [0, 0];
  for (const [, count, code] of hands.matchAll(/(\d*)([a-z])/gi)) {
    const [x, y] = [LEFT + 9 * CELL - 22 - 38 * held[Number(isFar(code))]++, shelf(isFar(code))];
    drawPiece(svg, code, [x, y], isFar(code), 0.8);
    draw(svg, "text", { class: "count", x: x + 18, y: y + 11 }, count);
  }
  for (const [label, far] of /** @type {[string, boolean][]} */ ([
    [`▲${names.black}`, flipped],
    [`△${names.white}`, !flipped],
  ])) {
    const room = Math.floor((9 * CELL - 8 - 38 * held[Number(far)]) / 13);
    const name = label.length > room ? `${label.slice(0, room - 1)}…` : label;
    draw(svg, "text", { class: "name", x: LEFT, y: shelf(far) }, name);
  }

  if (better) {
    const [x, y] = place(better.slice(2));
    const hint = draw(svg, "g", { class: "hint" });
    draw(hint, "circle", { cx: x, cy: y, r: 17, fill: "none" });
    if (better[1] !== "*") {
      const [fromX, fromY] = place(better);
      const short = 17 / Math.hypot(x - fromX, y - fromY);
      draw(hint, "path", { d: `M${fromX} ${fromY}L${x + (fromX - x) * short} ${y + (fromY - y) * short}` });
    }
  }
}
