//! Judging a handicap giver against where it started.

use crate::eval::{Evaluator, Score};
use crate::shogi::{Color, Handicap, Position};

/// The score that the mover began the game with, if it gave a handicap, and otherwise zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Par(Score);

impl Par {
    /// A game that is given from its middle is known by the pieces that are missing.
    pub fn of(position: &Position, evaluator: &mut Evaluator) -> Self {
        let start = position.first_board();
        let handicap = (position.board().side_to_move() == Color::White)
            .then(|| Handicap::of(start).or_else(|| Handicap::missing_from(start)))
            .flatten()
            .filter(|&handicap| handicap != Handicap::Even);
        Self(handicap.map_or(Score::ZERO, |handicap| evaluator.judge(&handicap.board()).0.min(Score::ZERO)))
    }

    /// How the mover stands against its start. A mate is a mate.
    pub fn standing(self, score: Score) -> Score {
        if score.is_decisive() { score } else { Score::estimate(score - self.0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::Model;

    #[test]
    fn only_the_giver_has_a_par_and_it_is_found_in_mid_game() {
        let mut evaluator = Evaluator::new(&Model::embedded());
        let mut par = |text: &str| Par::of(&text.parse().unwrap(), &mut evaluator);
        let start = format!("sfen {}", Handicap::SixPieces.board());
        assert!(par(&start).0.points() < -1500);
        assert_eq!(
            par(&start),
            par("sfen 2sg1k3/5sg2/pppppp1pp/6p2/9/2P4P1/PP1PPPP1P/1B3S1R1/LNSGKG1NL w - 9")
        );
        assert_eq!([par(&format!("{start} moves 4a3b")), par("startpos moves 7g7f")], [Par::default(); 2]);
    }
}
