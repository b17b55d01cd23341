//! Moves that are gained and wasted.

use super::course::{Course, piece_name};
use super::king::flight_squares;
use super::material::targets;
use super::{ErrorReason, ReasonKind, Trial};
use crate::review::phrases::Phrase;
use crate::shogi::PieceKind;

/// A piece is attacked, and has to run (先手を取る).
pub(super) fn gained(trial: &mut Trial, course: &Course, other: &Course) -> Option<ErrorReason> {
    let step = course.own().next().filter(|step| !step.after.in_check() && !course.is_taken(step))?;
    let flight = course.next(step)?;
    let (_, kind) = targets(step).into_iter().find(|target| Some(target.0) == flight.from())?;
    let phrase = course.pick(Phrase::ALLOWS_TEMPO, Phrase::MISSES_TEMPO);
    (other.moves_of(course.side).all(|anyway| anyway.mv != step.mv) && trial.needs(course, |_, _| false))
        .then(|| ErrorReason::new(ReasonKind::Tempo, phrase, [step.name.clone(), piece_name(kind)]))
}

/// A check that only helps the king, or a move that ignores what the opponent would play after a pass.
pub(super) fn wasted(trial: &mut Trial, refutation: &Course, better: &Course) -> Option<ErrorReason> {
    let ([error, reply, ..], true) = (&refutation.steps[..], refutation.is_refutation()) else { return None };
    let side = refutation.side;
    if error.after.in_check() {
        let is_freer = flight_squares(&reply.after, side) > flight_squares(&error.before, side);
        return (reply.piece() == PieceKind::King && is_freer)
            .then(|| ErrorReason::new(ReasonKind::Tempo, Phrase::CHASES_KING, [reply.name.clone()]));
    }
    let threat = trial.search(&error.before.passed()?).moves.first().copied();
    let is_met = better.moves_of(side).all(|step| step.mv != reply.mv);
    (threat == Some(reply.mv) && is_met && trial.needs(refutation, |_, _| false))
        .then(|| ErrorReason::new(ReasonKind::Tempo, Phrase::IGNORES, [reply.name.clone()]))
}

/// The moves come in the wrong order (手順前後): one line's first move is found later in the other. The two
/// lines are themselves the searches with and without the delay.
pub(super) fn order(_: &mut Trial, course: &Course, other: &Course) -> Option<ErrorReason> {
    let [error, better] = course.pick([course, other], [other, course]);
    let later = course
        .moves_of(better.side)
        .skip(1)
        .take(course.pick(2, 1))
        .find(|step| step.mv == other.steps[0].mv)?;
    let first = better.steps[0].name.clone();
    Some(if course.is_refutation() {
        ErrorReason::new(
            ReasonKind::Tempo,
            Phrase::COMES_LATE,
            [first, error.steps[later.nth - 1].name.clone()],
        )
    } else {
        ErrorReason::new(ReasonKind::Tempo, Phrase::COMES_EARLY, [first])
    })
}

/// The error gains little more than a pass would (緩手).
pub(super) fn slow(trial: &mut Trial, refutation: &Course, better: &Course) -> Option<ErrorReason> {
    let error =
        refutation.steps.first().filter(|error| refutation.is_refutation() && error.captured().is_none())?;
    let is_forcing = error.after.in_check() || refutation.is_taken(error) || !targets(error).is_empty();
    let passed = error.before.passed().filter(|_| !is_forcing)?;
    (!trial.prefers(error.side(), &error.after, &passed))
        .then(|| ErrorReason::new(ReasonKind::Tempo, Phrase::SLOW, [better.steps[0].name.clone()]))
}
