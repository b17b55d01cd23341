//! What a review says of a move, in words. The terminal, the record's comments and the page all show the same.

use super::findings::{Ply, Review};
use super::phrases::Phrase;
use super::rating::rank_name;
use super::reasons::{ErrorReason, ReasonKind};
use crate::language::Text;
use crate::record::game::Cursor;
use crate::shogi::{Color, Move};

/// A search's line is less sure the further it goes, so no more than this is shown. A mate is shown whole.
pub const SHOWN_PLIES: usize = 9;
/// The find rates from which an error is a lesson, and below which it is no disgrace.
const AVOIDABLE: f64 = 0.6;
const UNAVOIDABLE: f64 = 0.3;

/// A line that starts from the position before the move.
pub struct Variation {
    pub phrase: Phrase,
    pub moves: Vec<Move>,
    /// Whether its first move is the one that was played.
    pub follows_game: bool,
}

#[derive(Default)]
pub struct Explanation {
    pub sentences: Vec<Text>,
    pub variations: Vec<Variation>,
}

pub fn shown(line: &[Move]) -> Vec<Move> {
    line.iter().copied().take(SHOWN_PLIES).collect()
}

fn variations(ply: &Ply) -> Vec<Variation> {
    let instead = |phrase, moves| Variation { phrase, moves, follows_game: false };
    // An inaccuracy is seldom punished at once, so its refutation would show nothing.
    let is_punished = ply.grade.is_error() || ply.allows_mate;
    let refutation = ply.refutation.as_ref().filter(|line| is_punished && !line.is_empty()).map(|line| {
        let moves = [vec![ply.mv], if ply.allows_mate { line.clone() } else { shown(line) }].concat();
        Variation { phrase: Phrase::REFUTATION, moves, follows_game: true }
    });
    let better = match &ply.missed_mate {
        Some(mate) => Some(instead(Phrase::MATE, mate.clone())),
        None => ply.grade.is_blamed().then(|| instead(Phrase::BETTER, shown(&ply.best_line))),
    };
    let easier = ply.easier_line.as_ref().map(|line| instead(Phrase::EASIER, shown(line)));
    [refutation, better, easier].into_iter().flatten().collect()
}

/// The mate by checks that a move missed, and the one that it allowed. `previous` is the ply before it.
pub fn mates_by_checks(ply: &Ply, previous: Option<&Ply>) -> Vec<ErrorReason> {
    let missed = ply.missed_mate.as_ref().map(|_| match ply.missed_mate_length {
        Some(plies) => Phrase::MISSES_MATE_IN.with(&[Text::number(plies)]),
        None => Phrase::MISSES_MATE.text(),
    });
    let was_threatened = previous.is_some_and(|previous| previous.threatens_mate);
    let allowed = if was_threatened { Phrase::IGNORES_THREAT } else { Phrase::ALLOWS_MATE };
    let texts = missed.into_iter().chain(ply.allows_mate.then(|| allowed.text()));
    texts.map(|text| ErrorReason { kind: ReasonKind::Mate, text }).collect()
}

/// Why a move was bad. A mate is told of even if the game was decided anyway.
fn reasons(ply: &Ply, previous: Option<&Ply>) -> Vec<Text> {
    let mates = mates_by_checks(ply, previous);
    let other = ply.reason.clone().filter(|_| mates.is_empty());
    let is_padded =
        ply.missed_mate.as_ref().zip(ply.missed_mate_length).is_some_and(|(line, plies)| line.len() > plies);
    mates
        .into_iter()
        .chain(other)
        .map(|reason| reason.text)
        .chain(is_padded.then(|| Phrase::FUTILE.text()))
        .collect()
}

/// Whether a player of the mover's level could have done better. The model is good to about a twentieth.
fn peers(review: &Review, ply: &Ply) -> Option<Text> {
    let standing = Some(&review.players[ply.side].standing).filter(|standing| standing.is_known)?;
    let rate = ((ply.find_rate * 20.0).round() / 20.0).clamp(0.05, 0.95);
    let phrase = match rate {
        AVOIDABLE.. => Phrase::AVOIDABLE,
        UNAVOIDABLE.. => Phrase::FINDABLE,
        _ => Phrase::UNAVOIDABLE,
    };
    Some(phrase.with(&[rank_name(standing.level), Text::percentage(rate)]))
}

impl Explanation {
    /// `at` is the position before `ply`.
    pub fn of(review: &Review, ply: &Ply, at: &Cursor) -> Self {
        let mut sentences = Vec::new();
        if ply.grade.is_blamed() {
            let rate = ply.hoped().win_rate();
            let [hoped, got] = [rate, rate - ply.win_rate_loss].map(Text::percentage);
            sentences.push(Phrase::VERDICT.with(&[ply.grade.name(), hoped, got]));
        }
        sentences.extend(reasons(ply, review.plies[..ply.number - 1].last()));
        sentences.extend(peers(review, ply).filter(|_| ply.grade.is_error()));
        sentences.extend(ply.threatens_mate.then(|| Phrase::THREATENS_MATE.text()));
        if let Some(gambit) = ply.gambit {
            let reply = at.names(&[ply.mv, gambit.reply]).swap_remove(1);
            let rate = gambit.score.for_side(ply.side, Color::Black).capped().win_rate();
            sentences.push(Phrase::GAMBIT.with(&[reply, Text::percentage(rate)]));
            let outcome = |worked| if worked { Phrase::GAMBIT_WORKED } else { Phrase::GAMBIT_FAILED }.text();
            sentences.extend(gambit.worked.map(outcome));
        }
        let is_hard = review.hardest.iter().any(|moment| moment.ply == ply.number);
        sentences.extend(is_hard.then(|| Phrase::HARD_TO_JUDGE.text()));
        sentences.extend(
            review.should_resign(ply).map(|side| Phrase::BEYOND_SAVING.with(&[review.side_name(side)])),
        );
        Self { sentences, variations: variations(ply) }
    }

    /// The sentences, and then each variation with at most `plies` of its moves.
    pub fn lines(&self, at: &Cursor, plies: usize) -> Vec<Text> {
        let written = |variation: &Variation| {
            let moves = at.names(&variation.moves).into_iter().skip(variation.follows_game.into());
            variation.phrase.with(&[Text::joined(&moves.take(plies).collect::<Vec<_>>(), " ", " ")])
        };
        self.sentences.iter().cloned().chain(self.variations.iter().map(written)).collect()
    }
}
