//! Mate, the threat of it (詰めろ), and the threat that has no defence (必至).

use super::course::{Course, Step};
use super::{Reason, ReasonKind, Trial};
use crate::language::Text;
use crate::review::findings::Ply;
use crate::review::mates::{is_brinkmate, is_threatened};
use crate::review::phrases::Phrase;
use crate::shogi::Color;

/// The mate by checks that a move missed, and the one that it allowed. `previous` is the ply before it.
pub fn mates_by_checks(ply: &Ply, previous: Option<&Ply>) -> Vec<Reason> {
    let missed = ply.missed_mate.as_ref().map(|_| match ply.missed_mate_length {
        Some(plies) => Phrase::MISSES_MATE_IN.with(&[Text::number(plies)]),
        None => Phrase::MISSES_MATE.text(),
    });
    let was_threatened = previous.is_some_and(|previous| previous.threatens_mate);
    let allowed = if was_threatened { Phrase::IGNORES_THREAT } else { Phrase::ALLOWS_MATE };
    let texts = missed.into_iter().chain(ply.allows_mate.then(|| allowed.text()));
    texts.map(|text| Reason { kind: ReasonKind::Mate, text }).collect()
}

/// `side`'s first move that is no check, if that threatens mate.
fn first_threat<'a>(trial: &Trial, course: &'a Course, side: Color) -> Option<&'a Step> {
    let step = course.moves_of(side).take(3).find(|step| !step.after.in_check())?;
    is_threatened(&step.after, trial.nodes / 2).then_some(step)
}

/// A threat of mate that has no defence.
pub(super) fn forced(trial: &mut Trial, course: &Course, _: &Course) -> Option<Reason> {
    let step = first_threat(trial, course, course.side)?;
    let phrase = course.pick(Phrase::ALLOWS_BRINKMATE, Phrase::MISSES_BRINKMATE);
    (course.score.points() >= 1500 && is_brinkmate(&step.after, trial.nodes / 2))
        .then(|| Reason::new(ReasonKind::Mate, phrase, [course.way_to(step)]))
}

pub(super) fn threat(trial: &mut Trial, course: &Course, other: &Course) -> Option<Reason> {
    let step = first_threat(trial, course, course.side)?;
    let (phrase, nodes) = (course.pick(Phrase::ALLOWS_THREAT, Phrase::MISSES_THREAT), trial.nodes / 20);
    (first_threat(trial, other, course.side).is_none()
        && trial.needs(course, |board, mv| board.gives_check(mv) || is_threatened(&board.after(mv), nodes)))
    .then(|| Reason::new(ReasonKind::Mate, phrase, [course.way_to(step)]))
}
