// "Try again": the reader plays a move in place of an error, and is told how good it was.

/** @type {WeakMap<Step, Answer[]>} A line is told from the others by its identity, so each is unpacked only once. */
const ANSWERS = new WeakMap();

/** @type {() => Answer[]} */
function shownAnswers() {
  const step = shownGame().steps[state.ply - 1];
  /** @type {(text: string) => Move} */
  const unpack = (text) => {
    const [usi, ja, en] = text.split(" ");
    return { usi, ja, en };
  };
  const answers =
    ANSWERS.get(step) ?? step.exercise?.map(([grade, loss, line]) => ({ grade, loss, line: line.map(unpack) })) ?? [];
  ANSWERS.set(step, answers);
  return answers;
}

const legalMoves = () => shownAnswers().map(({ line }) => line[0]);

/** @type {(run: Run, at?: number) => void} */
function practise(run, at = 0) {
  const { game, ply } = run.places[at];
  if (state.game === null) leaveTrail();
  if (game !== state.game) showView(game);
  const practice = { run, at, held: null, choices: [], fault: null, tried: null, isRevealed: false };
  Object.assign(state, { ply, practice, isBefore: true, branch: null });
  showStage();
  window.scrollTo(0, 0);
}

/** @type {(places: Place[]) => void} */
const startRun = (places) => practise({ places, solved: new Map(), isFromSummary: state.game === null });

/** @type {(practice: Practice, move: Move) => void} */
function tryMove(practice, move) {
  const tried = shownAnswers().find(({ line }) => line[0] === move) ?? shownAnswers()[0];
  const isGood = tried.grade === "best" || tried.grade === "good";
  if (!practice.run.solved.has(practice.at)) practice.run.solved.set(practice.at, isGood && !practice.isRevealed);
  if (isGood) state.revealed.add(shownGame().steps[state.ply - 1]);
  Object.assign(practice, { held: null, choices: [], fault: null, tried });
  state.branch = { from: state.ply - 1, line: tried.line, made: 1 };
  showStage();
}

/** @type {(practice: Practice, meant: Move[] | Foul) => void} Plays a move, asks which was meant, or says what is wrong. */
function offer(practice, meant) {
  if (typeof meant === "string") Object.assign(practice, { held: null, choices: [], fault: meant });
  else if (meant.length === 1) return tryMove(practice, meant[0]);
  else Object.assign(practice, { choices: meant, fault: null });
  showStage();
}

/** @type {(parent: Element, practice: Practice) => void} */
function showTyping(parent, practice) {
  const form = add(parent, "form", "", "row");
  const input = /** @type {HTMLInputElement} */ (add(form, "input"));
  const [placeholder, value] = [words().typeMove, practice.typed ?? ""];
  Object.assign(input, { placeholder, value, ariaLabel: placeholder, autocomplete: "off" });
  add(form, "button", words().play);
  form.onsubmit = (event) => {
    event.preventDefault();
    const { position, last } = boardView();
    const wish = readMove(input.value, position, last?.slice(2, 4));
    practice.typed = input.value;
    offer(practice, wish ? movesFor(wish, position, legalMoves()) : "unreadable");
  };
  // On a phone, the focus would bring up a keyboard over the board.
  if (matchMedia("(pointer: coarse)").matches) return;
  input.focus({ preventScroll: true });
  input.select();
}

/** @type {(parent: Element, tried: Answer, isRevealed: boolean) => boolean} Returns whether the move was a good one. */
function showVerdict(parent, { line, grade, loss }, isRevealed) {
  const [text, verdict] = [words(), Object.assign(add(parent, "p"), { id: "verdict" })];
  const isGood = grade === "best" || grade === "good";
  const found = isRevealed ? text.answer : grade === "best" ? text.foundBest : text.foundGood;
  add(verdict, "b", `${say(line[0])} `);
  add(verdict, "span", isGood ? found : text.loses(say(DATA.grades[grade]), loss), isGood ? "best" : grade);
  showLine(parent, text.sequel, { from: state.ply - 1, line }, 1);
  return isGood;
}

/** @type {(parent: Element, practice: Practice) => void} */
function showQuestion(parent, practice) {
  const [{ choices }, text] = [practice, words()];
  const isPromotion = choices.every(({ usi }) => usi.startsWith(choices[0].usi.slice(0, 4)));
  add(parent, "p", isPromotion ? text.askPromotion : text.askWhich);
  const buttons = add(parent, "div", "", "row choices");
  for (const move of choices) {
    const label = isPromotion ? (move.usi.endsWith("+") ? text.promote : text.decline) : say(move);
    addButton(buttons, label, () => tryMove(practice, move), "primary");
  }
}

/** @type {(parent: Element, run: Run) => void} */
function showEndOfRun(parent, { places, solved, isFromSummary }) {
  const [text, right] = [words(), [...solved.values()].filter(Boolean).length];
  Object.assign(add(parent, "p", text.finished(right, places.length)), { id: "finished" });
  const buttons = add(parent, "div", "", "row choices");
  if (HAS_SUMMARY) addButton(buttons, text.toSummary, () => openView(null), isFromSummary ? "primary" : "");
  addButton(buttons, text.backToGame, () => goTo(state.ply), isFromSummary ? "" : "primary");
}

/** @type {(parent: Element, practice: Practice) => void} */
function showAttempt(parent, practice) {
  const [{ run, at, tried, fault }, text] = [practice, words()];
  const isSolved = tried !== null && showVerdict(parent, tried, practice.isRevealed);
  if (fault) Object.assign(add(parent, "p", text.fouls[fault], "blunder"), { id: "fault" });
  if (!tried) showTyping(parent, practice);
  const buttons = add(parent, "div", "", "row choices");
  if (tried) addButton(buttons, text.again, () => practise(run, at), isSolved ? "" : "primary");
  const reveal = () => tryMove(Object.assign(practice, { isRevealed: true }), legalMoves()[0]);
  if (!practice.isRevealed) addButton(buttons, text.reveal, reveal);
  const finish = () => {
    practice.isOver = true;
    showStage();
  };
  const kind = isSolved ? "primary" : "";
  if (at + 1 < run.places.length) addButton(buttons, text.nextError, () => practise(run, at + 1), kind);
  else if (run.places.length > 1 || run.isFromSummary) addButton(buttons, text.finish, finish, kind);
}

/** @type {(parent: Element, practice: Practice) => void} */
function showExercise(parent, practice) {
  const [{ run, at, choices, isOver }, text, heading] = [practice, words(), add(parent, "div", "", "row heading")];
  add(heading, "b", text.tryAgain);
  if (isOver) showEndOfRun(parent, run);
  else {
    if (run.places.length > 1) add(heading, "span", `${at + 1} / ${run.places.length}`, "faint");
    addButton(heading, text.backToGame, () => goTo(state.ply));
    add(parent, "p", text.findBetter(moveName(state.ply)));
    (choices.length > 0 ? showQuestion : showAttempt)(parent, practice);
  }
  /** @type {HTMLElement | null} */ (parent.querySelector(".primary"))?.focus({ preventScroll: true });
}
