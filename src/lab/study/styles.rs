//! Games of the playing styles: how the levels of `Human` rank, and how well a level is rated from its games.

use anyhow::Result;

use super::duel::{self, EngineSetup};
use crate::difficulty::AnalyzerPool;
use crate::lab::game::FinishedGame;
use crate::lab::markdown::{percent, table, with_margin};
use crate::lab::rating_accuracy::{MeasuredSide, RatingAccuracy};
use crate::platform::{ModelFile, ProgressSink};
use crate::play::{HumanLevel, Settings, Style};
use crate::policy::Rating;
use crate::record::ScoreSheet;
use crate::review::rating::loss::Filters;
use crate::review::rating::{RatingModel, assessments};
use crate::search::Limits;
use crate::shogi::{Board, Color, Position};

/// Games that the styles play against each other.
#[derive(Clone, Copy, clap::Args)]
pub struct Series {
    /// Games for each row
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=1 << 24))]
    games: u32,
    /// Seeds the players' choices
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(..1 << 32))]
    seed: u64,
    /// The most nodes for a move; a tenth as many judge it
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = clap::value_parser!(u64).range(10..))]
    nodes: u64,
}

impl Series {
    fn styled(self, style: Style, rating: u16) -> EngineSetup {
        let plain = EngineSetup::plain(Limits::nodes(self.nodes));
        EngineSetup { settings: Settings { style, rating: Rating(rating.into()), ..plain.settings }, ..plain }
    }

    /// The losses of those of `side`'s moves that the rating paper's filters keep.
    fn usable_losses(self, analyzers: &AnalyzerPool, game: &ScoreSheet, side: Color) -> Vec<f64> {
        let counts = |plies| plies >= Filters::PAPER.skip_plies && game.mover(plies) == side;
        let assessments = assessments(analyzers, self.nodes / 10, game, counts);
        assessments.iter().filter_map(|assessment| Filters::PAPER.loss(assessment)).collect()
    }

    /// Plays the games from the start, with sides alternating. `measure` is given each and the first player's side.
    fn play<R: Send>(
        self,
        [first, second]: [&EngineSetup; 2],
        progress: &dyn ProgressSink,
        measure: impl Fn(FinishedGame, Color) -> R + Sync,
    ) -> Result<Vec<R>> {
        let sides: Vec<Color> = Color::ALL.into_iter().cycle().take(self.games as usize).collect();
        duel::each(&sides, progress, |duel, &side, nth| {
            let players = if side == Color::Black { [first, second] } else { [second, first] };
            let seed = self.seed.wrapping_shl(32) + nth;
            Ok(measure(duel.play(Position::new(Board::start()), players, seed)?, side))
        })
    }
}

/// Each of `ratings` against the level 400 below it, or if there is none against a search of one ply.
pub fn ladder(ratings: &[u16], series: Series, progress: &dyn ProgressSink) -> Result<String> {
    let row = |&rating: &u16| {
        let (name, opponent) = match rating.checked_sub(400) {
            Some(lower) => (lower.to_string(), series.styled(Style::Human, lower)),
            None => ("One ply".to_owned(), EngineSetup::plain(Limits::depth(1))),
        };
        let players = [&series.styled(Style::Human, rating), &opponent];
        let points = series.play(players, progress, |played, side| played.points(side))?;
        Ok(vec![rating.to_string(), name, percent(&points)])
    };
    Ok(table(["Rating", "Against", "Score, %"], ratings.iter().map(row).collect::<Result<Vec<_>>>()?))
}

/// The positions that the rating paper's filters keep, when a level plays `Entertain` and when it plays its equal.
pub fn entertainment(rating: u16, series: Series, progress: &dyn ProgressSink) -> Result<String> {
    let (person, analyzers) = (series.styled(Style::Human, rating), AnalyzerPool::embedded());
    let measure = |played: FinishedGame, side| {
        let (points, sheet) = (played.points(side), ScoreSheet::from(played.position));
        [series.usable_losses(&analyzers, &sheet, side).len() as f64, sheet.moves.len() as f64, points]
    };
    let row = |(name, opponent): (&str, EngineSetup)| {
        let games = series.play([&person, &opponent], progress, measure)?;
        let [usable, plies, points] =
            [0, 1, 2].map(|nth| games.iter().map(|game| game[nth]).collect::<Vec<_>>());
        Ok(vec![name.to_owned(), with_margin(&usable), with_margin(&plies), percent(&points)])
    };
    let opponents = [("Entertain", series.styled(Style::Entertain, rating)), ("Its equal", person.clone())];
    let rows: Vec<_> = opponents.into_iter().map(row).collect::<Result<_>>()?;
    Ok(table(["Opponent", "Usable positions", "Plies", "Player's score, %"], rows))
}

/// How well `players` levels, evenly spaced, are rated from a few games against `Entertain` and against their equals.
pub fn ranks(players: u16, series: Series, progress: &dyn ProgressSink) -> Result<String> {
    let model = RatingModel::from_embedded(RatingModel::EMBEDDED);
    let analyzers = AnalyzerPool::embedded();
    let of_player = |nth: u16, opponent: Style| {
        let rating = (u32::from(HumanLevel::HIGHEST) * u32::from(nth) / u32::from(players)) as u16;
        let measure = |played: FinishedGame, side| {
            let sheet = ScoreSheet::from(played.position);
            let ([indicators], losses) = (
                model.indicators(&analyzers, &sheet, [side]),
                series.usable_losses(&analyzers, &sheet, side),
            );
            MeasuredSide { rating: rating.into(), indicators, losses }
        };
        let setups = [Style::Human, opponent].map(|style| series.styled(style, rating));
        Series { seed: (series.seed << 16) + u64::from(nth), ..series }.play(
            setups.each_ref(),
            progress,
            measure,
        )
    };
    let section = |(name, opponent): (&str, Style)| {
        let measured: Vec<_> = (1..=players).map(|nth| of_player(nth, opponent)).collect::<Result<_>>()?;
        let rows = RatingAccuracy::of_both_methods(&model, &measured, series.games as usize);
        let rows: Vec<String> = rows.iter().map(RatingAccuracy::to_string).collect();
        Ok(format!("Against {name}:\n{}\n{}\n", RatingAccuracy::HEADING, rows.join("\n")))
    };
    [("Entertain", Style::Entertain), ("their equals", Style::Human)].into_iter().map(section).collect()
}
