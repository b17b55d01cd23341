//! How like people `Style=Human` plays.

use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::difficulty::{Analyzer, AnalyzerPool, MoveLoss};
use crate::lab::markdown::{percent, table};
use crate::lab::rated_players::{BANDS, RatedSide, band_name, people};
use crate::lab::sampling::{evenly_spaced, generator};
use crate::platform::ProgressSink;
use crate::play::HumanLevel;
use crate::policy::{HumanModel, Rating};
use crate::record::ScoreSheet;
use crate::search::{Control, Depth, Limits, Request};
use crate::shogi::{Move, Position};
use crate::stats::{Proportion, mean};

const SCORING_NODES: u64 = 5000;
/// The searches that a level is compared with are of each depth up to this.
const DEEPEST: Depth = 7;
/// Beyond this score a loss says little.
const LARGEST_SCORE: i32 = 1500;

/// One position in which a person moved.
struct MoveComparison {
    /// Whether the level's likeliest move was the person's, and whether each depth's was.
    agrees: bool,
    searches_agree: Vec<bool>,
    /// The person's loss in points, and the level's expected loss.
    losses: [f64; 2],
}

fn compare_move(
    analyzer: &mut Analyzer,
    position: &Position,
    played: Move,
    rating: Rating,
) -> Option<MoveComparison> {
    let limits = Limits::nodes(SCORING_NODES);
    let best = analyzer.analyze(position, limits).lines.swap_remove(0);
    // Some records play on past a drawn repetition.
    if best.moves.is_empty() || best.score.points().abs() > LARGEST_SCORE {
        return None;
    }
    let mut best_by_depth = Vec::new();
    analyzer.search(&Request::new(position, Limits::depth(DEEPEST)), &mut |report| {
        best_by_depth.push(report.lines[0].moves[0]);
    });
    analyzer.clear();
    let request = Request::new(position, Limits::default());
    let (mut choices, _) = HumanLevel::of(rating).weigh(analyzer, &request, &Control::default());
    choices.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut loss = |mv: Move| {
        let reply = || analyzer.analyze(&position.after(mv), limits).best().score;
        f64::from(MoveLoss::of(&best, mv, reply).capped().without_gain().points())
    };
    let agrees = choices[0].0.moves[0] == played;
    // The least likely choices are left out, since each takes a search to score.
    choices.retain(|choice| choice.1 >= 0.002);
    let expected = choices.iter().map(|(line, probability)| probability * loss(line.moves[0])).sum();
    let searches_agree = best_by_depth.iter().map(|&mv| mv == played).collect();
    Some(MoveComparison { agrees, searches_agree, losses: [loss(played), expected] })
}

/// `Style=Human` beside people whom its model has not learned from, in up to `wanted` positions of each band.
pub fn human_agreement(
    games: &[ScoreSheet],
    wanted: usize,
    seed: u64,
    progress: &dyn ProgressSink,
) -> String {
    let unseen = people(games).into_iter().filter(|(name, _)| !HumanModel::embedded().has_learned_from(name));
    let sides: Vec<RatedSide> = unseen.flat_map(|(_, sides)| evenly_spaced(sides, 20)).collect();
    let analyzers = AnalyzerPool::embedded();
    let row = |band: usize| {
        let sides: Vec<&RatedSide> = sides.iter().filter(|rated| rated.band() == band).collect();
        let count = wanted.min(10 * sides.len());
        progress.begin(count, "positions");
        let case = |nth: usize| {
            let rated @ RatedSide { game, rating, .. } = *sides[nth * sides.len() / count];
            let mut plies: Vec<usize> = rated.plies().collect();
            plies.shuffle(&mut generator(seed, nth as u64));
            progress.advance();
            plies.into_iter().find_map(|plies| {
                analyzers
                    .with(|analyzer| compare_move(analyzer, &game.position(plies), game.moves[plies], rating))
            })
        };
        let cases: Vec<MoveComparison> = (0..count).into_par_iter().filter_map(case).collect();
        let by_depth = (0..DEEPEST as usize)
            .map(|nth| Proportion::of(cases.iter().map(|case| case.searches_agree.get(nth) == Some(&true))));
        let search = by_depth.max_by(|a, b| a.share.total_cmp(&b.share))?;
        let [theirs, ours] =
            [0, 1].map(|which| cases.iter().map(|case| case.losses[which]).collect::<Vec<_>>());
        let scale = mean(&theirs)?.max(1.0);
        let excess: Vec<f64> =
            ours.iter().zip(&theirs).map(|(ours, theirs)| (ours - theirs) / scale).collect();
        let level = Proportion::of(cases.iter().map(|case| case.agrees)).to_string();
        let (count, loss) = (cases.len().to_string(), format!("{scale:.0}"));
        Some(vec![band_name(band), count, level, search.to_string(), loss, percent(&excess)])
    };
    let heading =
        ["Rating", "Positions", "Level agrees", "Best depth agrees", "People's loss", "Level's excess, %"];
    table(heading, (0..BANDS).filter_map(row))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::EvalModel;

    #[test]
    fn a_move_that_is_played_after_a_drawn_repetition_is_left_out() {
        let mut analyzer = Analyzer::new(&EvalModel::embedded(), 1);
        let mut is_compared = |rounds: usize| {
            let position: Position =
                format!("startpos moves{}", " 5i5h 5a5b 5h5i 5b5a".repeat(rounds)).parse().unwrap();
            compare_move(&mut analyzer, &position, position.board().legal_moves()[0], Rating(0.0)).is_some()
        };
        assert_eq!([is_compared(2), is_compared(3)], [true, false]);
    }
}
