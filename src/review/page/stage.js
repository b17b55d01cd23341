// The board and the words under it, for the move that is being looked at.

/** @type {(step: Step | undefined) => Move | undefined} The move to draw beside one that is blamed. */
const betterMove = (step) => step?.variations.find((variation) => !variation.followsGame)?.line[0];

/** @type {(step: Step) => boolean} An error keeps its answer back, until the reader asks or plays on. */
const isConcealed = (step) => step.exercise !== null && state.isBefore && !state.revealed.has(step);

function revealAnswer() {
  state.revealed.add(shownGame().steps[state.ply - 1]);
  showStage();
}

/** @type {(ply: number, isBefore?: boolean) => void} An error is first shown from the position before it. */
function goTo(ply, isBefore = true) {
  const { steps } = shownGame();
  state.ply = Math.min(Math.max(ply, 0), steps.length);
  Object.assign(state, { isBefore: isBefore && !!betterMove(steps[state.ply - 1]), branch: null, practice: null });
  showStage();
}

/** @type {(plies: number) => void} Steps along the line on the board, which is the game's or a variation's. */
function stepBy(plies) {
  const { branch, practice, ply, isBefore } = state;
  if (branch) {
    branch.made = Math.min(Math.max(branch.made + plies, 0), branch.line.length);
    showStage();
  } else if (practice) return;
  else if (plies === 1 && isBefore) goTo(ply, false);
  else if (plies === -1 && !isBefore && betterMove(shownGame().steps[ply - 1])) goTo(ply);
  else goTo(ply + plies, plies === 1 && ply < shownGame().steps.length);
}

/** @type {(parent: Element, label: string, branch: Omit<Branch, "made">, skipped: number) => void} */
function showLine(parent, label, { from, line }, skipped) {
  if (line.length <= skipped) return;
  const row = add(parent, "div", "", "line");
  add(row, "span", label, "faint");
  for (const [index, move] of [...line.entries()].slice(skipped)) {
    const step = () => {
      state.branch = { from, line, made: index + 1 };
      showStage();
    };
    const button = addButton(row, say(move), step, move.forks?.length || move.comments?.length ? "noted" : "");
    if (state.branch?.line === line && state.branch.made === index + 1) button.ariaCurrent = "true";
  }
}

/** @type {(parent: Element, comments?: string[]) => void} */
function showComments(parent, comments = []) {
  if (comments.length > 0) add(parent, "p", comments.join("\n"), "comment");
}

/** @type {(parent: Element, move: Move, from: number, before: Move[]) => void} `before` leads from ply `from` to it. */
function showRecorded(parent, { comments, forks = [] }, from, before) {
  showComments(parent, comments);
  for (const fork of forks) {
    showLine(parent, words().fork, { from, line: before.length > 0 ? [...before, ...fork] : fork }, before.length);
  }
}

/** @type {(parent: Element, branch: Branch) => void} One of the record's own variations. */
function showFork(parent, branch) {
  const [{ from, line, made }, text, heading] = [branch, words(), add(parent, "div", "", "row heading")];
  add(heading, "b", made > 0 ? text.move(moveNumber(from + made), say(line[made - 1])) : text.before);
  addButton(heading, text.backToGame, () => goTo(state.ply), "primary");
  showLine(parent, text.fork, branch, 0);
  if (made > 0) showRecorded(parent, line[made - 1], from, line.slice(0, made - 1));
}

/** @type {(score: number) => string} */
const scoreText = (score) =>
  Math.abs(score) >= 28000
    ? words().winning(say(shownGame().sides[score > 0 ? "black" : "white"].role))
    : `${score > 0 ? "+" : ""}${score}`;

/** @type {(step: Step) => string} A move that let a mate go is not praised, even if it lost nothing. */
const gradeText = (step) =>
  step.grade === "good" && step.marks.includes("missed") ? "" : say(DATA.grades[step.grade]);

