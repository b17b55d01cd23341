//! What the engine is asked to do, what it reports while it thinks, and what it decides.

use std::time::Instant;

use super::notice::Notice;
use super::prospect::Trap;
use crate::difficulty::Difficulty;
use crate::eval::Score;
use crate::search::{Limits, Line, Report};
use crate::shogi::{Move, Position};

/// A position to move in.
#[derive(Clone, Debug)]
pub struct Turn {
    pub position: Position,
    pub limits: Limits,
    /// Whether to go on until stopped.
    pub infinite: bool,
    /// The legal moves to choose from; all of them if empty.
    pub candidates: Vec<Move>,
    pub started: Instant,
}

impl Turn {
    /// An ordinary move, whose clock starts now.
    pub fn new(position: Position, limits: Limits) -> Self {
        Self { position, limits, infinite: false, candidates: Vec::new(), started: Instant::now() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Decision {
    /// Play the first move of the report's first line.
    Play(Report),
    /// Resign. The report is of the search that led to this, unless there is no legal move.
    Resign(Option<Report>),
    /// Claim a win by the entering-king rule.
    Declare,
}

impl Decision {
    pub(super) fn unsearched(turn: &Turn, line: Line) -> Self {
        Self::Play(Report::unsearched(line, turn.started.elapsed()))
    }

    /// A last resort, for when thinking has failed.
    pub(super) fn any_legal(turn: &Turn) -> Self {
        let mv = turn.candidates.first().copied().or(turn.position.board().legal_moves().pop());
        mv.map_or(Self::Resign(None), |mv| Self::unsearched(turn, Line::given(vec![mv], Score::ZERO)))
    }
}

/// Why a move is played in place of the search's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    /// It sets a trap that is worth its cost.
    Gambit(Trap),
    /// Every move is mated, and after this one the mate is easiest to miss.
    Resistance,
    /// The search's move was a hopeless check or sacrifice.
    Natural,
    /// It leaves a presentable position to resign in.
    Katachizukuri,
}

/// The engine's last move was a gambit, and the opponent has replied.
#[derive(Clone, Copy)]
pub struct AnsweredGambit {
    pub gambit: Move,
    pub trap: Trap,
    /// Whether the reply has given points back, by taking the bait or otherwise.
    pub worked: bool,
}

/// What the engine reports while it thinks.
pub enum Event<'a> {
    Progress(&'a Report),
    /// The move comes from the book.
    Book,
    Difficulty(Difficulty),
    Choice {
        chosen: &'a Line,
        over: &'a Line,
        reason: Reason,
    },
    GambitAnswered(AnsweredGambit),
    /// The engine is about to resign, as a master would with this probability.
    Resigning {
        probability: f64,
    },
    /// The search has panicked.
    Failure(Notice),
}
