//! Breaking through: a rook, a bishop or a pawn that promotes and stays on the board, and a pawn that gets past.

use super::course::{Course, LineMove, piece_name};
use super::{ErrorReason, ReasonKind, Trial};
use crate::review::phrases::Phrase;
use crate::shogi::{Board, Color, Move, PieceKind};

const PIECES: [PieceKind; 3] = [PieceKind::Rook, PieceKind::Bishop, PieceKind::Pawn];

fn promotions(course: &Course, side: Color) -> impl Iterator<Item = &LineMove> {
    course.moves_of(side).filter(|step| {
        let is_safe = course.next(step).map_or_else(
            || !step.after.attacked_by(!step.side()).contains(step.mv.to()),
            |_| !course.is_taken(step),
        );
        step.mv.is_promotion() && PIECES.contains(&step.piece()) && is_safe
    })
}

pub(super) fn promotion(trial: &mut Trial, course: &Course, other: &Course) -> Option<ErrorReason> {
    let is_avoidable =
        |step: &&LineMove| promotions(other, course.side).all(|anyway| anyway.piece() != step.piece());
    // A late promotion is the point of a line only if pawns, or that piece, have prepared it.
    let is_prepared = |step: &&LineMove| {
        let mut earlier = course.own().take_while(|earlier| earlier.nth < step.nth);
        step.nth < 4 || earlier.all(|earlier| [PieceKind::Pawn, step.piece()].contains(&earlier.piece()))
    };
    let step = promotions(course, course.side).filter(is_prepared).find(is_avoidable)?;
    let (kind, phrase) = (step.piece(), course.pick(Phrase::ALLOWS_PROMOTION, Phrase::MISSES_PROMOTION));
    let has_idea = |board: &Board, mv: Move| match kind {
        PieceKind::Pawn => board.moving_piece(mv).kind() == kind && mv.to().file() == step.mv.to().file(),
        _ => board.moving_piece(mv).kind() == kind,
    };
    let values = [course.way_to(step), piece_name(kind.promoted()?)];
    trial.needs(course, has_idea).then(|| ErrorReason::new(ReasonKind::Breakthrough, phrase, values))
}

/// The better move takes a pawn, which in the refutation takes or goes on (取り込み).
pub(super) fn pawn_goes_on(trial: &mut Trial, course: &Course, other: &Course) -> Option<ErrorReason> {
    let (step, better) = (course.own().next().filter(|_| course.is_refutation())?, &other.steps[0]);
    let is_that_pawn = step.piece() == PieceKind::Pawn && step.from() == Some(better.mv.to());
    (is_that_pawn && trial.needs(course, |_, _| false))
        .then(|| ErrorReason::new(ReasonKind::Breakthrough, Phrase::PAWN_GOES_ON, [step.name.clone()]))
}
