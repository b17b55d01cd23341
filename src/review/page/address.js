// The page's address says what it shows, so that Back, Forward, reload and a link all work.

function address() {
  const { game, ply, language } = state;
  const place = game === null ? [] : [`game=${game + 1}`, `move=${moveNumber(ply)}`];
  return `#${[...place, ...(language === USUAL_LANGUAGE ? [] : [`lang=${language}`])].join("&")}`;
}

let addressTimer = 0;

function writeAddress() {
  clearTimeout(addressTimer);
  history.replaceState(null, "", address());
}

/** Safari refuses a page that rewrites its address as often as a held key would. */
function writeAddressSoon() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, 100);
}

/** Makes what is shown now a place that Back returns to. */
function leaveTrail() {
  writeAddress();
  history.pushState(null, "", address());
}

function followAddress() {
  // A bare number is a move of the first game.
  const fields = new URLSearchParams(location.hash.slice(1).replace(/^(?=\d+$)/, "move="));
  const [language, game] = [fields.get("lang"), Number(fields.get("game") ?? 1) - 1];
  if (language === "ja" || language === "en") state.language = language;
  const isGame = fields.has("game") || fields.has("move") || !HAS_SUMMARY;
  const shown = game in DATA.games ? game : 0;
  const ply = Math.trunc(Number(fields.get("move")) || 0) - moveNumber(0, DATA.games[shown]);
  showView(isGame ? shown : null, ply);
}
