//! What a review learns of one position: first by a quick search, and where a move seems to be an error by a deep one.

use super::mates::{ForcedMate, is_threatened};
use crate::difficulty::{
    Analyzer, Budget, ErrorEvidence, INACCURACY, LikelyMove, MoveLoss, Observation, ResignEvidence,
};
use crate::eval::Score;
use crate::policy::Rating;
use crate::search::{Control, Limits, Line, Report, Request, Window, WindowCount};
use crate::shogi::{Board, Color, Move, Position};

/// How many moves are scored for "try again" besides the likely ones.
const UNLIKELY_MOVES: usize = 3;
/// The nodes for scoring the likely moves and the unlikely ones, as shares of the deep search's.
const LIKELY_SHARE: f64 = 0.3;
const UNLIKELY_SHARE: f64 = 0.15;

/// The other moves that a player might have tried. Scores are the mover's.
#[derive(Clone, Debug, Default)]
pub struct OtherMoves {
    pub lines: Vec<Line>,
    /// No move that has no line scores better than this.
    pub ceiling: Option<Score>,
}

pub struct PositionReview {
    /// Not the whole position, whose history would make a review's memory grow as the square of its length.
    pub board: Board,
    pub mover: Color,
    /// The move that was played from it.
    pub played: Option<Move>,
    /// The quick search, which all the measures go by.
    pub report: Report,
    pub observation: Observation,
    /// Of a window search for the side that is behind, by depth.
    pub counts: Vec<WindowCount>,
    pub resigning: ResignEvidence,
    /// None after the last move.
    pub evidence: Option<ErrorEvidence>,
    pub mate: Option<ForcedMate>,
    pub is_threatened: bool,
    /// The best that is known, and the nodes of the search that found it.
    pub line: Line,
    pub nodes: u64,
    /// Whether a deep search, a proof or the rules stand behind `line`.
    pub is_sure: bool,
    is_deep: bool,
    pub scored_moves: Option<OtherMoves>,
}

impl PositionReview {
    /// `rating` is the mover's.
    pub fn quick(
        analyzer: &mut Analyzer,
        position: &Position,
        played: Option<Move>,
        rating: Rating,
        nodes: u64,
    ) -> Self {
        let (board, limits) = (position.board(), Limits::nodes(nodes));
        let (report, evidence) = match played {
            Some(_) => ErrorEvidence::with_analysis(analyzer, position, limits, rating),
            None => (analyzer.analyze(position, limits), None),
        };
        let side_behind = if report.best().score > Score::ZERO { Window::BELOW } else { Window::ABOVE };
        let mut review = Self {
            mover: board.side_to_move(),
            played,
            observation: report.observation(board),
            counts: analyzer.counts(position, report.a_ply_deeper(nodes), side_behind),
            resigning: ResignEvidence::new(analyzer, position, &report),
            evidence,
            mate: ForcedMate::find(board, played, nodes / 2),
            is_threatened: is_threatened(board, nodes / 2),
            line: report.best().clone(),
            nodes: report.nodes,
            is_sure: report.best().moves.is_empty(),
            is_deep: false,
            scored_moves: None,
            report,
            board: board.clone(),
        };
        review.heed_mate();
        review
    }

    /// Lets a proved mate stand for the line of a search that did not see one.
    fn heed_mate(&mut self) {
        let Some(mate) = self.mate.as_ref().filter(|_| !self.line.moves.is_empty()) else { return };
        if !self.line.score.is_win() {
            self.line =
                Line { moves: mate.line.clone(), score: Score::mate_in(mate.line.len()), ..self.line };
        }
        self.is_sure = true;
    }

    /// Searches with `nodes`, unless that has been done, and then perhaps scores the other moves.
    pub fn deepen(&mut self, analyzer: &mut Analyzer, position: &Position, nodes: u64, scores_moves: bool) {
        let request = Request { proves_mates: true, ..Request::new(position, Limits::nodes(nodes)) };
        if std::mem::replace(&mut self.is_deep, true) {
            analyzer.clear_for(request.limits);
        } else {
            let line = analyzer.search(&request, &mut |_| {}).lines.swap_remove(0);
            (self.line, self.nodes, self.is_sure) = (line, nodes, true);
            self.heed_mate();
        }
        if scores_moves {
            self.scored_moves = Some(self.score_moves(analyzer, position));
        }
    }

    fn score_moves(&self, analyzer: &mut Analyzer, position: &Position) -> OtherMoves {
        let is_likely =
            |mv: &Move| self.evidence.iter().flat_map(|it| &it.likely).any(|likely| likely.mv == *mv);
        let mut others = self.board.legal_moves();
        others.retain(|&mv| Some(mv) != self.played && Some(mv) != self.best());
        let (likely, unlikely): (Vec<Move>, Vec<Move>) = others.into_iter().partition(is_likely);

        let control = Control::default();
        let mut search = |candidates: &[Move], lines: usize, share: f64| {
            let (lines, request) = (lines.min(candidates.len()), Request::new(position, Limits::default()));
            let mut budget = Budget::of((share * self.nodes as f64) as u64, analyzer, &control);
            let report = (lines > 0).then(|| budget.search(&Request { candidates, lines, ..request }));
            report.flatten().map(|report| report.lines).unwrap_or_default()
        };
        let (mut lines, rest) =
            (search(&likely, likely.len(), LIKELY_SHARE), search(&unlikely, UNLIKELY_MOVES, UNLIKELY_SHARE));
        let ceiling = rest.last().map(|line| line.score).filter(|_| lines.len() == likely.len());
        lines.extend(rest);
        OtherMoves { lines, ceiling }
    }

    pub fn best(&self) -> Option<Move> {
        self.line.moves.first().copied()
    }

    /// Whether the played move scored about as well as any in the search of the likely moves, which is a second opinion.
    pub fn is_defended(&self) -> bool {
        let likely = || self.evidence.iter().flat_map(|evidence| &evidence.likely);
        let rate = |likely: &LikelyMove| likely.scores[2].win_rate();
        let played = likely().find(|likely| Some(likely.mv) == self.played);
        played.is_some_and(|played| likely().all(|other| rate(other) - rate(played) < INACCURACY / 2.0))
    }

    /// What the move that led to `after` lost. One that may keep a mate is blameless.
    pub fn loss(&self, after: &Self) -> MoveLoss {
        let blamed = self.played.filter(|_| self.mate.as_ref().is_none_or(|mate| mate.is_missed));
        let nothing = MoveLoss { before: self.line.score, after: self.line.score };
        blamed.map_or(nothing, |mv| MoveLoss::of(&self.line, mv, || after.line.score)).capped().without_gain()
    }
}
