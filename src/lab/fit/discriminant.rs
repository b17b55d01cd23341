//! Fitting the linear evaluator by discriminant analysis of experts' moves against the others.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;
use serde::Serialize;

use crate::eval::linear::{FEATURES, Linear, for_each_feature};
use crate::record::ScoreSheet;
use crate::shogi::{Board, Piece, PieceKind, Setup};
use crate::stats::{Moments, Proportion, mean};

const GAMES_AT_ONCE: usize = 64;
const HELD_OUT_EVERY: usize = 20;
const MOST_HELD_OUT: usize = 500;
/// Fewer examples for each feature than this leave the covariance to chance.
const FEWEST_PAIRS: u64 = 50 * FEATURES as u64;
const TOP_RANKS: [usize; 6] = [1, 10, 20, 30, 40, 50];
const PAPER_PERCENTAGES: [u32; 6] = [10, 68, 85, 94, 97, 98];

/// Takes games one at a time, and keeps only a few of them.
pub struct DiscriminantFit {
    /// One for each thread.
    moments: Vec<Mutex<Moments>>,
    waiting: Vec<ScoreSheet>,
    held_out: Vec<ScoreSheet>,
    games: usize,
}

#[derive(Serialize)]
pub struct DiscriminantFigures {
    pub fitted_games: usize,
    pub held_out_games: usize,
    pub pairs: u64,
    pub features: usize,
    pub components: usize,
    pub in_hand: Vec<(&'static str, f64)>,
    /// What the score loses on average when one is taken off a held-out board.
    pub on_board: Vec<(String, f64)>,
    pub ordered: Proportion,
    /// For some numbers of moves, how often the held-out move is among that many of the best.
    pub places: Vec<(usize, Proportion)>,
}

fn add_game(moments: &mut Moments, game: &ScoreSheet) {
    let mut entries = vec![(0, 0); FEATURES + 1];
    game.replay(|position, played| {
        // After a move the features are the opponent's, so those of the expert's move are negated.
        let (board, mut expert) = (position.board(), [0; FEATURES]);
        for_each_feature(&board.after(played), |index, amount| expert[index] -= amount);
        for other in board.legal_moves().into_iter().filter(|&other| other != played) {
            let (mut difference, mut len) = (expert, 0);
            for_each_feature(&board.after(other), |index, amount| difference[index] += amount);
            for (index, &amount) in difference.iter().enumerate() {
                entries[len] = (index, amount);
                len += usize::from(amount != 0);
            }
            moments.add(&entries[..len]);
        }
    });
}

/// For each move of a game, how many other moves score at least as well, and how many others there are.
fn rival_counts(model: &Linear, game: &ScoreSheet) -> Vec<(u64, u64)> {
    let mut rival_counts = Vec::new();
    game.replay(|position, played| {
        let (board, score) = (position.board(), |mv| -model.score(&position.board().after(mv)));
        let (expert, moves) = (score(played), board.legal_moves());
        let as_good = moves.iter().filter(|&&mv| score(mv) >= expert).count() as u64;
        rival_counts.push((as_good - 1, moves.len() as u64 - 1));
    });
    rival_counts
}

fn values_on_board(model: &Linear, games: &[ScoreSheet]) -> Vec<(String, f64)> {
    let mut losses = vec![Vec::new(); PieceKind::COUNT];
    let mut weigh = |board: &Board| {
        let setup = Setup::from(board);
        for (square, piece) in setup.pieces().filter(|(_, piece)| piece.kind() != PieceKind::King) {
            let mut without = Setup::from(board);
            without.put(square, None);
            if let Ok(without) = without.build() {
                let of_owner = |board| model.score(board).for_side(piece.color(), board.side_to_move());
                losses[piece.kind().index()].push(f64::from(of_owner(board) - of_owner(&without)));
            }
        }
    };
    for game in games {
        game.replay(|position, _| {
            if position.plies() % 9 == 8 {
                weigh(position.board());
            }
        });
    }
    let name = |kind| Piece::new(crate::shogi::Color::Black, kind).to_string();
    let by_kind = PieceKind::ALL.into_iter().zip(losses);
    by_kind.filter_map(|(kind, losses)| Some((name(kind), mean(&losses)?))).collect()
}

impl DiscriminantFit {
    pub fn new() -> Self {
        let moments = (0..rayon::current_num_threads()).map(|_| Mutex::new(Moments::new(FEATURES))).collect();
        Self { moments, waiting: Vec::new(), held_out: Vec::new(), games: 0 }
    }

