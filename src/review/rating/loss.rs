//! The method of Baba and Ito: a rating from the mean loss of score in level positions.

use std::time::Duration;

use super::assessment::{MoveAssessment, assessments};
use super::belief::Belief;
use super::estimate::Estimate;
use super::model::RatingModel;
use crate::difficulty::AnalyzerPool;
use crate::platform::ModelFile;
use crate::record::game::Cursor;
use crate::record::{Game, ScoreSheet};
use crate::shogi::Color;
use crate::stats::Means;

/// The effort for each position that the line is fitted with.
pub const USUAL_NODES: u64 = 10_000;
/// The paper's estimates had settled by this many positions.
pub const ENOUGH: usize = 50;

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

/// Each loss as a case of the one indicator.
pub fn cases(losses: &[f64]) -> Vec<Means> {
    losses.iter().map(|&loss| Means { values: vec![loss], cases: 1.0 }).collect()
}

/// A `model` that has no line for losses leaves them to the embedded one.
pub fn estimate(model: &RatingModel, losses: &[f64]) -> Estimate {
    let Some(line) = &model.loss else {
        return estimate(&RatingModel::from_embedded(RatingModel::EMBEDDED), losses);
    };
    // Those who keep a game level are the stronger players, so with no such position it goes by everyone.
    let amateur =
        if losses.is_empty() { &model.latent } else { line }.estimate(&Means::pooled(&cases(losses)));
    Estimate::new(&Belief { amateur, professional: 0.0 }, &model.scale, losses.len(), ENOUGH)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_larger_loss_is_a_lower_rating_and_more_positions_a_narrower_interval() {
        let model = RatingModel::from_embedded(RatingModel::EMBEDDED);
        let [none, few, small, large] = [(0.0, 0), (50.0, 3), (50.0, 60), (200.0, 60)]
            .map(|(loss, positions)| estimate(&model, &vec![loss; positions]));
        let width = |found: &Estimate| found.high - found.low;
        assert!(small.rating > large.rating && width(&small) < width(&few) && width(&few) < width(&none));
        assert!(small.enough && !few.enough);
    }
}
