//! The method of Baba and Ito: a rating from the mean loss of score in level positions.

use std::time::Duration;

use super::assessment::{MoveAssessment, assessments};
use super::estimate::Estimate;
use crate::difficulty::AnalyzerPool;
use crate::record::game::Cursor;
use crate::record::{Game, ScoreSheet};
use crate::shogi::Color;
use crate::stats::mean;

const SCALE: &str = "Shogi Quest, by a formula made for another engine (Gikou 2)";
const RATING_AT_NO_LOSS: f64 = 2529.0;
const BY_POINT_LOST: f64 = 4.2464;
/// The paper's estimates had settled by this many positions.
const ENOUGH: usize = 50;
/// The estimate when no position counts: the middle and the standard deviation of the paper's ratings.
const PRIOR: (f64, f64) = (1550.0, 1000.0);
/// The usual standard deviation of one move's loss.
const LOSS_DEVIATION: f64 = 250.0;

/// Which moves count.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "The filters of --method loss")]
pub struct Filters {
    /// Leave out this many plies of the opening
    #[arg(long, value_name = "N", default_value_t = Self::PAPER.skip_plies)]
    pub skip_plies: usize,
    /// The largest score, for either side, before a move that counts
    #[arg(long, value_name = "POINTS", default_value_t = Self::PAPER.max_score)]
    pub max_score: u16,
    /// Count moves that lead to a mate score too, as a loss down to -3000
    #[arg(long)]
    pub keep_mates: bool,
    /// The least time on the player's clock before a move that counts
    #[arg(long, value_name = "SECONDS", default_value_t = Self::PAPER.min_clock)]
    pub min_clock: u32,
    /// Each side's main time [default: the record's; if it has none, the clock is ignored]
    #[arg(long, value_name = "SECONDS")]
    pub clock: Option<u32>,
}

impl Filters {
    pub const PAPER: Self =
        Self { skip_plies: 40, max_score: 200, keep_mates: false, min_clock: 60, clock: None };

    /// For each move, whether its player still had time.
    fn unhurried(&self, game: &Game) -> Vec<bool> {
        let main_time =
            self.clock.map(|seconds| Duration::from_secs(seconds.into())).or_else(|| game.main_time());
        let mut at = Cursor::new(&game.start);
        let has_time = |entry| {
            let left = main_time.map(|time| time.saturating_sub(at.used[at.board.side_to_move()]));
            at.advance(entry);
            left.is_none_or(|left| left.as_secs() >= self.min_clock.into())
        };
        game.main_line.iter().map(has_time).collect()
    }

    /// The points lost by each of `side`'s moves that count.
    pub fn losses(&self, analyzers: &AnalyzerPool, nodes: u64, game: &Game, side: Color) -> Vec<f64> {
        let (unhurried, sheet) = (self.unhurried(game), ScoreSheet::from(game));
        let counts =
            |plies: usize| sheet.mover(plies) == side && plies >= self.skip_plies && unhurried[plies];
        let assessments = assessments(analyzers, nodes, &sheet, counts);
        assessments.iter().filter_map(|assessment| self.loss(assessment)).collect()
    }

    /// The points lost by a move, if it counts. The clock is the caller's to check.
    pub fn loss(&self, assessment: &MoveAssessment) -> Option<f64> {
        let counts = assessment.plies >= self.skip_plies
            && assessment.loss.before.points().abs() <= self.max_score.into()
            && (self.keep_mates || !assessment.loss.after.is_decisive());
        counts.then(|| assessment.loss.capped().points().into())
    }
}

pub fn estimate(losses: &[f64]) -> Estimate {
    let from_mean = |mean: f64| {
        // One imagined loss at the usual deviation keeps a few similar losses from looking certain.
        let squares = losses.iter().map(|loss| (loss - mean).powi(2)).sum::<f64>() + LOSS_DEVIATION.powi(2);
        (RATING_AT_NO_LOSS - BY_POINT_LOST * mean, BY_POINT_LOST * squares.sqrt() / losses.len() as f64)
    };
    Estimate::new(mean(losses).map_or(PRIOR, from_mean), SCALE, losses.len(), ENOUGH)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_line_is_followed_and_no_position_still_gives_an_interval() {
        let found = estimate(&[50.0, 150.0].repeat(25));
        assert_eq!((found.rating, found.low, found.high, found.enough), (2104, 2044, 2165, true));
        let unknown = estimate(&[]);
        assert!(unknown.high - unknown.low > 3000 && !unknown.enough);
    }
}
