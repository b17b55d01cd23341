//! Reviewing a game: every position is searched and measured, errors are confirmed, and the moves are graded.

use rayon::prelude::*;

use super::confirmation::confirm;
use super::findings::{Gambit, Ply, Review};
use super::masterpiece::{GameMeasures, Masterpiece};
use super::plies::PlyJudge;
use super::position_review::PositionReview;
use super::rating::RatingModel;
use super::{highlights, names};
use crate::book::Book;
use crate::difficulty::{AnalyzerPool, ErrorModel, INACCURACY, ResignModel, Trends};
use crate::eval::EvalModel;
use crate::platform::{ModelFile, ProgressSink};
use crate::play::trap_in;
use crate::policy::Rating;
use crate::record::game::EVENT;
use crate::record::{Game, ScoreSheet};
use crate::search::Limits;
use crate::shogi::{ByColor, Color, Position};
use crate::stats::Means;

pub struct ReviewModels {
    /// None for the embedded ones.
    pub weights: Option<EvalModel>,
    pub masterpiece: Masterpiece,
    pub resignation: ResignModel,
    pub rating: RatingModel,
    pub errors: ErrorModel,
}

impl ReviewModels {
    pub fn embedded() -> Self {
        Self {
            weights: None,
            masterpiece: Masterpiece::from_embedded(Masterpiece::EMBEDDED),
            resignation: ResignModel::from_embedded(ResignModel::EMBEDDED),
            rating: RatingModel::from_embedded(RatingModel::EMBEDDED),
            errors: ErrorModel::from_embedded(ErrorModel::EMBEDDED),
        }
    }
}

pub struct Reviewer {
    nodes: u64,
    analyzers: AnalyzerPool,
    /// Ratings were fitted to what moves lose by the embedded weights, so other weights leave that to these.
    rating_analyzers: Option<AnalyzerPool>,
    pub models: ReviewModels,
    /// The error model needs ratings on Shogi Club 24's scale. This gives them if the other rating model does not.
    usual_rating: Option<RatingModel>,
    /// Both players' level. With none, each one's is estimated from the game.
    level: Option<Rating>,
}

impl Reviewer {
    pub const USUAL_NODES: u64 = Masterpiece::EMBEDDED_NODES;

    pub fn new(nodes: u64, models: ReviewModels, level: Option<Rating>) -> Self {
        let usual_rating =
            Some(RatingModel::from_embedded(RatingModel::EMBEDDED)).filter(|usual| *usual != models.rating);
        let analyzers = models.weights.clone().map_or_else(AnalyzerPool::embedded, AnalyzerPool::new);
        let rating_analyzers = models.weights.is_some().then(AnalyzerPool::embedded);
        Self { nodes, analyzers, rating_analyzers, models, usual_rating, level }
    }

    fn indicators(&self, model: &RatingModel, game: &ScoreSheet) -> [Means; 2] {
        model.indicators(self.rating_analyzers.as_ref().unwrap_or(&self.analyzers), game, Color::ALL)
    }

    fn levels(&self, game: &ScoreSheet, indicators: &ByColor<Means>) -> ByColor<Rating> {
        if let Some(level) = self.level {
            return ByColor([level; 2]);
        }
        let (model, indicators) = match &self.usual_rating {
            Some(usual) => (usual, self.indicators(usual, game)),
            None => (&self.models.rating, indicators.0.clone()),
        };
        ByColor(
            indicators.map(|own| Rating(model.estimate(&[own]).rating.min(Rating::HIGHEST.into()).into())),
        )
    }

    /// The trap that `ply` sets, if it is a gambit. `reply` is the next ply, and `level` the opponent's.
    fn gambit(
        &self,
        position: &Position,
        before: &PositionReview,
        ply: &Ply,
        reply: Option<&Ply>,
        level: Rating,
    ) -> Option<Gambit> {
        // This spares most moves the searches.
        if ply.grade.is_blamed() || reply.is_some_and(|reply| reply.expected_loss < INACCURACY) {
            return None;
        }
        let trap = self.analyzers.with(|analyzer| {
            analyzer.clear_for(Limits::nodes(self.nodes));
            trap_in(analyzer, &self.models.errors, position, &before.line, ply.mv, level, 3 * self.nodes)
        })?;
        // A bait that was taken and did no harm was none.
        let is_false = reply.is_some_and(|reply| reply.mv == trap.reply && !reply.grade.is_blamed());
        let (score, worked) =
            (trap.score.for_side(Color::Black, ply.side), reply.map(|reply| reply.grade.is_blamed()));
        (!is_false).then_some(Gambit { reply: trap.reply, score, worked })
    }

