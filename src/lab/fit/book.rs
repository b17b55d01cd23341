//! Building an opening book from the moves that people play most, leaving out those that the search finds unsound.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use crate::book::BookMove;
use crate::difficulty::{Analyzer, AnalyzerPool};
use crate::eval::Weights;
use crate::platform::ProgressSink;
use crate::record::ScoreSheet;
use crate::search::{Limits, Line, Request};
use crate::shogi::{Board, Key, Move, Position};

/// The most moves that are kept for a position.
const WIDEST: usize = 5;

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct BookPlan {
    /// How far into each game to go
    #[arg(long, value_name = "N", default_value_t = Self::USUAL.plies, value_parser = clap::value_parser!(u16).range(1..=200))]
    plies: u16,
    /// Leave out moves that were played fewer times than this
    #[arg(long, value_name = "N", default_value_t = Self::USUAL.min_games)]
    min_games: u64,
    /// Keep at most this many positions, the commonest
    #[arg(long, value_name = "N", default_value_t = Self::USUAL.positions)]
    positions: usize,
    /// Nodes for checking each position's moves, and again for finding its best
    #[arg(long, value_name = "N", default_value_t = Self::USUAL.nodes, value_parser = clap::value_parser!(u64).range(1..))]
    nodes: u64,
    /// Leave out moves that score this many points less than the best
    #[arg(long, value_name = "N", default_value_t = Self::USUAL.max_loss)]
    max_loss: u16,
}

impl BookPlan {
    pub const USUAL: Self = Self { plies: 32, min_games: 2, positions: 12_000, nodes: 50_000, max_loss: 120 };
}

/// What was played in one position.
struct MoveCounts {
    /// The start that it was first reached from, and the moves that led there.
    start: Key,
    path: Vec<Move>,
    counts: Vec<(Move, u64)>,
}

pub struct BookBuilder {
    plan: BookPlan,
    /// Each start, and the games from it.
    starts: HashMap<Key, (Board, u64)>,
    positions: HashMap<Key, MoveCounts>,
}

impl BookBuilder {
    pub fn new(plan: BookPlan) -> Self {
        Self { plan, starts: HashMap::new(), positions: HashMap::new() }
    }

    pub fn add(&mut self, game: &ScoreSheet) {
        let (mut board, start) = (game.start.clone(), game.start.key());
        self.starts.entry(start).or_insert_with(|| (board.clone(), 0)).1 += 1;
        for (plies, mv) in game.moves.iter().copied().take(self.plan.plies.into()).enumerate() {
            let new = || MoveCounts { start, path: game.moves[..plies].to_vec(), counts: Vec::new() };
            let counts = &mut self.positions.entry(board.key()).or_insert_with(new).counts;
            match counts.iter_mut().find(|(known, _)| *known == mv) {
                Some((_, count)) => *count += 1,
                None => counts.push((mv, 1)),
            }
            board = board.after(mv);
        }
    }

    /// What the book's scores depend on.
    fn remark(&self) -> String {
        format!("Checked by Shobute with weights {} at {} nodes", Weights::EMBEDDED_CHECKSUM, self.plan.nodes)
    }

    /// The positions to check, with their commonest moves.
    fn candidates(&self) -> Vec<(Board, Vec<(Move, u64)>)> {
        let mut ranked = Vec::new();
        for (key, played) in &self.positions {
            let mut counts: Vec<_> =
                played.counts.iter().copied().filter(|&(_, count)| count >= self.plan.min_games).collect();
            counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
            counts.truncate(WIDEST);
            // Dividing by the root of its start's games gives a rare handicap a few positions, but not many.
            let games: u64 = counts.iter().map(|(_, count)| count).sum();
            if games > 0 {
                let priority = games as f64 / (self.starts[&played.start].1 as f64).sqrt();
                ranked.push((priority, key.bits(), played, counts));
            }
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then((a.2.path.len(), a.1).cmp(&(b.2.path.len(), b.1))));
        let board = |played: &MoveCounts| {
            played.path.iter().fold(self.starts[&played.start].0.clone(), |board, &mv| board.after(mv))
        };
        ranked.truncate(self.plan.positions);
        ranked.into_iter().map(|(.., played, counts)| (board(played), counts)).collect()
    }

    /// Checks the commonest moves by search, and gives the book's file.
    pub fn finish(&self, progress: &dyn ProgressSink) -> Result<Vec<u8>> {
        let (candidates, analyzers) = (self.candidates(), AnalyzerPool::embedded());
        progress.begin(candidates.len(), "positions");
        let checked = candidates.into_par_iter().map(|(board, counts)| {
            let moves = analyzers.with(|analyzer| self.sound_moves(analyzer, &board, &counts));
            progress.advance();
            (board, moves)
        });
        let positions: Vec<_> = checked.filter(|(_, moves)| !moves.is_empty()).collect();
        ensure!(
            !positions.is_empty(),
            "no sound move was played often enough; give more games, or a lower --min-games"
        );
        let mut file = Vec::new();
        crate::book::write(&mut file, &self.remark(), &positions)?;
        Ok(file)
    }

    fn sound_moves(&self, analyzer: &mut Analyzer, board: &Board, counts: &[(Move, u64)]) -> Vec<BookMove> {
        let position = Position::new(board.clone());
        // The engine's own choice is searched beside them, so that all are compared at one depth.
        let mut candidates: Vec<Move> = counts.iter().map(|&(mv, _)| mv).collect();
        let plain = Request::new(&position, Limits::nodes(self.plan.nodes));
        let own = analyzer.analyze(&position, plain.limits).best().moves.first().copied();
        candidates.extend(own.filter(|own| !candidates.contains(own)));
        let lines = analyzer
            .search(&Request { candidates: &candidates, lines: candidates.len(), ..plain }, &mut |_| {})
            .lines;
        let best = lines.iter().map(|line| line.score).max().unwrap_or_default();
        let book_move = |&(mv, count): &(Move, u64)| {
            let is_sound = |line: &&Line| best - line.score <= self.plan.max_loss.into();
            let line = lines.iter().filter(is_sound).find(|line| line.moves[0] == mv)?;
            let (reply, depth) = (line.moves.get(1).copied(), Some(line.depth as u16));
            Some(BookMove { mv, reply, score: Some(line.score), depth, count })
        };
        counts.iter().filter_map(book_move).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shipped_book_is_small_and_was_checked_with_the_shipped_weights() {
        let book = include_str!("../../../eval/book.db");
        assert!(book.len() < 1_600_000 && book.contains(&BookBuilder::new(BookPlan::USUAL).remark()));
    }
}
