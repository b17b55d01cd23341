// Moving a piece with the pointer. Letting go picks nothing up, so that a drag and two taps both make a move.

/** @type {(practice: Practice) => Move[]} */
const heldMoves = ({ held }) => legalMoves().filter((move) => held && move.usi.startsWith(held));

/** @type {(event: PointerEvent) => void} */
function touchBoard(event) {
  const [{ practice }, isPress] = [state, event.type === "pointerdown"];
  if (!practice || practice.tried || (!isPress && practice.choices.length > 0)) return;
  const spot = document.elementFromPoint(event.clientX, event.clientY)?.getAttribute("data-spot");
  const [{ held }, { position }] = [practice, boardView()];
  if (spot && isPress && (spot[1] === "*" || isMovers(position, spot))) {
    Object.assign(practice, { held: spot === held ? null : spot, choices: [], fault: null });
    // The board is drawn afresh, and the element under a finger goes with it.
    byId("board").setPointerCapture(event.pointerId);
  } else if (spot && held && spot !== held && spot[1] !== "*") {
    const moves = heldMoves(practice).filter((move) => move.usi.slice(2, 4) === spot);
    return offer(practice, moves.length > 0 ? moves : foulOf(position, held, spot));
  }
  showStage();
}

/** @type {(event: PointerEvent) => void} */
function dragPiece(event) {
  const [board, { practice }] = [document.querySelector("svg#board"), state];
  if (!(board instanceof SVGSVGElement) || !event.buttons || !practice?.held || practice.choices.length > 0) return;
  const { position, flipped } = boardView();
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(board.getScreenCTM()?.inverse());
  board.querySelector(".dragged")?.remove();
  const code = position.board.get(practice.held) ?? practice.held[0];
  drawPiece(draw(board, "g", { class: "dragged" }), code, [x, y], position.isBlacksTurn === flipped, 1.15);
}
