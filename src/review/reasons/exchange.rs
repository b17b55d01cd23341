//! Exchanges that win nothing to speak of, and matter all the same.

use super::course::{Course, LineMove, piece_name};
use super::trade::{Trade, until_quiet};
use super::{ErrorReason, ReasonKind, Trial};
use crate::review::phrases::Phrase;
use crate::shogi::PieceKind;

/// The kinds that are taken and taken back in the first moves of a line.
fn swaps(course: &Course, plies: usize) -> impl Iterator<Item = PieceKind> {
    let taken = |step: &LineMove| step.captured().map(PieceKind::unpromoted);
    let pairs = course.steps.array_windows().take(plies);
    pairs.filter_map(move |[first, second]| taken(first).filter(|&kind| taken(second) == Some(kind)))
}

/// Rooks or bishops are exchanged in one line, and not in the other.
pub(super) fn of_major_pieces(trial: &mut Trial, course: &Course, other: &Course) -> Option<ErrorReason> {
    let kind = swaps(course, 5).find(|kind| matches!(kind, PieceKind::Rook | PieceKind::Bishop))?;
    let phrase = course.pick(Phrase::ALLOWS_SWAP, Phrase::MISSES_SWAP);
    (swaps(other, 9).all(|anyway| anyway != kind)
        && trial.needs(course, |board, mv| board.moving_piece(mv).kind().unpromoted() == kind))
    .then(|| ErrorReason::new(ReasonKind::Material, phrase, [piece_name(kind)]))
}

/// The error gives a pawn away, and gets nothing for it (歩損).
pub(super) fn of_a_pawn(trial: &mut Trial, course: &Course, _: &Course) -> Option<ErrorReason> {
    let capture =
        course.own().next().filter(|_| course.is_refutation() && course.is_taken(&course.steps[0]))?;
    let is_free =
        until_quiet(course, 5).iter().all(|step| step.side() == course.side || step.captured().is_none());
    let trade =
        Trade { taken: vec![capture.captured().filter(|&kind| kind == PieceKind::Pawn)?], lost: Vec::new() };
    (is_free && trial.prefers(course.side, &capture.after, &trade.undone(course.side, &capture.after)?))
        .then(|| ErrorReason::new(ReasonKind::Material, Phrase::WASTES_PAWN, [capture.name.clone()]))
}
