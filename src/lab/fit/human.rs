//! Fitting the move model that is conditioned on rating.

use std::fmt;

use anyhow::{Result, ensure};
use rayon::prelude::*;
use serde::Serialize;

use super::softmax::{self, RatedGame, rank};
use crate::lab::ProgressSink;
use crate::lab::rated_players::{BANDS, RatedSide, band_name, people};
use crate::lab::sampling::evenly_spaced;
use crate::policy::{HumanModel, PositionFeatures};
use crate::record::ScoreSheet;
use crate::shogi::ByColor;
use crate::stats::Proportion;

pub const USUAL_EPOCHS: u16 = 2;
/// No more of one player's games are learned from, so that a few regulars do not stand for their ratings.
const GAMES_FOR_EACH: usize = 60;
/// So many of every ten players are held out, to fit and test the models that are built on this one.
const HELD_OUT_IN_TEN: u32 = 2;

#[derive(Serialize)]
pub struct HumanFigures {
    pub fitted_players: usize,
    pub held_out_players: usize,
    /// For each band, how often the model's first move is the one that a held-out player made.
    pub first: Vec<Proportion>,
}

/// How many of a player's moves the model ranks first, and how many moves there are.
fn hits(model: &HumanModel, rated: &RatedSide) -> (u64, u64) {
    let mut counts = (0, 0);
    rated.game.replay(|position, mv| {
        if position.board().side_to_move() == rated.side {
            let features = PositionFeatures::of(position);
            let (candidates, played) = features.of_moves_with(mv);
            let logits: Vec<f64> = candidates
                .iter()
                .map(|candidate| model.logit(&features, candidate).at(rated.rating))
                .collect();
            counts = (counts.0 + u64::from(rank(&logits, played) == 1), counts.1 + 1);
        }
    });
    counts
}

fn rated_game<'a>(rated: &RatedSide<'a>) -> RatedGame<'a> {
    (rated.game, ByColor::from_fn(|side| (side == rated.side).then_some(rated.rating.skill() as f32)))
}

pub fn fit(
    games: &[ScoreSheet],
    epochs: u16,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Result<(HumanModel, HumanFigures)> {
    let (held_out, fitted): (Vec<_>, Vec<_>) = people(games)
        .into_iter()
        .partition(|(name, _)| crc32fast::hash(name.as_bytes()) % 10 < HELD_OUT_IN_TEN);
    ensure!(fitted.len() >= 10, "{} rated players are too few to fit to; give at least 10", fitted.len());
    let chosen: Vec<Vec<RatedSide>> =
        fitted.iter().map(|(_, sides)| evenly_spaced(sides.clone(), GAMES_FOR_EACH)).collect();
    let [common, slope] =
        softmax::fit(chosen.iter().flatten().map(rated_game).collect(), epochs.into(), seed, progress)?;
    let model =
        HumanModel::new([common, slope, super::skill::fit(&chosen)], fitted.iter().map(|(name, _)| *name));

    // One game for each player, so that the cases are independent.
    let results: Vec<_> =
        held_out.par_iter().map(|(_, sides)| (sides[0].band(), hits(&model, &sides[0]))).collect();
    let of_band =
        |band| Proportion::of_groups(results.iter().filter(|found| found.0 == band).map(|found| found.1));
    let first = (0..BANDS).map(of_band).collect();
    Ok((model, HumanFigures { fitted_players: fitted.len(), held_out_players: held_out.len(), first }))
}

impl fmt::Display for HumanFigures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (fitted, held_out) = (self.fitted_players, self.held_out_players);
        write!(f, "Fitted to {fitted} players. ")?;
        writeln!(f, "Its first move is that of {held_out} others, in one game each:")?;
        let mut bands = self.first.iter().enumerate().filter(|(_, first)| first.cases > 0);
        bands.try_for_each(|(band, first)| {
            writeln!(f, "{:>14}  {first} of {} moves", band_name(band), first.cases)
        })
    }
}
