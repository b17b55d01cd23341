//! Fitting the move model that is conditioned on rating.

use std::collections::BTreeMap;
use std::fmt;

use anyhow::{Result, ensure};
use rayon::prelude::*;
use serde::Serialize;

use super::Watcher;
use super::softmax::{self, Lesson, place};
use crate::policy::{HumanModel, Rating, Scene};
use crate::record::ScoreSheet;
use crate::shogi::{ByColor, Color};
use crate::stats::Proportion;

pub const USUAL_EPOCHS: u16 = 2;
/// The width of a band of ratings, and the number of bands. The last has all that is higher.
const BAND: f64 = 400.0;
pub const BANDS: usize = 7;
/// No more of one player's games are learned from, so that a few regulars do not stand for their ratings.
const GAMES_FOR_EACH: usize = 60;
/// Of every ten players, so many are held out, to fit and judge what is built on this model.
const HELD_OUT_IN_TEN: u32 = 2;

/// One side of a game, played by someone whose rating the record gives.
#[derive(Clone, Copy)]
pub struct Seat<'a> {
    pub game: &'a ScoreSheet,
    pub side: Color,
    pub rating: Rating,
}

impl Seat<'_> {
    pub fn band(&self) -> usize {
        ((self.rating.0 / BAND) as usize).min(BANDS - 1)
    }
}

pub fn band_name(band: usize) -> String {
    let low = band as f64 * BAND;
    if band + 1 == BANDS { format!("{low} and over") } else { format!("{low} to {}", low + BAND - 1.0) }
}

/// Each rated person's games, in the order given. A name that is in more than a tenth of over a thousand games is
/// a program's.
pub fn people(games: &[ScoreSheet]) -> BTreeMap<&str, Vec<Seat<'_>>> {
    let mut people = BTreeMap::<&str, Vec<Seat>>::new();
    for (game, side) in games.iter().flat_map(|game| Color::ALL.map(|side| (game, side))) {
        if let (Some(name), Some(rating)) = (&game.names[side], game.ratings[side]) {
            people.entry(name).or_default().push(Seat { game, side, rating: Rating(rating) });
        }
    }
    people.retain(|_, seats| seats.len() <= (games.len() / 10).max(100));
    people
}

#[derive(Serialize)]
pub struct Findings {
    pub fitted_players: usize,
    pub held_out_players: usize,
    /// For each band, how often the model's first move is the one that a held-out player made.
    pub first: Vec<Proportion>,
}

/// The moves that the model puts first, and all the moves.
fn hits(model: &HumanModel, seat: &Seat) -> (u64, u64) {
    let mut counts = (0, 0);
    seat.game.replay(|position, mv| {
        if position.board().side_to_move() == seat.side {
            let scene = Scene::of(position);
            let (acts, played) = scene.acts_with(mv);
            let logits: Vec<f64> = acts.iter().map(|act| model.appeal(&scene, act).at(seat.rating)).collect();
            counts = (counts.0 + u64::from(place(&logits, played) == 1), counts.1 + 1);
        }
    });
    counts
}

fn lesson<'a>(seat: &Seat<'a>) -> Lesson<'a> {
    (seat.game, ByColor::from_fn(|side| (side == seat.side).then_some(seat.rating.skill() as f32)))
}

pub fn fit(
    games: &[ScoreSheet],
    epochs: u16,
    seed: u64,
    watcher: &dyn Watcher,
) -> Result<(HumanModel, Findings)> {
    let (held_out, fitted): (Vec<_>, Vec<_>) = people(games)
        .into_iter()
        .partition(|(name, _)| crc32fast::hash(name.as_bytes()) % 10 < HELD_OUT_IN_TEN);
    ensure!(fitted.len() >= 10, "{} rated players are too few to fit to; give at least 10", fitted.len());
    let chosen: Vec<Vec<Seat>> =
        fitted.iter().map(|(_, seats)| super::spread(seats.clone(), GAMES_FOR_EACH)).collect();
    let [common, slope] =
        softmax::fit(chosen.iter().flatten().map(lesson).collect(), epochs.into(), seed, watcher)?;
    let model =
        HumanModel::new([common, slope, super::tells::fit(&chosen)], fitted.iter().map(|(name, _)| *name));

    // One game for each player, so that the cases are independent.
    let judged: Vec<_> =
        held_out.par_iter().map(|(_, seats)| (seats[0].band(), hits(&model, &seats[0]))).collect();
    let of_band =
        |band| Proportion::of_groups(judged.iter().filter(|found| found.0 == band).map(|found| found.1));
    let first = (0..BANDS).map(of_band).collect();
    Ok((model, Findings { fitted_players: fitted.len(), held_out_players: held_out.len(), first }))
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (fitted, held_out) = (self.fitted_players, self.held_out_players);
        writeln!(
            f,
            "Fitted to {fitted} players. Its first move is that of {held_out} others, in one game each:"
        )?;
        let mut bands = self.first.iter().enumerate().filter(|(_, first)| first.cases > 0);
        bands.try_for_each(|(band, first)| {
            writeln!(f, "{:>14}  {first} of {} moves", band_name(band), first.cases)
        })
    }
}
