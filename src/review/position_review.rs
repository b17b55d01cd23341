//! What a review learns of one position: first by a quick search, and where a move seems to be an error by a deep one.

use super::mates::{ForcedMate, is_threatened};
use crate::difficulty::{
    Analysis, Analyzer, Budget, ErrorEvidence, INACCURACY, LikelyMove, Observation, ResignEvidence,
};
use crate::eval::Score;
use crate::policy::Rating;
use crate::search::{Control, Limits, Line, Request, Window, WindowCount};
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
    pub analysis: Analysis,
    pub observation: Observation,
    pub window: WindowCount,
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
    pub scored_moves: Option<OtherMoves>,
}

impl PositionReview {
    /// `rating` is the mover's, and `nodes` the analyzer's.
    pub fn quick(
        analyzer: &mut Analyzer,
        position: &Position,
        played: Option<Move>,
        rating: Rating,
        nodes: u64,
    ) -> Self {
        let (board, analysis) = (position.board(), analyzer.analyze(position));
        let evidence = played.and_then(|_| analyzer.error_evidence(position, &analysis, rating, None));
        let side_behind = if analysis.line.score > Score::ZERO { Window::BELOW } else { Window::ABOVE };
        let mut review = Self {
            mover: board.side_to_move(),
            played,
            observation: analysis.observation(board),
            window: analyzer.count(position, &analysis, side_behind),
            resigning: analyzer.resign_evidence(position, &analysis),
            evidence,
            mate: ForcedMate::find(board, played, nodes / 2),
            is_threatened: is_threatened(board, nodes / 2),
            line: analysis.line.clone(),
            nodes: analysis.nodes,
            is_sure: analysis.line.moves.is_empty(),
            scored_moves: None,
            analysis,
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

    /// Searches with all of the analyzer's effort, and then perhaps scores the other moves while its tables are full.
    pub fn deepen(&mut self, analyzer: &mut Analyzer, position: &Position, scores_moves: bool) {
        let request = Request { proves_mates: true, ..Request::new(position, analyzer.limits()) };
        let line = analyzer.search(&request).lines.swap_remove(0);
        (self.line, self.nodes, self.is_sure) = (line, request.limits.nodes.unwrap_or(self.nodes), true);
        self.heed_mate();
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
            let mut budget =
                Budget::of((share * self.nodes as f64) as u64, &mut analyzer.searchers, &control);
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

    /// The mover's score before the move that led to `after`, and after it. Both are held within ±3000.
    pub fn fall(&self, after: &Self) -> [Score; 2] {
        let hoped = self.line.score.capped();
        // For the best move, or one that may keep a mate, a fall is only a difference between two searches.
        let is_blameless =
            self.best() == self.played || self.mate.as_ref().is_some_and(|mate| !mate.is_missed);
        [hoped, if is_blameless { hoped } else { (-after.line.score).capped().min(hoped) }]
    }
}
