//! The threat of mate (詰めろ), and the threat that has no defence (必至).

use super::course::{Course, LineMove};
use super::{ErrorReason, ReasonKind, Trial};
use crate::review::mates::{is_brinkmate, is_threatened};
use crate::review::phrases::Phrase;
use crate::shogi::Color;

/// `side`'s first move that is no check, if that threatens mate.
fn first_threat<'a>(trial: &Trial, course: &'a Course, side: Color) -> Option<&'a LineMove> {
    let step = course.moves_of(side).take(3).find(|step| !step.after.in_check())?;
    is_threatened(&step.after, trial.nodes / 2).then_some(step)
}

/// A threat of mate that has no defence.
pub(super) fn forced(trial: &mut Trial, course: &Course, _: &Course) -> Option<ErrorReason> {
    let step = first_threat(trial, course, course.side)?;
    let phrase = course.pick(Phrase::ALLOWS_BRINKMATE, Phrase::MISSES_BRINKMATE);
    (course.score.points() >= 1500 && is_brinkmate(&step.after, trial.nodes / 2))
        .then(|| ErrorReason::new(ReasonKind::Mate, phrase, [course.way_to(step)]))
}

pub(super) fn threat(trial: &mut Trial, course: &Course, other: &Course) -> Option<ErrorReason> {
    let step = first_threat(trial, course, course.side)?;
    let (phrase, nodes) = (course.pick(Phrase::ALLOWS_THREAT, Phrase::MISSES_THREAT), trial.nodes / 20);
    (first_threat(trial, other, course.side).is_none()
        && trial.needs(course, |board, mv| board.gives_check(mv) || is_threatened(&board.after(mv), nodes)))
    .then(|| ErrorReason::new(ReasonKind::Mate, phrase, [course.way_to(step)]))
}
