//! Drawing the positions that self-play games start from: ordinary openings, handicaps and entering kings.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand_chacha::ChaCha8Rng;

use crate::eval::Evaluator;
use crate::policy::{MoveModel, PositionFeatures};
use crate::record::ScoreSheet;
use crate::shogi::{Bitboard, Board, Color, Handicap, Position, Setup};

/// The shares of games that start from a handicap, and with kings on their way in. Real games have few of either.
const HANDICAPS: f64 = 0.08;
const ENTERING_KINGS: f64 = 0.08;
/// Of several attempts, the first with a static score within this many points is taken, or else the most level.
const LEVEL: i32 = 600;
const ATTEMPTS: usize = 8;

/// Real games to start from; with none, the move model plays the openings.
#[derive(Default)]
pub struct Openings(pub Vec<ScoreSheet>);

/// Plays some moves, drawn by the move model.
fn play_policy_moves(position: Position, plies: RangeInclusive<u32>, rng: &mut ChaCha8Rng) -> Position {
    play_weighted(position, plies, std::convert::identity, rng)
}

/// Plays a few moves that need not be likely. The search always answers alike, so a start that comes twice gives the
/// same game twice.
fn stray(position: Position, rng: &mut ChaCha8Rng) -> Position {
    play_weighted(position, 2..=5, f64::sqrt, rng)
}

/// Draws each move by the `weight` of its probability.
fn play_weighted(
    mut position: Position,
    plies: RangeInclusive<u32>,
    weight: fn(f64) -> f64,
    rng: &mut ChaCha8Rng,
) -> Position {
    for _ in 0..rng.random_range(plies) {
        let ranked = MoveModel::embedded().softmax.ranked(&PositionFeatures::of(&position));
        let Ok((candidate, _)) = ranked.choose_weighted(rng, |(_, probability)| weight(*probability)) else {
            break;
        };
        position.make(candidate.mv);
    }
    position
}

/// `board` with a king lifted to a safe square in the far five ranks, if there is one.
fn advance_king(board: &Board, side: Color, rng: &mut ChaCha8Rng) -> Option<Board> {
    let safe = Bitboard::far_ranks(side, 5) - board.occupied() - board.attacked_by(!side);
    let (from, mut setup) = (board.king(side)?, Setup::from(board));
    setup.put(safe.into_iter().choose(rng)?, board.piece_on(from));
    setup.put(from, None);
    setup.build().ok()
}

impl Openings {
    pub fn checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        for game in &self.0 {
            hasher.update(game.start.to_string().as_bytes());
            game.moves.iter().for_each(|mv| hasher.update(&mv.bits().to_le_bytes()));
        }
        hasher.finalize()
    }

    pub fn draw(&self, evaluator: &mut Evaluator, rng: &mut ChaCha8Rng) -> Position {
        let kind: f64 = rng.random();
        if kind < HANDICAPS {
            let handicap = Handicap::STANDARD[rng.random_range(1..Handicap::STANDARD.len())];
            return stray(play_policy_moves(Position::new(handicap.board()), 0..=36, rng), rng);
        }
        let attempts = std::iter::repeat_with(|| {
            let position =
                if kind < HANDICAPS + ENTERING_KINGS { self.entering(rng) } else { self.ordinary(rng) };
            (evaluator.score_and_stability(position.board()).0.points().abs().max(LEVEL), position)
        });
        let mut tried = Vec::new();
        for (lead, position) in attempts.take(ATTEMPTS) {
            if lead == LEVEL {
                return position;
            }
            tried.push((lead, position));
        }
        tried.sort_by_key(|(lead, _)| *lead);
        tried.swap_remove(0).1
    }

    fn ordinary(&self, rng: &mut ChaCha8Rng) -> Position {
        match self.0.choose(rng) {
            Some(game) => stray(game.position(rng.random_range(0..=game.moves.len())), rng),
            None => play_policy_moves(Position::new(Board::start()), 8..=50, rng),
        }
    }

    fn entering(&self, rng: &mut ChaCha8Rng) -> Position {
        let late = match self.0.choose(rng).filter(|game| game.moves.len() >= 80) {
            Some(game) => game.position(rng.random_range(70..game.moves.len())),
            None => play_policy_moves(Position::new(Board::start()), 70..=110, rng),
        };
        let sides = [&[Color::Black][..], &[Color::White], &Color::ALL][rng.random_range(0..3)];
        let advance = |board: Board, &side| advance_king(&board, side, rng).unwrap_or(board);
        Position::new(sides.iter().fold(late.board().clone(), advance))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::eval::EvalModel;
    use crate::lab::sampling::generator;

    #[test]
    fn one_short_game_gives_hundreds_of_different_starts() {
        let game: Position = "startpos moves 7g7f 3c3d 2g2f 8c8d 2f2e 8d8e".parse().unwrap();
        let (openings, mut rng) = (Openings(vec![game.into()]), generator(1, 0));
        let starts: HashSet<_> = (0..500).map(|_| openings.ordinary(&mut rng).board().to_string()).collect();
        assert!(starts.len() >= 475, "{}", starts.len());
    }

    #[test]
    fn openings_differ_and_some_are_handicaps_or_have_a_king_far_up_the_board() {
        let mut evaluator = Evaluator::new(&EvalModel::embedded());
        let boards: Vec<Board> = (0..100)
            .map(|game| Openings::default().draw(&mut evaluator, &mut generator(1, game)).board().clone())
            .collect();
        let count = |test: &dyn Fn(&Board) -> bool| boards.iter().filter(|board| test(board)).count();
        let is_far = |board: &Board, side| Bitboard::far_ranks(side, 5).contains(board.king(side).unwrap());
        assert_eq!(boards.iter().map(Board::to_string).collect::<HashSet<_>>().len(), 100);
        assert!((3..20).contains(&count(&|board| Handicap::missing_from(board).is_some())));
        assert!((3..20).contains(&count(&|board| Color::ALL.iter().any(|&side| is_far(board, side)))));
    }
}
