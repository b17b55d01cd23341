//! What a search is asked, and what it answers.

use std::time::{Duration, Instant};

use super::{Depth, LeafCounts, Methods, NetworkDelays, OpponentModel, TimeLimit};
use crate::eval::{Score, Stability, Steering};
use crate::shogi::{Board, EnteringKingRule, Move, Position, Promotions};

/// When to stop. With no limit, a search runs until it is stopped or can go no deeper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    pub depth: Option<Depth>,
    /// Moves made, over all threads.
    pub nodes: Option<u64>,
    pub time: Option<TimeLimit>,
}

impl Limits {
    pub fn depth(depth: Depth) -> Self {
        Self { depth: Some(depth), ..Self::default() }
    }

    pub fn nodes(nodes: u64) -> Self {
        Self { nodes: Some(nodes), ..Self::default() }
    }

    /// The same limits, but no deeper and no more nodes than these.
    pub fn within(self, depth: Option<Depth>, nodes: Option<u64>) -> Self {
        Self {
            depth: self.depth.into_iter().chain(depth).min(),
            nodes: self.nodes.into_iter().chain(nodes).min(),
            ..self
        }
    }
}

/// The rules that differ between events, and the value of a draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    pub entering_king: EnteringKingRule,
    /// The game is drawn once this move has been played.
    pub last_move_number: Option<u32>,
    /// For the side to move at the root.
    pub draw: Score,
    pub promotions: Promotions,
    /// Whether every non-promotion that gives or answers a check is searched, whatever `promotions` says. A mate by
    /// checks can need one, to get round the rule against pawn-drop mate (打ち歩詰め).
    pub checking_non_promotions: bool,
}

impl Rules {
    /// How many plies the move limit allows after the one about to be played, unless there is no limit or it has passed.
    pub(crate) fn plies_left(&self, board: &Board) -> Option<u32> {
        self.last_move_number?.checked_sub(board.move_number())
    }
}

/// The shares of a move's time, and of its nodes, that a search leaves for work that follows it. Each is below 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reserve {
    pub time: f64,
    pub nodes: f64,
}

#[derive(Clone)]
pub struct Request<'a> {
    pub position: &'a Position,
    pub limits: Limits,
    pub rules: Rules,
    pub methods: &'a Methods,
    /// With this, scores are practical ones, and the tables keep them apart from all others.
    pub steering: Option<&'a Steering>,
    /// With this, the replies to the root's moves pay for being unlikely.
    pub opponent: Option<OpponentModel>,
    /// The legal moves to choose from; all of them if empty.
    pub candidates: &'a [Move],
    /// How many of the best moves get an exact score: `MultiPV`.
    pub lines: usize,
    /// What to leave unused, by the score so far.
    pub reserve: &'a (dyn Fn(Score) -> Reserve + Sync),
    /// Whether a timed search goes on even when its move is forced or its mate is certain.
    pub thorough: bool,
    /// Whether df-pn looks for long mates, with a share of the nodes.
    pub proves_mates: bool,
    /// Whether the root prunes moves as any other node does. Otherwise a very short search spends most of its nodes on
    /// trying each of them.
    pub prunes_root: bool,
    /// When the clock started.
    pub started: Instant,
    pub delays: NetworkDelays,
}

impl<'a> Request<'a> {
    /// A search for the best move under the usual rules, starting now.
    pub fn new(position: &'a Position, limits: Limits) -> Self {
        Self {
            position,
            limits,
            rules: Rules::default(),
            candidates: &[],
            lines: 1,
            reserve: &|_| Reserve::default(),
            methods: Methods::PLAIN,
            steering: None,
            opponent: None,
            thorough: false,
            proves_mates: false,
            prunes_root: false,
            started: Instant::now(),
            delays: NetworkDelays::default(),
        }
    }

    /// Whether `mv` is among the moves to choose from.
    pub fn allows(&self, mv: Move) -> bool {
        self.candidates.is_empty() || self.candidates.contains(&mv)
    }
}

/// A root move, and what the search knows of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// The move, and the play that is expected to follow. A search never leaves it empty.
    pub moves: Vec<Move>,
    pub score: Score,
    /// The iteration that gave the score; 0 if it is only the static evaluation.
    pub depth: Depth,
    pub sel_depth: usize,
}

impl Line {
    /// A line that no search has found.
    pub fn given(moves: Vec<Move>, score: Score) -> Self {
        Self { moves, score, depth: 0, sel_depth: 0 }
    }

    /// The line as it is for the side that led to it with `mv`.
    #[must_use]
    pub fn preceded_by(mut self, mv: Move) -> Self {
        self.moves.insert(0, mv);
        Self { score: (-self.score).delayed(1), depth: self.depth + 1, sel_depth: self.sel_depth + 1, ..self }
    }
}

/// The state of a search.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// The best first. Empty only if there is no legal move.
    pub lines: Vec<Line>,
    pub nodes: u64,
    pub elapsed: Duration,
    /// How full the transposition table is, in thousandths.
    pub hashfull: u32,
    /// The leaves under each root move, over all threads. This and what follows are filled in at the end.
    pub leaves: Vec<(Move, LeafCounts)>,
    pub stability: Stability,
}

impl Report {
    /// For a move that needed no search.
    pub fn unsearched(line: Line, elapsed: Duration) -> Self {
        Self {
            lines: vec![line],
            nodes: 0,
            elapsed,
            hashfull: 0,
            leaves: Vec::new(),
            stability: Stability::USUAL,
        }
    }

    /// There must be a line.
    pub fn best(&self) -> &Line {
        &self.lines[0]
    }

    pub fn leaves_under(&self, mv: Move) -> LeafCounts {
        self.leaves.iter().find(|(root, _)| *root == mv).map_or(LeafCounts::default(), |&(_, leaves)| leaves)
    }

    pub fn all_leaves(&self) -> LeafCounts {
        let mut all = LeafCounts::default();
        self.leaves.iter().for_each(|&(_, leaves)| all += leaves);
        all
    }
}
