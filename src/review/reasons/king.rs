//! An attack on a king, and what the error did to bring it on or to let it pass.

use super::course::{Course, LineMove, piece_name};
use super::{ErrorReason, ReasonKind, Trial};
use crate::review::phrases::Phrase;
use crate::shogi::{Board, Color, Move, Movement, PieceKind, Square, geometry};

/// A castle's pieces stand this near to its king.
const NEAR: i32 = 2;
const STORM: usize = 4;

fn is_near(board: &Board, side: Color, square: Square) -> bool {
    board.king(side).is_some_and(|king| king.distance(square) <= NEAR)
}

/// The attacks on the squares around `side`'s king, up to two on each.
fn pressure(board: &Board, side: Color) -> u32 {
    let (ring, counts) = (geometry::ring(board.king_or_home(side)), board.attack_counts(!side));
    (ring & counts.at_least_one()).count() + (ring & counts.at_least_two()).count()
}

pub(super) fn flight_squares(board: &Board, side: Color) -> u32 {
    let flights = |king| geometry::ring(king) - board.side(side) - board.attacked_by(!side);
    board.king(side).map_or(0, |king| flights(king).count())
}

fn aims_at_king(board: &Board, mv: Move) -> bool {
    let them = !board.side_to_move();
    board.gives_check(mv)
        || is_near(board, them, mv.to())
        || pressure(&board.after(mv), them) > pressure(board, them)
}

fn attacks(step: &LineMove) -> bool {
    aims_at_king(&step.before, step.mv)
}

fn defends(step: &LineMove) -> bool {
    let (side, board) = (step.side(), &step.before);
    !attacks(step)
        && (is_near(board, side, step.mv.to()) || pressure(&step.after, side) < pressure(board, side))
}

fn is_general(kind: PieceKind) -> bool {
    matches!(kind.movement(), Movement::Gold | Movement::Silver)
}

fn takes_defender(step: &LineMove) -> Option<PieceKind> {
    step.captured().filter(|&kind| is_general(kind) && is_near(&step.before, !step.side(), step.mv.to()))
}

/// How hard a line presses on the king of `side`'s opponent: its moves at the king, and again those that land a blow.
fn force(course: &Course, side: Color) -> usize {
    let blows = course.moves_of(side).filter(|step| step.after.in_check() || takes_defender(step).is_some());
    course.moves_of(side).filter(|step| attacks(step)).count() + blows.count()
}

/// The piece that `error` put in the opponent's hand, who had none, and the drop of it at the king.
fn handed_over(course: &Course) -> Option<(PieceKind, &LineMove)> {
    let capture = course.own().next().filter(|_| course.is_taken(&course.steps[0]))?;
    let kind = capture.captured()?.unpromoted();
    let drop = course.own().find(|step| step.mv.is_drop() && step.piece() == kind && attacks(step))?;
    (!capture.before.hand(course.side).has(kind)).then_some((kind, drop))
}

/// What the error did to its own king.
fn weakening(course: &Course) -> Option<(Phrase, Option<PieceKind>)> {
    let (error, side) = (&course.steps[0], !course.side);
    let king = error.before.king(side)?;
    let leaves =
        |from: Square| from.distance(king) <= NEAR && error.mv.to().distance(king) > from.distance(king);
    if error.piece() == PieceKind::King {
        Some((Phrase::KING_STEPS_IN, None))
    } else if is_general(error.piece()) && error.from().is_some_and(leaves) {
        Some((Phrase::DEFENDER_LEAVES, Some(error.piece())))
    } else if pressure(&error.after, side) > pressure(&error.before, side) {
        Some((Phrase::OPENS_LINE, None))
    } else {
        let (before, after) = (flight_squares(&error.before, side), flight_squares(&error.after, side));
        let is_chased = course.own().any(|step| step.after.in_check());
        (after < before && after <= 1 && is_chased).then_some((Phrase::BLOCKS_FLIGHT, None))
    }
}

fn allowed(course: &Course, first: &LineMove, better: &LineMove) -> ErrorReason {
    let (error, start) = (&course.steps[0], course.way_to(first));
    if let Some((kind, drop)) = handed_over(course) {
        ErrorReason::new(ReasonKind::Tempo, Phrase::HANDS_OVER, [piece_name(kind), drop.name.clone()])
    } else if let Some((phrase, piece)) = weakening(course) {
        ErrorReason::new(ReasonKind::King, phrase, piece.map(piece_name).into_iter().chain([start]))
    } else if attacks(error) && defends(better) {
        ErrorReason::new(ReasonKind::Tempo, Phrase::DEFENCE_WAS_DUE, [start])
    } else if let Some(kind) = course.own().find_map(takes_defender) {
        ErrorReason::new(ReasonKind::King, Phrase::LOSES_DEFENDER, [start, piece_name(kind)])
    } else {
        ErrorReason::new(ReasonKind::King, Phrase::ALLOWS_ATTACK, [start])
    }
}

/// An attack so heavy that a promotion on the way is beside the point.
pub(super) fn storm(trial: &mut Trial, course: &Course, other: &Course) -> Option<ErrorReason> {
    (force(course, course.side) >= STORM).then(|| of_attack(trial, course, other))?
}

pub(super) fn attack(trial: &mut Trial, course: &Course, other: &Course) -> Option<ErrorReason> {
    (2..STORM).contains(&force(course, course.side)).then(|| of_attack(trial, course, other))?
}

fn of_attack(trial: &mut Trial, course: &Course, other: &Course) -> Option<ErrorReason> {
    let first = course.own().take(2).find(|step| attacks(step))?;
    let is_pressed = force(course, course.side) > force(other, course.side);
    if !is_pressed || !trial.needs(course, aims_at_king) {
        return None;
    }
    Some(if course.is_refutation() {
        allowed(course, first, &other.steps[0])
    } else if defends(&other.steps[0]) && attacks(&course.steps[0]) {
        ErrorReason::new(ReasonKind::Tempo, Phrase::ATTACK_WAS_FASTER, [first.name.clone()])
    } else {
        ErrorReason::new(ReasonKind::King, Phrase::MISSES_ATTACK, [course.way_to(first)])
    })
}