    pub fn fitted_games(&self) -> usize {
        self.games - self.held_out.len()
    }

    pub fn add(&mut self, game: ScoreSheet) {
        self.games += 1;
        let is_held = self.games % HELD_OUT_EVERY == 2 && self.held_out.len() < MOST_HELD_OUT;
        if is_held { &mut self.held_out } else { &mut self.waiting }.push(game);
        if self.waiting.len() == GAMES_AT_ONCE {
            self.add_waiting();
        }
    }

    fn add_waiting(&mut self) {
        self.waiting.par_drain(..).for_each(|game| {
            let moments = &self.moments[rayon::current_thread_index().unwrap_or(0)];
            add_game(&mut moments.lock().unwrap_or_else(PoisonError::into_inner), &game);
        });
    }

    /// The weights are scaled so that a pawn in hand is worth 100, as in the paper.
    pub fn finish(mut self) -> Result<(Linear, DiscriminantFigures)> {
        self.add_waiting();
        let mut all = Moments::new(FEATURES);
        self.moments.iter().for_each(|part| all.merge(&part.lock().unwrap_or_else(PoisonError::into_inner)));
        let pairs = all.count();
        ensure!(
            pairs >= FEWEST_PAIRS && !self.held_out.is_empty(),
            "{pairs} pairs of moves are too few to fit to; it takes {FEWEST_PAIRS}, or about ten games"
        );
        let (mut weights, components) = all.discriminant().context("the covariance is singular")?;
        let pawn = weights[Linear::in_hand(PieceKind::Pawn)];
        ensure!(pawn > 0.0, "the fit gives a pawn in hand no value; the games are too few or too alike");
        for weight in &mut weights {
            *weight *= 100.0 / pawn;
        }
        let in_hand = PieceKind::IN_HAND.map(|kind| (kind.name(), weights[Linear::in_hand(kind)])).to_vec();
        let model = Linear::new(weights);

        let games: Vec<_> = self.held_out.par_iter().map(|game| rival_counts(&model, game)).collect();
        let share = |count: &dyn Fn(u64, u64) -> (u64, u64)| {
            let sum = |game: &Vec<(u64, u64)>| {
                let counts = game.iter().map(|&(better, all)| count(better, all));
                counts.fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1))
            };
            Proportion::of_groups(games.iter().map(sum))
        };
        let among_best = |within: usize| (within, share(&|better, _| ((better < within as u64).into(), 1)));
        let figures = DiscriminantFigures {
            fitted_games: self.fitted_games(),
            held_out_games: games.len(),
            pairs,
            features: FEATURES,
            components,
            in_hand,
            on_board: values_on_board(&model, &self.held_out),
            ordered: share(&|better, all| (all - better, all)),
            places: TOP_RANKS.map(among_best).to_vec(),
        };
        Ok((model, figures))
    }
}

impl fmt::Display for DiscriminantFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { fitted_games, held_out_games, pairs, features, components, ordered, .. } = self;
        write!(f, "{pairs} pairs of moves from {fitted_games} games; ")?;
        writeln!(f, "{components} principal components of {features} features")?;
        write!(f, "\nIn hand: ")?;
        self.in_hand.iter().try_for_each(|(name, value)| write!(f, " {name} {value:.0}"))?;
        write!(f, "\nOn board:")?;
        self.on_board.iter().try_for_each(|(name, value)| write!(f, " {name} {value:.0}"))?;
        writeln!(f, "\n\nOn {held_out_games} held-out games:")?;
        writeln!(f, "pairs ordered rightly  {ordered}  (the paper: 86%)")?;
        let mut rows = self.places.iter().zip(PAPER_PERCENTAGES);
        rows.try_for_each(|((within, share), paper)| {
            writeln!(f, "among the best {within:<6}  {share}  (the paper: {paper}%)")
        })
    }
}