/** @type {(parent: Element, step: Step) => void} */
function showExplanation(parent, step) {
  const [text, heading] = [words(), add(parent, "div", "", "row heading")];
  add(heading, "b", moveName(state.ply));
  if (step.sentences.length === 0) add(heading, "span", gradeText(step), step.grade);
  if (state.isBefore && !state.branch) add(heading, "span", text.before, "faint");
  else if (!state.branch) add(heading, "span", scoreText(step.score), "faint");
  const place = { game: state.game ?? 0, ply: state.ply };
  if (state.branch) addButton(heading, text.backToGame, () => goTo(state.ply), "primary");
  else if (step.exercise) addButton(heading, text.tryAgain, () => startRun([place]), "primary");
  const paragraph = add(parent, "p");
  for (const [nth, sentence] of step.sentences.slice(0, isConcealed(step) ? 1 : undefined).entries()) {
    const isVerdict = nth === 0 && !["book", "best", "good"].includes(step.grade);
    add(paragraph, "span", say(sentence) + text.space, isVerdict ? step.grade : "");
  }
  if (isConcealed(step)) addButton(add(parent, "div", "", "row choices"), text.reveal, revealAnswer);
  for (const { label, line, followsGame } of isConcealed(step) ? [] : step.variations) {
    showLine(parent, say(label), { from: state.ply - 1, line }, Number(followsGame));
  }
  showRecorded(parent, step.move, state.ply - 1, []);
}

/** @type {(parent: Element, game: Game) => void} */
function showStart(parent, { start, sides, comments }) {
  const mover = sides[parsePosition(start).isBlacksTurn ? "black" : "white"];
  add(add(parent, "div", "", "row heading"), "b", words().toPlay(moveNumber(1), say(mover.role)));
  showComments(parent, comments);
  add(parent, "p", words().start, "faint");
}

/** @type {() => boolean} Unless the reader has turned the board, the side whose move is tried is at the bottom. */
function isFlipped() {
  const [game, { flipped, practice, ply }] = [shownGame(), state];
  return flipped ?? (practice ? game.steps[ply - 1].side : playersSide(game)) === "white";
}

/** @type {() => BoardView} */
function boardView() {
  const [{ steps, sides, start }, { ply, branch, practice, isBefore }] = [shownGame(), state];
  const [step, played] = [steps[ply - 1], steps.slice(0, branch?.from ?? ply - Number(isBefore))];
  const moves = [...played.map(({ move }) => move), ...(branch?.line.slice(0, branch.made) ?? [])];
  /** @type {[Move | undefined, BoardView["arrows"][number]["kind"]][]} */
  const arrows = branch
    ? [[branch.line[branch.made], "coming"]]
    : [
        [isBefore ? step.move : undefined, "played"],
        [isBefore && !practice && !isConcealed(step) ? betterMove(step) : undefined, "better"],
      ];
  return {
    position: positionAfter(start, moves),
    names: { black: sides.black.name ?? say(sides.black.role), white: sides.white.name ?? say(sides.white.role) },
    flipped: isFlipped(),
    last: moves.at(-1)?.usi,
    arrows: arrows.flatMap(([move, kind]) => (move?.usi ? { usi: move.usi, kind } : [])),
    held: practice?.held,
    targets: [...new Set(practice ? heldMoves(practice).map((move) => move.usi.slice(2, 4)) : [])],
  };
}

function showStage() {
  const [game, now, { ply, practice, branch }] = [shownGame(), emptied("now"), state];
  drawBoard(byId("board"), boardView());
  byId("board").classList.toggle("open", practice !== null && !practice.tried);
  for (const move of state.cursors) move(ply);
  writeAddressSoon();
  if (practice) return showExercise(now, practice);
  if (branch?.line[0].forks) return showFork(now, branch);
  if (ply > 0) showExplanation(now, game.steps[ply - 1]);
  else showStart(now, game);
  if (game.ending && ply === game.steps.length && !branch) {
    add(now, "p", say(game.result), "comment faint");
    showRecorded(now, game.ending, ply, []);
  }
}
