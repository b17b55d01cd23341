//! How strong a review takes each player to be. A player has one level in all the games that are reviewed together.

use std::collections::BTreeMap;

use super::rating::{Estimate, RatingModel};
use crate::difficulty::AnalyzerPool;
use crate::platform::{ModelFile, ProgressSink};
use crate::policy::Rating;
use crate::record::ScoreSheet;
use crate::shogi::{ByColor, Color};
use crate::stats::Means;

#[derive(Clone, Debug)]
pub struct Standing {
    /// From all of the player's games.
    pub rank: Estimate,
    /// On Shogi Club 24's scale, which the error model needs.
    pub level: Rating,
    /// Whether the level is sure enough to be quoted.
    pub is_known: bool,
}

/// One side of one game.
#[derive(Clone, Debug)]
pub struct Participant {
    pub standing: Standing,
    /// Of this game alone.
    pub indicators: Means,
}

pub struct Roster {
    /// The user's model, and after it the usual one if that is another.
    models: Vec<RatingModel>,
    /// Ratings are fitted to what moves lose by the embedded weights, whichever weights grade the moves.
    analyzers: AnalyzerPool,
    /// Everyone's level, if the user knows it.
    level: Option<Rating>,
    by_name: BTreeMap<String, Standing>,
}

/// A game between two of one name is no one's in particular.
fn name(game: &ScoreSheet, side: Color) -> Option<&String> {
    game.names[side].as_ref().filter(|_| game.names[side] != game.names[!side])
}

impl Roster {
    pub fn new(model: RatingModel, level: Option<Rating>) -> Self {
        let usual = Some(RatingModel::from_embedded(RatingModel::EMBEDDED));
        let usual = usual.filter(|usual| level.is_none() && *usual != model);
        let models = [model].into_iter().chain(usual).collect();
        Self { models, analyzers: AnalyzerPool::embedded(), level, by_name: BTreeMap::new() }
    }

    /// `games` has each model's indicators, for each game.
    fn standing(&self, games: &[&Vec<Means>]) -> Standing {
        let estimate = |nth: usize| {
            self.models[nth].estimate(&games.iter().map(|game| game[nth].clone()).collect::<Vec<_>>())
        };
        let (rank, usual) = (estimate(0), estimate(self.models.len() - 1));
        let level = self.level.unwrap_or(Rating(usual.rating.min(Rating::HIGHEST.into()).into()));
        Standing { is_known: self.level.is_some() || !rank.is_withheld(), rank, level }
    }

    /// Rates the players of `games`. One who has been entered before keeps that standing.
    pub fn enter(&mut self, games: &[ScoreSheet], progress: &dyn ProgressSink) -> Vec<ByColor<Participant>> {
        progress.begin(games.len(), "games to rate");
        let measure = |game| {
            let of_model = |model: &RatingModel| ByColor(model.indicators(&self.analyzers, game, Color::ALL));
            let by_model: Vec<_> = self.models.iter().map(of_model).collect();
            progress.advance();
            ByColor::from_fn(|side| by_model.iter().map(|both| both[side].clone()).collect::<Vec<_>>())
        };
        let measured: Vec<_> = games.iter().map(measure).collect();
        let mut by_player = BTreeMap::<&String, Vec<_>>::new();
        for ((game, both), side) in
            games.iter().zip(&measured).flat_map(|it| Color::ALL.map(|side| (it, side)))
        {
            if let Some(name) = name(game, side) {
                by_player.entry(name).or_default().push(&both[side]);
            }
        }
        for (name, games) in by_player {
            let standing = self.standing(&games);
            self.by_name.entry(name.clone()).or_insert(standing);
        }
        let participant = |game, own: &Vec<Means>, side| Participant {
            standing: name(game, side)
                .map_or_else(|| self.standing(&[own]), |name| self.by_name[name].clone()),
            indicators: own[0].clone(),
        };
        let both =
            |(game, both): (_, &ByColor<_>)| ByColor::from_fn(|side| participant(game, &both[side], side));
        games.iter().zip(&measured).map(both).collect()
    }
}
