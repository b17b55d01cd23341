// What stands beside the board: the graph, the moves, the facts and the research measures.

/** @type {(ply: number) => void} */
function visit(ply) {
  goTo(ply);
  byId("stage").scrollIntoView({ block: "nearest" });
}

/** @type {() => (ply: number) => void} Returns a function that marks the current move. */
function showMoves() {
  const list = emptied("moves");
  const rows = shownGame().steps.map((step, index) => {
    const row = addButton(add(list, "li"), "", () => visit(index + 1));
    add(row, "span", String(moveNumber(index + 1)), "number");
    add(row, "span", step.move.ja);
    if (state.language === "en") add(row, "span", step.move.en.slice(1), "faint");
    const marks = step.marks.map((mark) => words().marks[mark]);
    add(row, "span", [...marks, ...(step.move.forks?.length ? [words().marks.fork] : [])].join(" "), "mark");
    add(row, "span", gradeText(step), `grade ${step.grade}`);
    return row;
  });
  return (ply) => {
    for (const [index, row] of rows.entries()) row.ariaCurrent = index + 1 === ply ? "true" : null;
    const [top, middle] = [rows[ply - 1]?.offsetTop ?? 0, list.clientHeight / 2];
    // A row that is well in view stays where it is, under the pointer.
    if (Math.abs(top - list.scrollTop - middle) > middle - 30) list.scrollTop = top - middle;
  };
}

/** @type {(heading: string, facts: Fact[]) => HTMLElement} */
function addCard(heading, facts) {
  const card = add(byId("facts"), "div", "", "card");
  add(card, "h2", heading);
  const list = add(card, "dl");
  for (const { label, value } of facts) {
    add(list, "dt", say(label));
    add(list, "dd", say(value));
  }
  return card;
}

function showFacts() {
  const game = shownGame();
  emptied("facts");
  addCard([game.event, game.date, say(game.result)].filter(Boolean).join(" · "), game.facts);
  for (const [side, mark] of /** @type {[Side, string][]} */ (Object.entries({ black: "▲", white: "△" }))) {
    const [{ name, role, facts }, errors] = [game.sides[side], errorsOf(state.game ?? 0, side)];
    const row = add(addCard(`${mark}${say(role)} ${name ?? ""}`, facts), "div", "", "row");
    for (const { ply } of errors) addButton(row, String(moveNumber(ply)), () => visit(ply), game.steps[ply - 1].grade);
    if (errors.length > 0) addButton(row, words().practise, () => startRun(errors), "primary");
  }
}

/** @type {() => ((ply: number) => void)[]} */
function showMeasures() {
  const [game, text, parent] = [shownGame(), words(), emptied("measures")];
  /** @type {(step: Step, index: number) => number} The factor swings with the turn, so two plies are taken together. */
  const branching = (step, index) => Math.sqrt(step.branching * (game.steps[index - 1] ?? step).branching);
  const fastest = 100 * Math.ceil(game.steps.reduce((most, step) => Math.max(most, Math.abs(step.velocity)), 1) / 100);
  /** @type {(term: keyof typeof text.terms, color: string, value: Graph["curves"][number]["value"]) => Graph["curves"][number]} */
  const curve = (term, color, value) => ({ name: text.terms[term][0], color, value });
  /** @type {Graph[]} */
  const graphs = [
    {
      height: 160,
      ticks: [-3000, -1500, 0, 1500, 3000],
      curves: [curve("leaf", "leaf", (step) => step.leafScore), curve("score", "root", (step) => step.score)],
    },
    { height: 78, ticks: [-1, 0, 1], curves: [curve("correlation", "hard", (step) => step.correlation)] },
    { height: 78, ticks: [1, 2, 3], curves: [curve("branching", "good", branching)] },
    { height: 78, ticks: [-fastest, 0, fastest], curves: [curve("speed", "faint", (step) => step.velocity)] },
  ];
  const [cursors, list] = [graphs.map((graph) => drawGraph(parent, graph, game, goTo)), add(parent, "dl")];
  const { percentile, correlation, speed } = game.measures;
  /** @type {Record<string, string | undefined>} */
  const values = { percentile: percentile?.toFixed(0), correlation: correlation?.toFixed(2), speed: speed?.toFixed(0) };
  for (const [term, [name, meaning]] of Object.entries(text.terms)) {
    add(list, "dt", [name, values[term]].filter(Boolean).join(": "));
    add(list, "dd", meaning);
  }
  return cursors;
}

function showGame() {
  const [game, text] = [shownGame(), words()];
  byId("research-title").textContent = text.research;
  showFacts();
  const name = text.winRate(say(game.sides.black.role));
  /** @type {(step: Step) => number} */
  const value = (step) => 100 / (1 + Math.exp(-step.score / DATA.temperature));
  const graph = {
    height: 170,
    ticks: [0, 25, 50, 75, 100],
    marksErrors: true,
    curves: [{ name, color: "root", value }],
  };
  const isOpen = byId("research").hasAttribute("open");
  state.cursors = [showMoves(), drawGraph(emptied("graph"), graph, game, goTo), ...(isOpen ? showMeasures() : [])];
  showStage();
}
