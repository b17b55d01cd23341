//! Sampling games and positions, and splitting them into those to fit to and those to hold out.

use anyhow::{Result, ensure};
use rand::SeedableRng;
use rand::seq::index;
use rand_chacha::ChaCha8Rng;

use crate::record::ScoreSheet;

pub const USUAL_SEED: u64 = 1;

/// One of a seed's independent generators.
pub fn generator(seed: u64, stream: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(stream);
    rng
}

/// At most `wanted` of the items, evenly spaced.
pub fn evenly_spaced<T>(items: Vec<T>, wanted: usize) -> Vec<T> {
    let len = items.len();
    let is_chosen = |index: usize| (index * wanted.min(len)) % len < wanted;
    items.into_iter().enumerate().filter(|&(index, _)| is_chosen(index)).map(|(_, item)| item).collect()
}

/// Draws at most `wanted` different positions, about as many from each game. Each is given as its game and the number
/// of plies played.
pub fn sample_positions<'a>(
    games: &[&'a ScoreSheet],
    wanted: usize,
    seed: u64,
) -> Vec<(&'a ScoreSheet, usize)> {
    let games = evenly_spaced(games.iter().copied().filter(|game| !game.moves.is_empty()).collect(), wanted);
    let (mut rng, each) = (generator(seed, 0), wanted.div_ceil(games.len().max(1)));
    let of_game = |game: &'a ScoreSheet| {
        let plies = index::sample(&mut rng, game.moves.len(), each.min(game.moves.len()));
        plies.into_iter().map(move |plies| (game, plies))
    };
    evenly_spaced(games.into_iter().flat_map(of_game).collect(), wanted)
}

pub struct Split<'a, T> {
    pub fitted: Vec<&'a T>,
    pub held_out: Vec<&'a T>,
}

impl<'a, T> Split<'a, T> {
    /// Holds out one game in `every`. Fails with fewer than `fewest` games.
    pub fn games(games: &'a [T], every: usize, fewest: usize) -> Result<Self> {
        ensure!(games.len() >= fewest, "{} games are too few to fit to; give at least {fewest}", games.len());
        let mut split = Self { fitted: Vec::new(), held_out: Vec::new() };
        for (game, nth) in games.iter().zip(1..) {
            if nth % every == 0 { &mut split.held_out } else { &mut split.fitted }.push(game);
        }
        Ok(split)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn even_spacing_keeps_as_many_as_were_asked_for() {
        assert_eq!(evenly_spaced((0..10).collect(), 4), [0, 3, 5, 8]);
        assert_eq!(evenly_spaced(vec![1, 2], 9), [1, 2]);
        assert_eq!(evenly_spaced(Vec::<u8>::new(), 9), [0_u8; 0]);
    }
}
