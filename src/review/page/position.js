// Positions, and making moves that are known to be legal.

const RANKS = "abcdefghi";

/** @type {(sfen: string) => Position} */
function parsePosition(sfen) {
  const [rows, turn, held] = sfen.split(" ");
  /** @type {Position} */
  const position = { board: new Map(), hands: new Map(), isBlacksTurn: turn === "b" };
  for (const [row, text] of rows.split("/").entries()) {
    const cells = text.replace(/\d/g, (gap) => ".".repeat(Number(gap))).match(/\+?./g) ?? [];
    for (const [column, piece] of cells.entries()) {
      if (piece !== ".") position.board.set(`${9 - column}${RANKS[row]}`, piece);
    }
  }
  for (const [, count, piece] of held.matchAll(/(\d*)([a-z])/gi)) position.hands.set(piece, Number(count || 1));
  return position;
}

/** @type {(position: Position, usi: string) => void} */
function makeMove(position, usi) {
  const [{ board, hands, isBlacksTurn }, from, to] = [position, usi.slice(0, 2), usi.slice(2, 4)];
  /** @type {(letter: string, change: number) => string} */
  const changeHand = (letter, change) => {
    const piece = isBlacksTurn ? letter.toUpperCase() : letter.toLowerCase();
    hands.set(piece, (hands.get(piece) ?? 0) + change);
    return piece;
  };
  const captured = board.get(to);
  if (captured) changeHand(captured.slice(-1), 1);
  board.set(to, from[1] === "*" ? changeHand(from[0], -1) : usi.slice(4) + board.get(from));
  board.delete(from);
  position.isBlacksTurn = !isBlacksTurn;
}

/** @type {(sfen: string, moves: Move[]) => Position} */
function positionAfter(sfen, moves) {
  const position = parsePosition(sfen);
  for (const { usi } of moves) if (usi) makeMove(position, usi);
  return position;
}
