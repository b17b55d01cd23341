// Reading a typed move, in any spelling that a game record may have.

/** @type {Record<string, string>} */
// biome-ignore format: a table
const KINDS = {
  歩: "P", 香: "L", 桂: "N", 銀: "S", 金: "G", 角: "B", 飛: "R", 玉: "K", 王: "K", と: "+P", 成香: "+L", 杏: "+L",
  成桂: "+N", 圭: "+N", 成銀: "+S", 全: "+S", 馬: "+B", 龍: "+R", 竜: "+R",
  fu: "P", ky: "L", ke: "N", gi: "S", ki: "G", ka: "B", hi: "R", ou: "K", to: "+P", ny: "+L", nk: "+N", ng: "+S",
  um: "+B", ry: "+R",
};
const JAPANESE =
  /^(?:([1-9]{2})同?|[同仝])(成[香桂銀]|[^\d同])[車兵将馬]?([左右直上行入寄引打]*)(不成|生|成)?(?:\((\d\d)\))?$/;
const WESTERN = /^(\+?[plnsgbrk])?([1-9][1-9a-i])?([-x*'’@])?([1-9][1-9a-i])([+=])?$/;
const CSA = /^[+-]?(00|[1-9]{2})([1-9]{2})([a-z]{2})$/;

/** @type {(text: string) => string} Its rank may be a letter or a digit. */
const squareOf = (text) => text[0] + (RANKS[Number(text[1]) - 1] ?? text[1]);

/** @type {(typed: string, position: Position, last?: string) => Wish | null} `last` is what 同 stands for. */
function readMove(typed, position, last) {
  const text = typed
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[一二三四五六七八九]/g, (numeral) => String("一二三四五六七八九".indexOf(numeral) + 1))
    .replace(/[▲△▼▽☗☖\s]/g, "");
  const [japanese, western, csa] = [JAPANESE, WESTERN, CSA].map((form) => text.match(form));
  if (japanese && KINDS[japanese[2]] && (japanese[1] || last)) {
    const [, to = last ?? "", kind, hints, promotion, origin] = japanese;
    const from = origin && origin !== "00" ? squareOf(origin) : undefined;
    // KIF gives the origin, and never says 不成.
    const promotes = promotion || from ? promotion === "成" : undefined;
    return { to: squareOf(to), kind: KINDS[kind], from, hints: origin === "00" ? "打" : hints, promotes };
  }
  if (western && (western[1] || western[2])) {
    const [, kind, from, sign = "", to, promotion] = western;
    // USI names no piece, and has no mark for declining.
    const promotes = promotion || !kind ? promotion === "+" : undefined;
    const hints = /[*'’@]/.test(sign) ? "打" : "";
    return { to: squareOf(to), kind: kind?.toUpperCase(), from: from && squareOf(from), hints, promotes };
  }
  if (!csa || !KINDS[csa[3]]) return null;
  const [from, to, after] = [squareOf(csa[1]), squareOf(csa[2]), KINDS[csa[3]]];
  if (csa[1] === "00") return { to, kind: after, hints: "打" };
  const promotes = after.startsWith("+") && !position.board.get(from)?.startsWith("+");
  return { to, kind: promotes ? after[1] : after, from, hints: "", promotes };
}

/** @type {(position: Position, origins: string[], wish: Wish) => string[]} Those that its 左, 上 and so on fit. */
function hinted({ isBlacksTurn }, origins, { to, hints }) {
  /** @type {(from: string, axis: number) => number} How far to the left, or behind. */
  const offset = (from, axis) => seenBy(from, isBlacksTurn)[axis] - seenBy(to, isBlacksTurn)[axis];
  const motion = /[上行入直]/.test(hints) ? 1 : hints.includes("寄") ? 0 : hints.includes("引") ? -1 : null;
  const moving = origins.filter((from) => motion === null || Math.sign(offset(from, 1)) === motion);
  const sides = moving.map((from) => offset(from, 0));
  const side = { 左: Math.max(...sides), 右: Math.min(...sides), 直: 0 }[hints.match(/[左右直]/)?.[0] ?? ""];
  return moving.filter((from) => side === undefined || offset(from, 0) === side);
}

/** @type {(wish: Wish, position: Position, legal: Move[]) => Move[] | Foul} The legal moves that fit, or why none does. */
function movesFor(wish, position, legal) {
  const { to, kind = "", from, hints, promotes } = wish;
  if (from && kind && !squaresOf(position, kind).includes(from)) return "noPiece";
  const reaching = squaresOf(position, kind).filter((square) => reaches(position, square, to));
  const onBoard = from ? [from] : hints.includes("打") ? [] : hinted(position, reaching, wish);
  const drop = hints.includes("打") || (!from && !hints && isInHand(position, kind)) ? [`${kind}*`] : [];
  /** @type {(origins: string[]) => Move[]} */
  const fitting = (origins) =>
    legal.filter(
      ({ usi }) => origins.includes(usi.slice(0, 2)) && usi.slice(2, 4) === to && promotes !== !usi.endsWith("+"),
    );
  // A drop goes unmarked only if no piece on the board can make the move.
  const [moves, origin] = [[onBoard, drop].map(fitting).find((found) => found.length > 0), onBoard[0] ?? drop[0]];
  if (moves) return moves;
  return origin?.length === 2 ? foulOf(position, origin, to, promotes) : "noPiece";
}
