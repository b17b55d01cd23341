// The page: what is shown for a game, and for the move being looked at.

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {{ language: Language | null, games: Game[] }} */
const DATA = JSON.parse(byId("data").textContent ?? "").data;
/** The plies of a better line that are shown. */
const SHOWN_PLIES = 7;

const state = {
  /** @type {Language} */
  language: DATA.language ?? (navigator.language.startsWith("ja") ? "ja" : "en"),
  game: DATA.games[0],
  ply: 0,
  flipped: false,
  /** @type {((ply: number) => void)[]} */
  cursors: [],
};

/**
 * Adds an element. Its text is never read as markup.
 * @type {(parent: Element, tag: string, text?: string, kind?: string) => HTMLElement}
 */
const add = (parent, tag, text = "", kind = "") =>
  parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className: kind }));

/** @type {(id: string) => HTMLElement} */
function emptied(id) {
  byId(id).replaceChildren();
  return byId(id);
}

const words = () => WORDS[state.language];

/** @type {(review: Review) => Record<Side, string>} */
const namesOf = (review) => ({ black: review.black ?? words().black, white: review.white ?? words().white });

/** @type {(review: Review) => string} */
const titleOf = (review) => `▲${namesOf(review).black} – △${namesOf(review).white}`;

/** @type {(score: number) => string} */
const scoreText = (score) =>
  Math.abs(score) >= 28000
    ? words().mating(score > 0 ? words().black : words().white)
    : `${score > 0 ? "+" : ""}${score}`;

/** @type {(ply: Ply) => string} */
function moveText(ply) {
  const mark = state.language === "ja" ? "" : ply.side === "black" ? "▲" : "△";
  return words().move(ply.ply, mark + state.game.steps[ply.ply - 1].played[state.language][0]);
}

/** @type {(ply: Ply) => string} */
const slipText = (ply) =>
  ply.missed_mate ? words().missed(ply.missed_mate.length) : words().cost((100 * ply.win_rate_loss).toFixed(0));

/** @type {(ply: Ply) => string} */
function betterText(ply) {
  const moves = state.game.steps[ply.ply - 1].better[state.language];
  return `${words().better} ${(ply.missed_mate ? moves : moves.slice(0, SHOWN_PLIES)).join(" ").replaceAll("\u3000", "")}`;
}

/** @type {(ply: Ply) => string} */
function hopeText(ply) {
  const reply = state.game.steps[ply.ply - 1].hope?.[state.language][1] ?? "";
  return words().hope(reply.replaceAll("\u3000", ""), scoreText(ply.gambit?.score ?? 0));
}

/** @param {number} number */
function showPly(number) {
  const { review, steps, comments } = state.game;
  state.ply = Math.min(Math.max(number, 0), steps.length);
  const [ply, step, now] = [review.plies[state.ply - 1], steps[state.ply - 1], emptied("now")];
  const slipped = ply && (ply.missed_mate || ply.win_rate_loss >= 0.02);
  const better = slipped ? (ply.missed_mate?.[0] ?? ply.best) : null;
  drawBoard(byId("board"), {
    sfen: step?.sfen ?? review.start,
    names: namesOf(review),
    flipped: state.flipped,
    last: ply?.move,
    better,
  });
  for (const move of state.cursors) move(state.ply);

  if (ply) {
    const heading = add(now, "p");
    add(heading, "b", moveText(ply));
    if (slipped) add(heading, "span", `  ${slipText(ply)}`, "bad");
    add(
      now,
      "p",
      `${words().score}: ${scoreText(ply.score)} · ${words().leaf}: ${scoreText(Math.round(ply.filtered_leaf_score))}`,
    );
    if (slipped) add(now, "p", `${betterText(ply)}${ply.missed_mate ? "" : ` (${scoreText(ply.best_score)})`}`, "good");
    else if (ply.best === ply.move) add(now, "p", words().agrees, "faint");
    if (ply.gambit) add(now, "p", `${words().gambit}: ${hopeText(ply)}`);
    if (ply.ply === review.master_resigns) add(now, "p", words().resigns);
  } else {
    add(now, "p", words().start, "faint");
  }
  // Those with a second star are other engines' figures.
  const remarks = (step?.comments ?? comments).filter((comment) => !comment.startsWith("*"));
  if (remarks.length > 0) add(now, "p", remarks.join("\n"), "comment");
}

function showGraphs() {
  const { review } = state.game;
  /** @type {(ply: Ply) => number} The factor swings with the turn, so two plies are taken together. */
  const branching = (ply) => Math.sqrt(ply.branching * (review.plies[ply.ply - 2] ?? ply).branching);
  const fastest = 100 * Math.ceil(review.plies.reduce((most, ply) => Math.max(most, Math.abs(ply.velocity)), 1) / 100);
  /** @type {Graph[]} */
  const graphs = [
    {
      height: 200,
      ticks: [-3000, -1500, 0, 1500, 3000],
      marksSlips: true,
      curves: [
        { name: words().leaf, color: "leaf", value: (ply) => ply.filtered_leaf_score },
        { name: words().score, color: "root", value: (ply) => ply.score },
      ],
    },
    {
      height: 78,
      ticks: [-1, 0, 1],
      curves: [{ name: words().local, color: "hard", value: (ply) => ply.local_correlation }],
    },
    { height: 78, ticks: [1, 2, 3], curves: [{ name: words().branching, color: "good", value: branching }] },
    {
      height: 78,
      ticks: [-fastest, 0, fastest],
      curves: [{ name: words().velocity, color: "faint", value: (ply) => ply.velocity }],
    },
  ];
  const parent = emptied("graphs");
  state.cursors = graphs.map((graph) => drawGraph(parent, graph, review, showPly));
  showPly(state.ply);
}

