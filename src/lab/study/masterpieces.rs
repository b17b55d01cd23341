//! Whether the masterpiece probability is steady, and withheld where it should be.

use anyhow::Result;
use rand::seq::IndexedRandom;

use crate::difficulty::AnalyzerPool;
use crate::lab::game::{PlayerAction, play_game};
use crate::lab::markdown::table;
use crate::lab::sampling::generator;
use crate::platform::{ModelFile, ProgressSink};
use crate::record::ScoreSheet;
use crate::review::masterpiece::{GameMeasures, Masterpiece};
use crate::search::Effort;
use crate::shogi::{Board, Position};

const DROPPED_PLIES: usize = 4;
const RANDOM_PLIES: u32 = 120;

fn random_game(seed: u64, nth: u64) -> Result<ScoreSheet> {
    let mut rng = generator(seed, nth);
    let choose = |position: &Position| {
        let moves = position.board().legal_moves();
        Ok(moves.choose(&mut rng).map_or(PlayerAction::Lose, |&mv| PlayerAction::Play(mv, None)))
    };
    Ok(play_game(Position::new(Board::start()), RANDOM_PLIES, choose)?.position.into())
}

/// The probabilities of `games`, and of so many games of `random` moves. One that is withheld counts as 0.
pub fn masterpieces(
    games: &[ScoreSheet],
    random: u64,
    nodes: u64,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Result<String> {
    let (model, analyzers) =
        (Masterpiece::from_embedded(Masterpiece::EMBEDDED), AnalyzerPool::new(Effort::Nodes(nodes)));
    let row = |(name, games): (&str, &[ScoreSheet])| {
        progress.begin(games.iter().map(|game| game.moves.len() + 1).sum(), "positions");
        let of_game = |game| {
            let cuts = GameMeasures::searched(&analyzers, game, Masterpiece::CUTS + DROPPED_PLIES, progress);
            [&cuts[..Masterpiece::CUTS], &cuts[DROPPED_PLIES..]]
                .map(|cuts| 100.0 * model.probability(cuts).unwrap_or(0.0))
        };
        let found: Vec<[f64; 2]> = games.iter().map(of_game).collect();
        let largest =
            |value: fn(&[f64; 2]) -> f64| format!("{:.1}", found.iter().map(value).fold(0.0, f64::max));
        let given = found.iter().filter(|[whole, _]| *whole > 0.0).count();
        let [highest, change] = [largest(|[whole, _]| *whole), largest(|[whole, cut]| (whole - cut).abs())];
        vec![name.to_owned(), games.len().to_string(), given.to_string(), highest, change]
    };
    let random: Vec<ScoreSheet> = (0..random).map(|nth| random_game(seed, nth)).collect::<Result<_>>()?;
    let headings = [
        "Games",
        "Number",
        "Given a probability",
        "Highest, %",
        "Largest change without the last four plies",
    ];
    Ok(table(headings, [("Given", games), ("Random moves", &random[..])].map(row)))
}
