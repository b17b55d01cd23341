//! From the positions before and after each move to what a review says of it.

use super::alternatives::Alternatives;
use super::confirmation::is_confirmed;
use super::findings::Ply;
use super::grade::Grade;
use super::position_review::PositionReview;
use crate::book::Book;
use crate::difficulty::{Counters, ErrorEvidence, ErrorModel, Losses, Momentum, ResignModel, Trends};
use crate::eval::{Progress, Score};
use crate::search::WindowCount;
use crate::shogi::{Color, Move};

pub struct PlyJudge<'a> {
    pub positions: &'a [PositionReview],
    pub trends: &'a Trends,
    pub errors: &'a ErrorModel,
    pub resignation: &'a ResignModel,
    pub book: Book,
}

/// What people of the mover's level do in a position: the likely moves, and then all the rest as one.
struct Peers {
    likely: Vec<Move>,
    by_move: Vec<(f64, Losses)>,
}

impl Peers {
    fn of(&self, mv: Move) -> (f64, Losses) {
        self.likely.iter().position(|&likely| likely == mv).map(|nth| self.by_move[nth]).unwrap_or_default()
    }

    /// The share that play about as well as the best move. The model has seen only a quick search, so it may think well
    /// of a move that is `refuted`.
    fn find_rate(&self, refuted: Option<Move>) -> f64 {
        let (chance, losses) = refuted.map(|mv| self.of(mv)).unwrap_or_default();
        (1.0 - Losses::mean(&self.by_move).inaccuracy - chance * (1.0 - losses.inaccuracy)).max(0.0)
    }
}

impl PlyJudge<'_> {
    /// For the mover, after `plies` moves.
    fn momentum(&self, plies: usize) -> Option<Momentum> {
        let turns = self.positions[..=plies].iter().rev().step_by(2).take(Momentum::POSITIONS).rev();
        Momentum::of(&turns.map(|turn| turn.observation).collect::<Vec<_>>(), self.positions[plies].mover)
    }

    fn resign_probability(&self, plies: usize) -> f64 {
        let position = &self.positions[plies];
        let mut evidence = position.resigning;
        evidence.momentum = self.momentum(plies);
        let is_behind = position.report.best().score <= Score::ZERO;
        self.resignation.probability_with(evidence, if is_behind { &position.counts } else { &[] })
    }

    fn peers(&self, plies: usize) -> Peers {
        let Some(evidence) = self.positions[plies].evidence.clone() else {
            return Peers { likely: Vec::new(), by_move: Vec::new() };
        };
        let evidence = ErrorEvidence { momentum: self.momentum(plies), ..evidence };
        let likely = evidence.likely.iter().map(|likely| likely.mv).collect();
        Peers { likely, by_move: self.errors.by_move(&evidence, Counters::Both) }
    }

    fn grade(&mut self, before: &PositionReview, after: &PositionReview, mv: Move) -> Grade {
        // Every error is confirmed, so this can only spare an inaccuracy.
        let is_spared = !is_confirmed(before, after) && before.is_defended();
        let worst = if is_spared { Grade::Good } else { Grade::Blunder };
        let grade =
            if before.best() == Some(mv) { Grade::Best } else { Grade::of(before.loss(after)).min(worst) };
        let book_moves = self.book.moves(&before.board).unwrap_or_default();
        if !grade.is_error() && book_moves.iter().any(|entry| entry.mv == mv) { Grade::Book } else { grade }
    }

    /// Plies are numbered from 1.
    pub fn ply(&mut self, number: usize, mv: Move) -> Ply {
        let (before, after, trends) = (&self.positions[number - 1], &self.positions[number], self.trends);
        let (loss, grade) = (before.loss(after), self.grade(before, after, mv));
        let peers = self.peers(number - 1);
        let alternatives = Alternatives::of(before, |mv| peers.of(mv).0).filter(|_| grade.is_error());
        let missed = before.mate.as_ref().filter(|mate| mate.is_missed);
        let allowed = after.mate.as_ref().filter(|_| grade.is_blamed());
        let leaf_score = after.report.leaf_score(after.mover).for_side(Color::Black, after.mover);
        let window = WindowCount::deepest(&after.counts);
        Ply {
            number,
            side: before.mover,
            mv,
            grade,
            best: before.best(),
            best_line: before.line.moves.clone(),
            best_score: before.line.score.for_side(Color::Black, before.mover),
            loss: loss.points(),
            win_rate_loss: loss.win_rate(),
            refutation: grade
                .is_blamed()
                .then(|| allowed.map_or(&after.line.moves, |mate| &mate.line).clone()),
            reason: None,
            easier_line: alternatives.as_ref().and_then(Alternatives::easier).map(<[Move]>::to_vec),
            find_rate: peers.find_rate(grade.is_error().then_some(mv)),
            expected_loss: Losses::mean(&peers.by_move).next,
            threatens_mate: after.is_threatened,
            allows_mate: allowed.is_some(),
            missed_mate: missed.map(|mate| mate.line.clone()),
            missed_mate_length: missed.and_then(|mate| mate.printed_length),
            gambit: None,
            score: after.line.score.for_side(Color::Black, after.mover),
            leaf_score,
            leaf_ratio: leaf_score.win_rate(),
            stability: after.report.stability.deviation(),
            filtered_score: trends.root[number].value,
            filtered_leaf_score: trends.leaf[number].value,
            velocity: trends.root[number].velocity,
            acceleration: trends.root[number].acceleration,
            local_correlation: trends.local_correlation(number),
            window_nodes: window.nodes,
            window_depth: window.depth,
            branching: window.branching(),
            resign_probability: self.resign_probability(number),
            progress: Progress::of(&before.board),
            alternatives,
            line: after.line.clone(),
            nodes: after.nodes,
        }
    }
}
