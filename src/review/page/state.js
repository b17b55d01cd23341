// The page's data and state, and what all of its parts use.

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const DATA = JSON.parse(byId("data").textContent ?? "");

/** @type {Language} */
const USUAL_LANGUAGE = DATA.language ?? (navigator.language.startsWith("ja") ? "ja" : "en");
const HAS_SUMMARY = DATA.player !== null || DATA.games.length > 1;

/** @type {State} */
const state = {
  language: USUAL_LANGUAGE,
  game: null,
  ply: 0,
  isBefore: false,
  flipped: null,
  revealed: new Set(),
  branch: null,
  practice: null,
  cursors: [],
};

const words = () => WORDS[state.language];
const shownGame = () => DATA.games[state.game ?? 0];

/** @type {(text: Said) => string} */
const say = (text) => text[state.language];

/** @type {(ply: number, game?: Game) => number} What the record calls a ply. */
const moveNumber = (ply, game = shownGame()) => game.firstNumber + ply - 1;

/** @type {(ply: number, game?: Game) => string} */
const moveName = (ply, game = shownGame()) => words().move(moveNumber(ply, game), say(game.steps[ply - 1].move));

/** @type {(game: number, side: Side) => Place[]} The errors of one side in a game. */
const errorsOf = (game, side) =>
  DATA.games[game].steps.flatMap((step, index) =>
    step.exercise && step.side === side ? { game, ply: index + 1 } : [],
  );

/**
 * Adds an element. Its text is never read as markup. ▲ and △ get elements of their own, which keep them black and white.
 * @type {(parent: Element, tag: string, text?: string, kind?: string) => HTMLElement}
 */
function add(parent, tag, text = "", kind = "") {
  const element = parent.appendChild(Object.assign(document.createElement(tag), { className: kind }));
  for (const [nth, part] of text.split(/([▲△])/).entries()) {
    element.append(
      nth % 2 ? Object.assign(document.createElement("span"), { className: "side", textContent: part }) : part,
    );
  }
  return element;
}

/** @type {(parent: Element, text: string, act: () => void, kind?: string) => HTMLElement} */
const addButton = (parent, text, act, kind = "") =>
  Object.assign(add(parent, "button", text, kind), { type: "button", onclick: act });

/** @type {(id: string) => HTMLElement} */
function emptied(id) {
  byId(id).replaceChildren();
  return byId(id);
}
