//! The correlation in handicap self-play, by how many more nodes the giver has.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::difficulty::{Effort, Gauge, Gauges, Trends};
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

impl Odds {
    pub fn all_games(self) -> u64 {
        (HANDICAPS.len() * ODDS.len()) as u64 * self.games
    }

    /// The correlation over the giver's searches, and whether the giver won.
    fn play(self, gauge: &mut Gauge, handicap: Handicap, odds: u64, game: u64) -> (Option<f64>, bool) {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(game);
        let (mut position, mut seen) = (Position::new(handicap.board()), Vec::new());
        loop {
            let mover = position.board().side_to_move();
            let nodes = if mover == Color::White { self.nodes } else { self.nodes / odds };
            let reading = gauge.read_within(
                &position,
                Limits::nodes(rng.random_range(nodes - nodes / 2..=nodes + nodes / 2)),
            );
            if mover == Color::White {
                seen.push(reading.observation(position.board()));
            }
            let score = reading.line.score.for_side(Color::White, mover);
            match reading.line.moves.first() {
                Some(&mv) if score.mate_plies().is_none() && position.plies() < LONGEST_GAME => {
                    position.make(mv);
                }
                _ => return (Trends::of(&seen).correlation(), score.is_win()),
            }
        }
    }

    /// Each cell is the mean correlation with its 95% interval, then the giver's wins. `advance` hears of each game.
    pub fn run(self, advance: &(dyn Fn() + Sync)) -> String {
        let gauges = Gauges::new(Effort::Nodes(self.nodes));
        let cell = |handicap, odds| {
            let games = (0..self.games)
                .into_par_iter()
                .map(|game| gauges.with(|gauge| self.play(gauge, handicap, odds, game)));
            let games: Vec<_> = games.inspect(|_| advance()).collect();
            let correlations: Vec<f64> = games.iter().filter_map(|game| game.0).collect();
            let mean = mean_with_margin(&correlations)
                .map_or("not defined".to_owned(), |(mean, margin)| format!("{mean:.2} ± {margin:.2}"));
            format!("{mean} ({})", games.iter().filter(|game| game.1).count())
        };
        let row = |odds| {
            [format!("{odds}:1")].into_iter().chain(HANDICAPS.map(|handicap| cell(handicap, odds))).collect()
        };
        super::table(
            ["Odds"].into_iter().chain(HANDICAPS.map(Handicap::name)).map(str::to_owned),
            ODDS.map(row),
        )
    }
}
