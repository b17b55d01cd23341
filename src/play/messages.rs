//! What the engine is asked to do, what it reports while it thinks, and what it decides.

use std::time::Instant;

use super::notice::Notice;
use super::pace::Pace;
use super::prospect::Trap;
use super::settings::{Settings, Style};
use crate::difficulty::Difficulty;
use crate::eval::Score;
use crate::policy::Rating;
use crate::search::{Limits, Line, Report};
use crate::shogi::{Board, Move, Position};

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

    /// Whether the engine's opinion is wanted, rather than a move in a game. `ShogiHome` sends one `MultiPV` for both, so
    /// that counts only if no option asks for a partner.
    pub(super) fn is_analysis(&self, settings: &Settings) -> bool {
        let is_partner = settings.style_and_rating().0 != Style::Strongest || settings.opening.is_some();
        settings.analyse
            || self.infinite
            || !self.candidates.is_empty()
            || (settings.lines > 1 && !is_partner)
    }

    /// Whether a style is taken to be playing a person, for whom it takes its time and keeps its thoughts to itself.
    pub fn is_paced(&self, settings: &Settings) -> bool {
        let Limits { depth, nodes, time } = settings.cap(self.limits);
        let is_styled = settings.style_and_rating().0 != Style::Strongest && !self.is_analysis(settings);
        is_styled && settings.pace == Pace::Natural && time.is_some() && depth.is_none() && nodes.is_none()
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
pub struct AnsweredGambit {
    /// The board that it was played on.
    pub board: Board,
    pub gambit: Move,
    pub trap: Trap,
    /// Whether the reply has given points back, by taking the bait or otherwise.
    pub worked: bool,
}

/// What a person makes of a position.
#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    pub rating: Rating,
    /// The probability of an [error](crate::difficulty::ERROR). None if the mover has not that much left to lose, or has no choice.
    pub error: Option<f64>,
    /// The best move, if every other is an error.
    pub only_move: Option<Move>,
    /// The analysis's moves that set a trap, each with its bait.
    pub traps: Vec<[Move; 2]>,
}

/// What the engine reports while it thinks.
pub enum Event<'a> {
    Progress(&'a Report),
    /// The move comes from the book.
    Book,
    /// The move is held to the plan of the chosen opening.
    Opening,
    /// The move is a style's, and so is not the engine's opinion.
    Styled(Style, Rating),
    Difficulty(Difficulty),
    Remark(&'a Remark),
    Choice {
        chosen: &'a Line,
        over: &'a Line,
        reason: Reason,
    },
    GambitAnswered(&'a AnsweredGambit),
    /// The engine is about to resign, as a master would with this probability.
    Resigning {
        probability: f64,
    },
    /// The search has panicked.
    Failure(Notice),
}
