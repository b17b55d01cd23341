//! The correlation in handicap self-play, by how many more nodes the giver has.

use anyhow::Result;
use rand::RngExt;
use rayon::prelude::*;

use crate::difficulty::{Analyzer, AnalyzerPool, Trends};
use crate::lab::game::{PlayerAction, play_game};
use crate::lab::sampling::generator;
use crate::platform::ProgressSink;
use crate::search::Limits;
use crate::shogi::{Color, Handicap, Position};
use crate::stats::mean_with_margin;

const HANDICAPS: [Handicap; 3] = [Handicap::Lance, Handicap::Bishop, Handicap::Rook];
const ODDS: [u64; 7] = [1, 2, 4, 8, 16, 32, 64];
const LONGEST_GAME: usize = 256;

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Odds {
    /// The giver's nodes for each move
    #[arg(long, value_name = "N", default_value_t = 16_384, value_parser = clap::value_parser!(u64).range(64..=1 << 40))]
    nodes: u64,
    /// Games at each handicap and odds
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::value_parser!(u64).range(2..=1_000_000))]
    games: u64,
    /// Seeds the small changes in effort that make the games differ
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

/// The correlation over the giver's searches, and whether the giver won.
type OddsGame = (Option<f64>, bool);

impl Odds {
    fn play(self, analyzer: &mut Analyzer, handicap: Handicap, odds: u64, game: u64) -> Result<OddsGame> {
        let (mut rng, mut observations, mut last) = (generator(self.seed, game), Vec::new(), None);
        let mut search = |position: &Position| {
            let mover = position.board().side_to_move();
            let nodes = if mover == Color::White { self.nodes } else { self.nodes / odds };
            let limits = Limits::nodes(rng.random_range(nodes - nodes / 2..=nodes + nodes / 2));
            let report = analyzer.analyze(position, limits);
            observations.extend((mover == Color::White).then(|| report.observation(position.board())));
            (report.best().moves.first().copied(), report.best().score.for_side(Color::White, mover))
        };
        // It is the giver's last score that says who won, so a game is broken off as soon as a mate is seen.
        let game = play_game(Position::new(handicap.board()), u32::MAX, |position| {
            let (mv, score) = search(position);
            let mv = mv.filter(|_| score.mate_plies().is_none() && position.plies() < LONGEST_GAME);
            last = mv.is_none().then_some(score);
            Ok(mv.map_or(PlayerAction::Lose, |mv| PlayerAction::Play(mv, None)))
        })?;
        let score = last.unwrap_or_else(|| search(&game.position).1);
        Ok((Trends::of(&observations).correlation(), score.is_win()))
    }

    /// Each cell is the mean correlation with its 95% interval, then the giver's wins.
    pub fn run(self, progress: &dyn ProgressSink) -> Result<String> {
        progress.begin(HANDICAPS.len() * ODDS.len() * self.games as usize, "games");
        let analyzers = AnalyzerPool::embedded();
        let cell = |handicap, odds| {
            let play = |game| analyzers.with(|analyzer| self.play(analyzer, handicap, odds, game));
            let games = (0..self.games).into_par_iter().map(play);
            let games: Vec<_> = games.inspect(|_| progress.advance()).collect::<Result<_>>()?;
            let correlations: Vec<f64> = games.iter().filter_map(|game| game.0).collect();
            let mean = mean_with_margin(&correlations)
                .map_or("not defined".to_owned(), |(mean, margin)| format!("{mean:.2} ± {margin:.2}"));
            Ok(format!("{mean} ({})", games.iter().filter(|game| game.1).count()))
        };
        let row = |odds| {
            let cells = HANDICAPS.map(|handicap| cell(handicap, odds));
            [Ok(format!("{odds}:1"))].into_iter().chain(cells).collect::<Result<_>>()
        };
        let rows: Vec<_> = ODDS.into_iter().map(row).collect::<Result<_>>()?;
        Ok(crate::lab::markdown::table(["Odds"].into_iter().chain(HANDICAPS.map(Handicap::name)), rows))
    }
}
