//! Choosing what to do in a position.

use std::time::{Duration, Instant};

use super::book::Opener;
use super::equipment::{Equipment, Notice};
use super::{Settings, meter::Meter};
use crate::difficulty::Difficulty;
use crate::eval::{Evaluator, Score, Stability};
use crate::mate::{Budget, NoKing, Solution, Solver};
use crate::search::{Control, Limits, Line, Report, Request, TimeLimit};
use crate::shogi::{Board, EnteringKingWin, Move, Position};

/// How long to think when nothing says how long.
const DEFAULT_THOUGHT: Duration = Duration::from_secs(1);

/// A position to move in.
#[derive(Clone, Debug)]
pub struct Turn {
    pub position: Position,
    pub limits: Limits,
    /// Whether to go on until stopped.
    pub endless: bool,
    /// The legal moves to choose from; all of them if empty.
    pub candidates: Vec<Move>,
    pub started: Instant,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decision {
    /// Play the first move of the report's first line.
    Play(Report),
    Resign,
    /// Claim a win by the entering-king rule.
    Declare,
}

impl Decision {
    fn unsearched(turn: &Turn, line: Line) -> Self {
        Self::Play(Report::unsearched(line, turn.started.elapsed()))
    }

    /// A last resort, for when thinking has failed.
    pub fn any_legal(turn: &Turn) -> Self {
        let mv = turn.candidates.first().copied().or(turn.position.board().legal_moves().pop());
        mv.map_or(Self::Resign, |mv| Self::unsearched(turn, Line::given(vec![mv], Score::ZERO)))
    }
}

pub enum Event<'a> {
    Progress(&'a Report),
    /// The move comes from the book.
    Book,
    Difficulty(Difficulty),
    Notice(Notice),
}

/// Allocates nothing until it is prepared or asked to think.
#[derive(Default)]
pub struct Engine {
    equipment: Equipment,
    opener: Opener,
    meter: Meter,
}

impl Engine {
    /// Loads and allocates what the settings ask for, and forgets earlier games.
    pub fn prepare(&mut self, settings: &Settings, tell: &mut dyn FnMut(Event)) {
        self.equipment.tools(settings, tell).searcher.clear();
        self.equipment.book(settings, tell);
        self.meter = Meter::default();
    }

    /// The mover's static score and its stability.
    pub fn judge(
        &mut self,
        board: &Board,
        settings: &Settings,
        tell: &mut dyn FnMut(Event),
    ) -> (Score, Stability) {
        Evaluator::new(self.equipment.network(settings, tell)).judge(board)
    }

    /// Looks for a mate by checks. Returns the nodes searched too. A hard problem takes the search's hash for
    /// itself, and [`Self::recover`] should follow before the next clock runs.
    pub fn solve(
        &mut self,
        board: &Board,
        time: Option<Duration>,
        settings: &Settings,
        control: &Control,
    ) -> Result<(Solution, u64), NoKing> {
        let budget = Budget { time, nodes: None, shortening: Some(Budget::USUAL_SHORTENING) };
        let (mut make_room, is_stopped) = (|| self.equipment.release_hash(), || control.is_stopped());
        let mut solver = Solver::new(board, budget, settings.hash_megabytes, &mut make_room, &is_stopped)?;
        Ok((solver.solve(), solver.nodes()))
    }

    /// Allocates the search's hash again, if a mate search has taken it.
    pub fn recover(&mut self, settings: &Settings, tell: &mut dyn FnMut(Event)) {
        self.equipment.tools(settings, tell);
    }

    /// Returns as soon as it has decided, even while pondering.
    pub fn think(
        &mut self,
        turn: &Turn,
        settings: &Settings,
        control: &Control,
        tell: &mut dyn FnMut(Event),
    ) -> Decision {
        let board = turn.position.board();
        match settings.entering_king.win(board).filter(|_| turn.candidates.is_empty()) {
            Some(EnteringKingWin::Declare) => return Decision::Declare,
            Some(EnteringKingWin::Try(mv)) => {
                return Decision::unsearched(turn, Line::given(vec![mv], Score::mate_in(1)));
            }
            None if board.is_mated() => return Decision::Resign,
            None => {}
        }
        let is_analysis =
            settings.analyse || settings.lines > 1 || turn.endless || !turn.candidates.is_empty();
        if !is_analysis
            && let Some(line) =
                self.opener.choose(self.equipment.book_moves(board, settings, tell), &turn.position, settings)
        {
            tell(Event::Book);
            return Decision::unsearched(turn, line);
        }

        let mut limits = settings.cap(turn.limits);
        if turn.endless {
            limits.time = None;
        } else if limits == Limits::default() {
            limits.time = Some(TimeLimit::Fixed(DEFAULT_THOUGHT));
        }
        let request = Request {
            rules: settings.rules(board.side_to_move()),
            candidates: &turn.candidates,
            lines: settings.lines,
            count_leaves: settings.show_difficulty,
            spare_time_below: settings.show_difficulty.then_some(Meter::BEHIND),
            thorough: is_analysis,
            started: turn.started,
            delay: settings.network_delay,
            ..Request::new(&turn.position, limits)
        };
        let tools = self.equipment.tools(settings, tell);
        let report = tools.searcher.search(&request, control, &mut |report| tell(Event::Progress(report)));
        if settings.show_difficulty {
            tell(Event::Difficulty(self.meter.measure(tools, &request, &report, control)));
        }
        Decision::Play(report)
    }
}
