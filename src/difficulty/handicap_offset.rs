//! The handicap offset. The giver of a handicap starts far behind, so its scores are taken relative to its starting
//! score. Otherwise it would resign, or play gambits, from the first move.

use crate::eval::Score;
use crate::search::{Control, Limits, Request, Searcher};
use crate::shogi::{Color, Handicap, Position};

/// A handicap's start is searched, since the larger ones' static scores are far better than any search finds them.
const NODES: u64 = 5000;

/// The score that the mover began the game with, if it gave a handicap, and otherwise zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HandicapOffset(Score);

/// Caches each handicap's offset, which depends only on the evaluator's weights.
pub(super) struct HandicapOffsets([Option<HandicapOffset>; Handicap::ALL.len()]);

impl Default for HandicapOffsets {
    fn default() -> Self {
        Self([None; Handicap::ALL.len()])
    }
}

impl HandicapOffsets {
    /// The mover's offset. If the game is given from its middle, the missing pieces identify the handicap.
    pub fn of(&mut self, position: &Position, searcher: &mut Searcher) -> HandicapOffset {
        let start = position.first_board();
        let is_giver = position.board().side_to_move() == Color::White;
        match is_giver.then(|| Handicap::of(start).or_else(|| Handicap::missing_from(start))).flatten() {
            None | Some(Handicap::Even) => HandicapOffset::default(),
            Some(handicap) => {
                *self.0[handicap as usize].get_or_insert_with(|| HandicapOffset::search(handicap, searcher))
            }
        }
    }
}

impl HandicapOffset {
    fn search(handicap: Handicap, searcher: &mut Searcher) -> Self {
        let start = Position::new(handicap.board());
        searcher.clear();
        let report =
            searcher.search(&Request::new(&start, Limits::nodes(NODES)), &Control::default(), &mut |_| {});
        searcher.clear();
        Self(report.lines[0].score.min(Score::ZERO))
    }

    pub fn is_handicap(self) -> bool {
        self.0 < Score::ZERO
    }

    /// The adjusted score, which is the score less the offset. A decisive score is left as it is.
    pub fn adjust(self, score: Score) -> Score {
        if score.is_decisive() { score } else { Score::estimate(score - self.0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::EvalModel;
    use crate::search::TranspositionTable;

    #[test]
    fn only_the_giver_has_an_offset_and_it_is_found_in_mid_game() {
        let mut searcher = Searcher::new(&EvalModel::embedded(), TranspositionTable::small(1), 1);
        let mut offset = |text: &str| HandicapOffsets::default().of(&text.parse().unwrap(), &mut searcher);
        let start = format!("sfen {}", Handicap::SixPieces.board());
        assert!(offset(&start).0.points() < -1500);
        let middle = "sfen 2sg1k3/5sg2/pppppp1pp/6p2/9/2P4P1/PP1PPPP1P/1B3S1R1/LNSGKG1NL w - 9";
        assert_eq!(offset(&start), offset(middle));
        assert_eq!(offset(&format!("{start} moves 4a3b")), HandicapOffset::default());
        for handicap in [Handicap::ThreePawns, Handicap::TwoPiecesGained] {
            assert!(offset(&format!("sfen {}", handicap.board())).0.points() < -1000, "{handicap:?}");
        }
        assert_eq!(offset("startpos moves 7g7f"), HandicapOffset::default());
    }
}