/** @type {(heading: string, rows: { ply: number, name: string, note: string, line?: string }[]) => void} */
function showList(heading, rows) {
  const lists = byId("lists");
  add(lists, "h2", heading);
  if (rows.length === 0) add(lists, "p", words().none, "faint");
  for (const { ply, name, note, line } of rows) {
    const row = add(lists, "button");
    add(row, "b", name);
    add(row, "span", `  ${note}`, line ? "bad" : "faint");
    if (line) add(row, "p", line, "faint");
    row.onclick = () => {
      showPly(ply);
      byId("stage").scrollIntoView({ block: "nearest", behavior: "smooth" });
    };
  }
}

function showGame() {
  const [{ review }, text] = [state.game, words()];
  document.documentElement.lang = state.language;
  document.title = byId("title").textContent = titleOf(review);
  const result = text.result(review.plies.length, review.winner && namesOf(review)[review.winner]);
  byId("subtitle").textContent = [review.event, result].filter(Boolean).join(" · ");
  byId("language").textContent = text.other;
  for (const [id, label] of Object.entries(text.buttons)) byId(id).title = byId(id).ariaLabel = label;

  const figures = emptied("figures");
  for (const [name, value] of [
    [text.masterpiece, review.masterpiece === null ? undefined : `${(100 * review.masterpiece).toFixed(0)}%`],
    [text.percentile, review.percentile?.toFixed(0)],
    [text.correlation, review.correlation?.toFixed(3)],
    [text.speed, review.rms_speed?.toFixed(0)],
  ]) {
    const card = add(figures, "div");
    add(card, "span", name);
    add(card, "b", value ?? text.undefined);
  }

  for (const [mark, found] of Object.entries({ "▲": review.black_rating, "△": review.white_rating })) {
    if (found.positions === 0) continue;
    const card = add(figures, "div");
    add(card, "span", `${mark}${text.rating} ${text.range(found.low, found.high)}`);
    add(card, "b", `${found.rating} · ${state.language === "ja" ? found.rank_ja : found.rank}`);
  }

  emptied("lists");
  /** @type {(plies: Ply[]) => Parameters<typeof showList>[1]} */
  const slips = (plies) =>
    plies.map((ply) => ({ ply: ply.ply, name: moveText(ply), note: slipText(ply), line: betterText(ply) }));
  const mates = review.plies.filter((ply) => ply.missed_mate);
  showList(
    text.costliest,
    slips(review.costliest.map((ply) => review.plies[ply - 1]).filter((ply) => !ply.missed_mate)),
  );
  if (mates.length > 0) showList(text.mates, slips(mates));
  /** @type {(heading: string, plies: Ply[], note: (ply: Ply) => string) => void} */
  const showMarks = (heading, plies, note) => {
    const rows = plies.map((ply) => ({ ply: ply.ply, name: moveText(ply), note: note(ply) }));
    if (rows.length > 0) showList(heading, rows);
  };
  const gambits = review.plies.filter((ply) => ply.gambit);
  const last = review.plies.filter((ply) => ply.ply === review.master_resigns);
  showMarks(text.gambit, gambits, hopeText);
  showMarks(text.resignation, last, () => text.resigns);
  showList(
    text.hardest,
    review.hardest.map(({ first, last, correlation }) => ({
      ply: first,
      name: text.moves(first, last),
      note: `${text.correlation} ${correlation.toFixed(2)}`,
    })),
  );

  add(emptied("key"), "h2", text.key);
  const terms = add(byId("key"), "dl");
  for (const [term, meaning] of text.terms) {
    const entry = add(terms, "div");
    add(entry, "dt", term);
    add(entry, "dd", meaning);
  }
  showGraphs();
}

function flip() {
  state.flipped = !state.flipped;
  showPly(state.ply);
}

function listen() {
  /** @type {[string, string, () => void][]} Each button, its key, and what they do. */
  const actions = [
    ["first", "Home", () => showPly(0)],
    ["back", "ArrowLeft", () => showPly(state.ply - 1)],
    ["next", "ArrowRight", () => showPly(state.ply + 1)],
    ["last", "End", () => showPly(Infinity)],
    ["flip", "f", flip],
  ];
  for (const [id, , act] of actions) byId(id).onclick = act;
  document.onkeydown = (event) => {
    const action = actions.find(([, key]) => key === event.key);
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action[2]();
  };
  byId("language").onclick = () => {
    state.language = state.language === "ja" ? "en" : "ja";
    showGame();
  };
  const games = /** @type {HTMLSelectElement} */ (byId("games"));
  games.hidden = DATA.games.length < 2;
  for (const [index, { review }] of DATA.games.entries()) add(games, "option", `${index + 1}. ${titleOf(review)}`);
  games.onchange = () => {
    Object.assign(state, { game: DATA.games[games.selectedIndex], ply: 0 });
    showGame();
  };
  window.onresize = showGraphs;
}

listen();
state.ply = Number(location.hash.slice(1)) >>> 0;
showGame();
