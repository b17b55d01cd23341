//! Reviewing a game: every position is searched and measured, errors are confirmed, and the moves are graded.

use rayon::prelude::*;

use super::alternatives::Alternatives;
use super::confirmation::confirm;
use super::explanation::mates_by_checks;
use super::findings::{Gambit, Ply, Review};
use super::masterpiece::{GameMeasures, Masterpiece};
use super::plies::PlyJudge;
use super::position_review::PositionReview;
use super::rating::RatingModel;
use super::reasons::{ErrorReason, Trial};
use super::standing::Participant;
use super::{highlights, names};
use crate::book::Book;
use crate::difficulty::{AnalyzerPool, ErrorModel, INACCURACY, MoveLoss, ResignModel, Trends};
use crate::eval::EvalModel;
use crate::platform::{ModelFile, ProgressSink};
use crate::play::trap_in;
use crate::policy::Rating;
use crate::record::game::EVENT;
use crate::record::{Game, ScoreSheet};
use crate::search::Limits;
use crate::shogi::{ByColor, Color, Position};

/// Professionals are seldom rated lower from one game, and few others as high.
const LEAST_MASTER: Rating = Rating(2200.0);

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
    pub models: ReviewModels,
    /// A game can be a masterpiece only if its players have this level on average.
    least_master: Rating,
}

impl Reviewer {
    pub const USUAL_NODES: u64 = Masterpiece::EMBEDDED_NODES;

    pub fn new(nodes: u64, models: ReviewModels) -> Self {
        let analyzers = models.weights.clone().map_or_else(AnalyzerPool::embedded, AnalyzerPool::new);
        // A user's own model ranks a game among whichever games they chose.
        let is_professional = models.masterpiece == Masterpiece::from_embedded(Masterpiece::EMBEDDED);
        Self {
            nodes,
            analyzers,
            models,
            least_master: if is_professional { LEAST_MASTER } else { Rating(0.0) },
        }
    }

    /// Why an error is one, and what every other move would have lost.
    fn study(
        &self,
        position: &Position,
        ply: &Ply,
        previous: Option<&Ply>,
    ) -> Option<(ErrorReason, Option<Alternatives>)> {
        let refutation = &[&[ply.mv], ply.refutation.as_deref().filter(|_| ply.grade.is_error())?].concat();
        let [before, after] = [ply.best_score, ply.score].map(|score| score.for_side(ply.side, Color::Black));
        let (better, loss, nodes) = (&ply.best_line, MoveLoss { before, after }, self.nodes);
        self.analyzers.with(|analyzer| {
            let all = ply.alternatives.clone().map(|some| some.completed(analyzer, position, ply.mv, nodes));
            let trial = &mut Trial { analyzer, position, refutation, better, loss, nodes };
            Some((
                mates_by_checks(ply, previous).into_iter().next().unwrap_or_else(|| ErrorReason::find(trial)),
                all,
            ))
        })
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
        let examine = |position: &mut Position, (nth, ply): (usize, &Ply)| {
            let position = position.seek(&game.moves, nth);
            let gambit = self.gambit(position, &positions[nth], ply, plies.get(nth + 1), levels[!ply.side]);
            (gambit, self.study(position, ply, plies[..nth].last()))
        };
        let found: Vec<_> = plies.par_iter().enumerate().map_init(|| game.position(0), examine).collect();
        for (ply, (gambit, study)) in plies.iter_mut().zip(found) {
            let (reason, alternatives) = study.unzip();
            (ply.gambit, ply.reason, ply.alternatives) = (gambit, reason, alternatives.flatten());
        }
        plies
    }

    pub fn review(&self, game: &Game, players: ByColor<Participant>, progress: &dyn ProgressSink) -> Review {
        let (sheet, levels) = (ScoreSheet::from(game), ByColor::from_fn(|side| players[side].standing.level));
        let positions = self.positions(&sheet, levels, progress);
        let (observations, reports): (Vec<_>, Vec<_>) =
            positions.iter().map(|position| (position.observation, &position.report)).unzip();
        let trends = Trends::of(&observations);
        let cuts = GameMeasures::of_cuts(&observations, &reports, &sheet.moves, Masterpiece::CUTS);
        let plies = self.plies(&sheet, &positions, &trends, levels);
        let rating = |side| self.models.rating.estimate(std::slice::from_ref(&players[side].indicators));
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
            masterpiece: self
                .models
                .masterpiece
                .probability(&cuts)
                .filter(|_| f64::midpoint(levels.0[0].0, levels.0[1].0) >= self.least_master.0),
            percentile: self.models.masterpiece.percentile(&cuts[0]),
            hardest: highlights::hardest(&trends),
            costliest: highlights::costliest(&plies),
            master_resigns: highlights::master_resigns(&plies, game.winner()),
            black_rating: rating(Color::Black),
            white_rating: rating(Color::White),
            black_level: levels[Color::Black],
            white_level: levels[Color::White],
            plies,
            first_number: game.first_number as usize,
            players,
        }
    }
}
