// Drawing the curves of a game.

const MARGIN = { left: 42, right: 10, top: 8, bottom: 18 };
/** A tap this near to a dot means the dot. */
const FINGER = 22;

/**
 * Returns a function that moves the graph's cursor to a ply.
 * @param {HTMLElement} parent
 * @param {Graph} graph
 * @param {Game} game
 * @param {(ply: number) => void} choose
 * @returns {(ply: number) => void}
 */
function drawGraph(parent, { height, ticks, curves, marksErrors }, game, choose) {
  const figure = parent.appendChild(document.createElement("figure"));
  const caption = figure.appendChild(document.createElement("figcaption"));
  const [width, plies] = [Math.max(caption.clientWidth, 120), Math.max(game.steps.length, 1)];
  const svg = draw(figure, "svg", {
    width,
    height,
    role: "img",
    "aria-label": curves.map((curve) => curve.name).join(", "),
  });
  const [low, high, span] = [ticks[0], ticks[ticks.length - 1], width - MARGIN.left - MARGIN.right];
  const floor = height - MARGIN.bottom;
  /** @type {(ply: number) => number} */
  const x = (ply) => MARGIN.left + (span * ply) / plies;
  /** @type {(value: number) => number} */
  const y = (value) => floor - ((floor - MARGIN.top) * (Math.min(Math.max(value, low), high) - low)) / (high - low);

  for (const ply of marksErrors ? [] : game.hardest) {
    draw(svg, "rect", { class: "hard", x: x(ply) - 3, y: MARGIN.top, width: 6, height: floor - MARGIN.top });
  }
  for (const tick of ticks) {
    draw(svg, "path", { class: "rule", d: `M${MARGIN.left} ${y(tick)}h${span}` });
    draw(svg, "text", { x: MARGIN.left - 6, y: y(tick) + 4, "text-anchor": "end" }, String(tick));
  }
  const step = 10 * Math.ceil((5 * plies) / span);
  for (let ply = 0; ply <= plies; ply += step) {
    draw(svg, "text", { x: x(ply), y: height - 4, "text-anchor": "middle" }, String(moveNumber(ply, game)));
  }
  for (const { name, color, value } of curves) {
    const label = caption.appendChild(document.createElement("span"));
    label.textContent = name;
    label.style.setProperty("--color", `var(--${color})`);
    const values = game.steps.map(value);
    const points = values.map((point, index) =>
      point === null ? "" : `${values[index - 1] == null ? "M" : "L"}${x(index + 1)} ${y(point)}`,
    );
    draw(svg, "path", { class: "curve", style: `stroke: var(--${color})`, d: points.join("") });
  }
  const dots = game.steps.flatMap((step, index) => {
    const value = marksErrors && step.exercise && curves[0].value(step, index);
    return typeof value === "number" ? { ply: index + 1, grade: step.grade, cx: x(index + 1), cy: y(value) } : [];
  });
  for (const { grade, cx, cy } of dots) draw(svg, "circle", { class: grade, cx, cy, r: 5.5 });

  /** @type {(event: MouseEvent) => void} */
  const follow = (event) => {
    const { left, top } = svg.getBoundingClientRect();
    const [across, down] = [event.clientX - left, event.clientY - top];
    const reached = dots.map(({ ply, cx, cy }) => ({ ply, distance: Math.hypot(cx - across, cy - down) }));
    const [nearest] = reached.filter(({ distance }) => distance <= FINGER).sort((a, b) => a.distance - b.distance);
    choose(event.type === "click" && nearest ? nearest.ply : Math.round(((across - MARGIN.left) * plies) / span));
  };
  svg.addEventListener("click", follow);
  svg.addEventListener("pointermove", (event) => event.buttons && follow(event));
  const cursor = draw(svg, "path", { class: "cursor" });
  return (ply) => cursor.setAttribute("d", `M${x(ply)} ${MARGIN.top}V${floor}`);
}
