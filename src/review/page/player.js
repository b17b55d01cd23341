// The summary: one player's rank, where the points go and what to study, and the list of games.

/** @type {(game: Game) => Side | undefined} */
const playersSide = (game) =>
  /** @type {Side[]} */ (["black", "white"]).find((side) => game.sides[side].player === DATA.player?.player);

/** @type {(parent: Element, headings: Said[], breakdown: PlayerReport["breakdowns"][number]) => void} */
function showBreakdown(parent, headings, { title, parts }) {
  const card = add(parent, "div", "", "card");
  add(card, "h2", say(title));
  const table = add(card, "table");
  const [head, body] = [add(add(table, "thead"), "tr"), add(table, "tbody")];
  for (const heading of ["", ...headings.map(say)]) add(head, "th", heading);
  for (const { name, share, cells } of parts) {
    const row = add(body, "tr");
    add(row, "th", say(name)).style.setProperty("--share", `${100 * share}%`);
    for (const cell of cells) add(row, "td", cell);
  }
}

/** @type {(parent: Element, lessons: Place[]) => void} */
function showLessons(parent, lessons) {
  const card = add(parent, "div", "", "card");
  add(card, "h2", words().lessons);
  addButton(card, words().practise, () => startRun(lessons), "primary");
  for (const { game, ply } of lessons) {
    const entry = addButton(card, "", () => openView(game, ply), "entry");
    add(entry, "b", `${moveName(ply, DATA.games[game])} `);
    add(entry, "span", `${game + 1}. ${say(DATA.games[game].title)}`, "faint");
    add(entry, "p", say(DATA.games[game].steps[ply - 1].sentences[0]));
  }
}

/** @type {(page: Element, report: PlayerReport) => void} */
function showPlayer(page, { rank, headings, breakdowns, lessons }) {
  const [card, text] = [add(page, "div", "", "card"), words()];
  add(card, "h2", text.rank);
  add(card, "p", say(rank), "rank");
  add(card, "p", text.rankNote, "faint");
  for (const breakdown of breakdowns) showBreakdown(page, headings, breakdown);
  add(page, "p", text.lossNote, "faint");
  if (lessons.length > 0) showLessons(page, lessons);
}

/** @type {(game: Game) => string} */
const dateAndResult = ({ date, result }) => [date?.split(" ")[0], say(result)].filter(Boolean).join(" · ");

function showSummary() {
  const page = emptied("player");
  if (DATA.player) showPlayer(page, DATA.player);
  const games = add(page, "div", "", "card");
  add(games, "h2", words().games);
  for (const [index, game] of DATA.games.entries()) {
    const entry = addButton(games, `${index + 1}. ${say(game.title)}`, () => openView(index), "entry");
    add(entry, "p", dateAndResult(game), "faint");
  }
  writeAddressSoon();
}