    fn positions(
        &self,
        game: &ScoreSheet,
        levels: ByColor<Rating>,
        progress: &dyn ProgressSink,
    ) -> Vec<PositionReview> {
        let count = game.moves.len() + 1;
        progress.begin(count, "positions");
        let review = |position: &mut Position, plies| {
            let (position, played) = (position.seek(&game.moves, plies), game.moves.get(plies).copied());
            let level = levels[position.board().side_to_move()];
            self.analyzers
                .with(|analyzer| PositionReview::quick(analyzer, position, played, level, self.nodes))
        };
        let mut positions: Vec<_> = (0..count)
            .into_par_iter()
            .map_init(|| game.position(0), review)
            .inspect(|_| progress.advance())
            .collect();
        confirm(game, &mut positions, &self.analyzers, self.nodes, progress);
        positions
    }

    fn plies(
        &self,
        game: &ScoreSheet,
        positions: &[PositionReview],
        trends: &Trends,
        levels: ByColor<Rating>,
    ) -> Vec<Ply> {
        let ReviewModels { errors, resignation, .. } = &self.models;
        let mut judge = PlyJudge { positions, trends, errors, resignation, book: Book::embedded() };
        let mut plies: Vec<Ply> =
            game.moves.iter().zip(1..).map(|(&mv, number)| judge.ply(number, mv)).collect();
        let gambit = |position: &mut Position, (nth, ply): (usize, &Ply)| {
            self.gambit(
                position.seek(&game.moves, nth),
                &positions[nth],
                ply,
                plies.get(nth + 1),
                levels[!ply.side],
            )
        };
        let gambits: Vec<_> = plies.par_iter().enumerate().map_init(|| game.position(0), gambit).collect();
        plies.iter_mut().zip(gambits).for_each(|(ply, gambit)| ply.gambit = gambit);
        plies
    }

    pub fn review(&self, game: &Game, progress: &dyn ProgressSink) -> Review {
        let sheet = ScoreSheet::from(game);
        let indicators = ByColor(self.indicators(&self.models.rating, &sheet));
        let levels = self.levels(&sheet, &indicators);
        let positions = self.positions(&sheet, levels, progress);
        let (observations, reports): (Vec<_>, Vec<_>) =
            positions.iter().map(|position| (position.observation, &position.report)).unzip();
        let trends = Trends::of(&observations);
        let cuts = GameMeasures::of_cuts(&observations, &reports, &sheet.moves, Masterpiece::CUTS);
        let plies = self.plies(&sheet, &positions, &trends, levels);
        let rating = |side| self.models.rating.estimate(std::slice::from_ref(&indicators[side]));
        Review {
            black: game.names[Color::Black].clone(),
            white: game.names[Color::White].clone(),
            event: game.header(EVENT).map(str::to_owned),
            start: game.start.to_string(),
            ending: game.ending(),
            winner: game.winner(),
            handicap: names::handicap(&game.start),
            opening: names::opening(&sheet),
            black_castle: names::castle(&sheet, Color::Black),
            white_castle: names::castle(&sheet, Color::White),
            nodes: self.nodes,
            correlation: trends.correlation(),
            correlation_raw: trends.raw_correlation(),
            rms_speed: trends.rms_speed(),
            masterpiece: self.models.masterpiece.probability(&cuts),
            percentile: self.models.masterpiece.percentile(&cuts[0]),
            hardest: highlights::hardest(&trends),
            costliest: highlights::costliest(&plies),
            master_resigns: highlights::master_resigns(&plies, game.winner()),
            black_rating: rating(Color::Black),
            white_rating: rating(Color::White),
            black_level: levels[Color::Black],
            white_level: levels[Color::White],
            plies,
            indicators,
        }
    }
}
