// "Try again": the reader plays a move in place of an error, and is told how good it was.

const shownExercise = () => /** @type {Exercise} */ (shownGame().steps[state.ply - 1].exercise);

/** @type {(places: Place[], at?: number) => void} */
function practise(places, at = 0) {
  const { game, ply } = places[at];
  if (game !== state.game) openGame(game);
  const practice = { places, at, held: null, choices: [], tried: null, isRevealed: false };
  Object.assign(state, { ply, practice, branch: null, flipped: shownGame().steps[ply - 1].side === "white" });
  showStage();
  window.scrollTo(0, 0);
}

/** @type {(practice: Practice, move: Move) => void} */
function tryMove(practice, move) {
  const line = shownExercise().answers.find((answer) => answer.line[0].usi === move.usi)?.line ?? [move];
  Object.assign(practice, { held: null, choices: [], tried: move });
  state.branch = { line, made: 1 };
  showStage();
}

/** @type {(practice: Practice) => Move[]} */
const heldMoves = ({ held }) => shownExercise().legal.filter((move) => held && move.usi.startsWith(held));

/**
 * Picks a piece up, or puts the one that is held down. Letting go of the pointer picks nothing up, so that a drag and
 * two taps both make a move.
 * @type {(event: PointerEvent) => void}
 */
function touchBoard(event) {
  const spot = document.elementFromPoint(event.clientX, event.clientY)?.getAttribute("data-spot");
  const [{ practice }, isPress] = [state, event.type === "pointerdown"];
  if (!practice || practice.tried || !spot || (!isPress && practice.choices.length > 0)) return;
  const moves = heldMoves(practice).filter((move) => move.usi.slice(2, 4) === spot);
  if (moves.length === 1) return tryMove(practice, moves[0]);
  if (moves.length > 0) practice.choices = moves;
  else if (isPress) {
    const canMove = spot !== practice.held && shownExercise().legal.some((move) => move.usi.startsWith(spot));
    Object.assign(practice, { held: canMove ? spot : null, choices: [] });
  } else return;
  showStage();
}

/** @type {(text: string) => string} A move as typed, without the differences that do not matter. */
const plainMove = (text) =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[一二三四五六七八九]/g, (numeral) => String("一二三四五六七八九".indexOf(numeral) + 1))
    .replace(/[▲△☗☖\sx-]/g, "");

/** @type {(move: Move) => string[]} The ways to type a move. A recapture may name its square in place of 同. */
function spellings({ usi, ja, en }) {
  const square = `${usi[2]}${"abcdefghi".indexOf(usi[3]) + 1}`;
  return [usi, ja, ja.replace("同", square), en].map(plainMove);
}

/** @type {(parent: Element, practice: Practice) => void} */
function showTyping(parent, practice) {
  const [{ legal }, form] = [shownExercise(), add(parent, "form", "", "row")];
  const input = /** @type {HTMLInputElement} */ (add(form, "input"));
  Object.assign(input, { placeholder: words().typeMove, ariaLabel: words().typeMove, autocomplete: "off" });
  add(form, "button", words().play);
  input.oninput = () => input.setCustomValidity("");
  form.onsubmit = (event) => {
    event.preventDefault();
    const move = legal.find((move) => spellings(move).includes(plainMove(input.value)));
    if (move) return tryMove(practice, move);
    input.setCustomValidity(words().illegal);
    input.reportValidity();
  };
  // On a phone, the focus would bring up a keyboard over the board.
  if (!matchMedia("(pointer: coarse)").matches) input.focus({ preventScroll: true });
}

/** @type {(parent: Element, tried: Move, isRevealed: boolean) => boolean} Returns whether the move was a good one. */
function showVerdict(parent, tried, isRevealed) {
  const [{ answers, othersLose }, text] = [shownExercise(), words()];
  const answer = answers.find(({ line }) => line[0].usi === tried.usi);
  const verdict = Object.assign(add(parent, "p"), { id: "verdict" });
  add(verdict, "b", `${say(tried)} `);
  if (!answer) {
    const isBad = othersLose !== null && othersLose >= DATA.scales.inaccuracy;
    add(verdict, "span", isBad ? text.losesAtLeast(Math.floor(100 * othersLose)) : text.unscored);
    return false;
  }
  const isGood = answer.grade === "best" || answer.grade === "good";
  const found = isRevealed ? text.answer : answer.grade === "best" ? text.foundBest : text.foundGood;
  const failed = text.loses(say(DATA.grades[answer.grade]), Math.round(100 * answer.loss));
  add(verdict, "span", isGood ? found : failed, isGood ? "best" : answer.grade);
  showLine(parent, text.sequel, answer.line, 1);
  return isGood;
}

/** @type {(parent: Element, practice: Practice) => void} */
function showExercise(parent, practice) {
  const [{ places, at, tried, choices }, text, heading] = [practice, words(), add(parent, "div", "", "row heading")];
  add(heading, "b", text.tryAgain);
  if (places.length > 1) add(heading, "span", `${at + 1} / ${places.length}`, "faint");
  addButton(heading, text.backToGame, () => goTo(state.ply));
  add(parent, "p", text.findBetter(moveName(state.ply)));
  const isSolved = tried !== null && showVerdict(parent, tried, practice.isRevealed);
  if (!tried && choices.length === 0) showTyping(parent, practice);

  const buttons = add(parent, "div", "", "row choices");
  for (const move of choices) {
    addButton(buttons, move.usi.endsWith("+") ? text.promote : text.decline, () => tryMove(practice, move), "primary");
  }
  if (tried) addButton(buttons, text.again, () => practise(places, at), isSolved ? "" : "primary");
  const reveal = () => tryMove(Object.assign(practice, { isRevealed: true }), shownExercise().answers[0].line[0]);
  if (!practice.isRevealed && choices.length === 0) addButton(buttons, text.reveal, reveal);
  if (at + 1 < places.length && choices.length === 0) {
    addButton(buttons, text.nextError, () => practise(places, at + 1), isSolved ? "primary" : "");
  }
  /** @type {HTMLElement | null} */ (buttons.querySelector(".primary"))?.focus({ preventScroll: true });
}
