// Why a move is illegal. Which moves are legal comes with the data.

const GOLD = ["0,1", "1,1", "1,0", "0,-1"];
const [DIAGONAL, STRAIGHT] = [
  ["1,1", "1,-1"],
  ["0,1", "1,0", "0,-1"],
];
/** @type {Record<string, string[][]>} Each kind's steps and slides, as files to either side and ranks forward. */
const MOVEMENTS = {
  P: [["0,1"], []],
  L: [[], ["0,1"]],
  N: [["1,2"], []],
  S: [["0,1", ...DIAGONAL], []],
  B: [[], DIAGONAL],
  R: [[], STRAIGHT],
  K: [[...DIAGONAL, ...STRAIGHT], []],
  "+B": [STRAIGHT, DIAGONAL],
  "+R": [DIAGONAL, STRAIGHT],
};

/** @type {(square: string, isBlack: boolean) => number[]} The file and the rank from 1, as that side sees them. */
function seenBy(square, isBlack) {
  const place = [Number(square[0]), RANKS.indexOf(square[1]) + 1];
  return isBlack ? place : place.map((line) => 10 - line);
}

/** @type {(position: Position, square: string) => boolean} */
const isMovers = ({ board, isBlacksTurn }, square) =>
  board.has(square) && /[A-Z]/.test(board.get(square) ?? "") === isBlacksTurn;

/** @type {(position: Position, from: string, to: string) => boolean} Whether the piece on `from` attacks `to`. */
function reaches({ board }, from, to) {
  const piece = board.get(from) ?? "";
  const [steps, slides] = MOVEMENTS[piece.toUpperCase()] ?? [GOLD, []];
  const [[file, rank], [toFile, toRank]] = [seenBy(from, true), seenBy(to, true)];
  const [across, down] = [toFile - file, toRank - rank];
  const [forward, length] = [/[A-Z]/.test(piece) ? -down : down, Math.max(Math.abs(across), Math.abs(down))];
  /** @type {(_: unknown, nth: number) => string} */
  const passed = (_, nth) => file + (nth + 1) * Math.sign(across) + RANKS[rank - 1 + (nth + 1) * Math.sign(down)];
  return (
    steps.includes(`${Math.abs(across)},${forward}`) ||
    (slides.includes(`${Math.abs(across) / length},${forward / length}`) &&
      !Array.from({ length: length - 1 }, passed).some((square) => board.has(square)))
  );
}

/** @type {(position: Position, kind: string) => string[]} The squares of the mover's pieces of a kind. */
const squaresOf = (position, kind) =>
  [...position.board].flatMap(([square, piece]) =>
    piece.toUpperCase() === kind && isMovers(position, square) ? square : [],
  );

/** @type {(position: Position, kind: string) => boolean} */
const isInHand = ({ hands, isBlacksTurn }, kind) => !!hands.get(isBlacksTurn ? kind : kind.toLowerCase());

/** @type {(position: Position) => boolean} */
const isInCheck = (position) =>
  squaresOf(position, "K").some((king) =>
    [...position.board.keys()].some((square) => !isMovers(position, square) && reaches(position, square, king)),
  );

/** @type {(position: Position, from: string, to: string, promotes?: boolean) => Foul} `from` may be a drop's P*. */
function foulOf(position, from, to, promotes) {
  const kind = from[1] === "*" ? from[0] : (position.board.get(from) ?? "").toUpperCase();
  const rankOf = (/** @type {string} */ square) => seenBy(square, position.isBlacksTurn)[1];
  const isDead = rankOf(to) <= ({ P: 1, L: 1, N: 2 }[kind] ?? 0);
  if (from[1] === "*") {
    if (!isInHand(position, kind)) return "notInHand";
    if (position.board.has(to)) return "occupied";
    if (promotes) return "noPromotion";
    if (isDead) return "dead";
    if (kind === "P" && squaresOf(position, "P").some((pawn) => pawn[0] === to[0])) return "twoPawns";
    return isInCheck(position) ? "inCheck" : "pawnMate";
  }
  if (!isMovers(position, from)) return "noPiece";
  if (isMovers(position, to)) return "occupied";
  if (!reaches(position, from, to)) return "outOfReach";
  if (promotes && !(/^[PLNSBR]$/.test(kind) && Math.min(rankOf(from), rankOf(to)) <= 3)) return "noPromotion";
  if (promotes === false && isDead) return "dead";
  if (kind === "K") return "intoCheck";
  return isInCheck(position) ? "inCheck" : "pinned";
}
