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

/** @type {(square: string, flipped: boolean) => number[]} */
function centreOf(square, flipped) {
  const [column, row] = [9 - Number(square[0]), square.charCodeAt(1) - "a".charCodeAt(0)];
  return [LEFT + CELL * ((flipped ? 8 - column : column) + 0.5), TOP + CELL * ((flipped ? 8 - row : row) + 0.5)];
}

/** @type {(svg: Element, kind: string, centre: number[]) => SVGElement} */
const drawCell = (svg, kind, [x, y]) =>
  draw(svg, "rect", { class: kind, x: x - CELL / 2, y: y - CELL / 2, width: CELL, height: CELL });

/** @type {(svg: Element, flipped: boolean) => void} */
function drawGrid(svg, flipped) {
  const ranks = document.documentElement.lang === "ja" ? "一二三四五六七八九" : RANKS;
  for (let line = 0; line < 9; line++) {
    const [x, y] = centreOf(`${line + 1}${RANKS[line]}`, flipped);
    const d = `M${LEFT + line * CELL} ${TOP}v${9 * CELL}M${LEFT} ${TOP + line * CELL}h${9 * CELL}`;
    draw(svg, "path", { class: "grid", d });
    draw(svg, "text", { class: "edge", x, y: TOP - 9 }, String(line + 1));
    draw(svg, "text", { class: "edge", x: LEFT + 9 * CELL + 11, y }, ranks[line]);
  }
}

/**
 * Draws a side's name and its pieces in hand, and returns where each of those is, by its drop.
 * @type {(svg: Element, view: BoardView, side: Side) => [string, number[]][]}
 */
function drawHand(svg, { position, names, flipped }, side) {
  const isFar = (side === "white") !== flipped;
  const y = isFar ? 22 : TOP + 9 * CELL + 24;
  const held = [..."PLNSGBR"]
    .map((letter) => ({ letter, count: position.hands.get(side === "black" ? letter : letter.toLowerCase()) ?? 0 }))
    .filter(({ count }) => count > 0);
  const room = Math.floor((9 * CELL - 24 - 38 * held.length) / 13);
  const name = [...names[side]];
  draw(svg, "rect", { class: "chip", x: LEFT - 2, y: y - 8, width: 16, height: 16, rx: 3 });
  draw(svg, "path", { class: `mark ${side}`, d: `M${LEFT + 6} ${y - 5}l5.5 10h-11Z` });
  draw(
    svg,
    "text",
    { class: "name", x: LEFT + 16, y },
    (name.length > room ? [...name.slice(0, room - 1), "…"] : name).join(""),
  );
  return held.map(({ letter, count }, nth) => {
    const x = LEFT + 9 * CELL - 22 - 38 * nth;
    drawPiece(svg, letter, [x, y], isFar, 0.8);
    draw(svg, "text", { class: "count", x: x + 18, y: y + 11 }, count > 1 ? String(count) : "");
    return [`${letter}*`, [x, y]];
  });
}

/** @type {(svg: Element, kind: string, from: number[], to: number[]) => void} */
function drawArrow(svg, kind, [fromX, fromY], [x, y]) {
  const [arrow, short] = [draw(svg, "g", { class: `arrow ${kind}` }), 17 / Math.hypot(x - fromX, y - fromY)];
  draw(arrow, "circle", { cx: x, cy: y, r: 17, fill: "none" });
  draw(arrow, "path", { d: `M${fromX} ${fromY}L${x + (fromX - x) * short} ${y + (fromY - y) * short}` });
}

/**
 * Each square, and each piece in the mover's hand, is covered by an element that has its name in `data-spot`.
 * @type {(svg: Element, view: BoardView) => void}
 */
function drawBoard(svg, view) {
  const { position, flipped, last, arrows, held, targets = [] } = view;
  svg.replaceChildren();
  draw(svg, "rect", { class: "wood", x: LEFT, y: TOP, width: 9 * CELL, height: 9 * CELL });
  if (last) drawCell(svg, "landed", centreOf(last.slice(2), flipped));
  drawGrid(svg, flipped);
  for (const [square, code] of position.board) {
    drawPiece(svg, code, centreOf(square, flipped), (code === code.toLowerCase()) !== flipped, 1);
  }
  const [black, white] = [drawHand(svg, view, "black"), drawHand(svg, view, "white")];
  const spots = new Map(position.isBlacksTurn ? black : white);
  for (const file of "123456789") {
    for (const rank of RANKS) spots.set(file + rank, centreOf(file + rank, flipped));
  }
  /** @type {(spot: string) => number[]} */
  const place = (spot) => spots.get(spot) ?? [0, 0];
  for (const { usi, kind } of arrows) drawArrow(svg, kind, place(usi.slice(0, 2)), place(usi.slice(2, 4)));
  if (held) drawCell(svg, "held", place(held));
  for (const [cx, cy] of targets.map(place)) draw(svg, "circle", { class: "target", cx, cy, r: 6 });
  for (const [spot, centre] of spots) drawCell(svg, "spot", centre).setAttribute("data-spot", spot);
}
