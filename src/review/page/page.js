// The page as a whole: which view it shows, and its buttons and keys.

const gameMenu = /** @type {HTMLSelectElement} */ (byId("games"));

function showPage() {
  const [text, isSummary] = [words(), state.game === null];
  document.documentElement.lang = state.language;
  const title = isSummary ? DATA.player?.title : shownGame().title;
  document.title = title ? say(title) : text.allGames;
  add(emptied("title"), "span", document.title);
  byId("language").textContent = text.other;
  for (const [id, label] of Object.entries(text.labels)) byId(id).title = byId(id).ariaLabel = label;
  /** @type {(game: Game, index: number) => HTMLOptionElement} */
  const option = (game, index) => new Option(`${index + 1}. ${say(game.title)} · ${dateAndResult(game)}`, `${index}`);
  gameMenu.replaceChildren(new Option(text.allGames, ""), ...DATA.games.map(option));
  Object.assign(gameMenu, { value: String(state.game ?? ""), hidden: !HAS_SUMMARY });
  [byId("player").hidden, byId("game").hidden] = [!isSummary, isSummary];
  if (isSummary) showSummary();
  else showGame();
}

/** @type {(game: number | null, ply?: number) => void} */
function showView(game, ply = 0) {
  Object.assign(state, { game, flipped: null, ply: 0, isBefore: false, branch: null, practice: null });
  showPage();
  if (game !== null && ply > 0) goTo(ply);
}

/** @type {(game: number | null, ply?: number) => void} */
function openView(game, ply = 0) {
  leaveTrail();
  showView(game, ply);
  writeAddress();
  window.scrollTo(0, 0);
}

function flip() {
  state.flipped = !isFlipped();
  showStage();
}

function goToNextError() {
  const plies = shownGame().steps.flatMap((step, index) =>
    step.exercise || step.marks.includes("missed") ? index + 1 : [],
  );
  if (plies.length > 0) goTo(plies.find((ply) => ply > state.ply) ?? plies[0]);
}

/** @type {() => void} Steps through each of the move's variations in turn, the record's own last. */
function openNextVariation() {
  const step = state.practice ? undefined : shownGame().steps[state.ply - 1];
  const forks = step?.move.forks?.map((line) => ({ line, followsGame: false })) ?? [];
  const variations = [...(step?.variations ?? []), ...forks];
  const next = variations[variations.findIndex(({ line }) => line === state.branch?.line) + 1] ?? variations[0];
  if (!next) return;
  state.branch = { from: state.ply - 1, line: next.line, made: 1 + Number(next.followsGame) };
  revealAnswer();
}

function tryThisMove() {
  if (shownGame().steps[state.ply - 1]?.exercise) startRun([{ game: state.game ?? 0, ply: state.ply }]);
}

/** @type {[string, () => void, string?][]} Each key, what it does, and the button that does the same. */
const ACTIONS = [
  ["Home", () => stepBy(-Infinity), "first"],
  ["ArrowLeft", () => stepBy(-1), "back"],
  ["ArrowRight", () => stepBy(1), "next"],
  ["End", () => stepBy(Infinity), "last"],
  ["n", goToNextError, "error"],
  ["f", flip, "flip"],
  ["v", openNextVariation],
  ["t", tryThisMove],
  ["a", revealAnswer],
  ["Escape", () => goTo(state.ply)],
];

/** @type {(event: KeyboardEvent) => void} */
function pressKey(event) {
  const isTyping = event.target instanceof HTMLInputElement && (event.key !== "Escape" || event.isComposing);
  const isTaken = isTyping || event.altKey || event.ctrlKey || event.metaKey || state.game === null;
  const action = ACTIONS.find(([key]) => key === event.key);
  if (!action || isTaken) return;
  event.preventDefault();
  action[1]();
}

function listen() {
  for (const [, act, id] of ACTIONS) if (id) byId(id).onclick = act;
  document.onkeydown = pressKey;
  byId("board").onpointerdown = byId("board").onpointerup = touchBoard;
  byId("board").onpointermove = dragPiece;
  window.onpopstate = followAddress;
  byId("research").ontoggle = showPage;
  byId("language").onclick = () => {
    state.language = state.language === "ja" ? "en" : "ja";
    showPage();
    writeAddress();
  };
  gameMenu.onchange = () => openView(gameMenu.value === "" ? null : Number(gameMenu.value));
  // A phone's keyboard changes only the height, and drawing the page again would close it.
  let width = window.innerWidth;
  window.onresize = () => {
    if (width !== window.innerWidth) showPage();
    width = window.innerWidth;
  };
}

listen();
followAddress();
