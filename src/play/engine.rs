//! Choosing what to do in a position.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Settings;
use crate::eval::{Evaluator, Network, Score, Stability, Weights, WeightsError};
use crate::platform::locate;
use crate::search::{Control, Limits, Line, Report, Request, Searcher, Table, TimeLimit};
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
    /// A last resort, for when thinking has failed.
    pub fn any_legal(turn: &Turn) -> Self {
        let line = |&mv| Line { moves: vec![mv], score: Score::ZERO, depth: 0, longest_ply: 0 };
        let line = turn.candidates.iter().chain(&turn.position.board().legal_moves()).next().map(line);
        line.map_or(Self::Resign, |line| Self::Play(Report::unsearched(line, turn.started.elapsed())))
    }
}

/// Something that did not go as the settings asked.
#[derive(Debug, thiserror::Error)]
pub enum Notice {
    #[error("EvalFile {} was not loaded: {cause}; using the embedded weights", path.display())]
    EvalFile { path: PathBuf, cause: WeightsError },
    #[error("a hash of {wanted} MB cannot be allocated; using {got} MB")]
    SmallerHash { wanted: usize, got: usize },
}

pub enum Event<'a> {
    Progress(&'a Report),
    Notice(Notice),
}

/// What is expensive to build, and the settings that it was built for.
struct Loaded {
    settings: Settings,
    network: Arc<Network>,
    searcher: Searcher,
}

/// Allocates nothing until it is prepared or asked to think.
#[derive(Default)]
pub struct Engine {
    loaded: Option<Loaded>,
}

fn load_network(settings: &Settings, tell: &mut dyn FnMut(Event)) -> Arc<Network> {
    if let Some(path) = &settings.eval_file {
        match Weights::load(&locate(path)) {
            Ok(weights) => return Arc::new(Network::new(&weights)),
            Err(cause) => tell(Event::Notice(Notice::EvalFile { path: path.clone(), cause })),
        }
    }
    Network::embedded()
}

fn allocate_table(wanted: usize, tell: &mut dyn FnMut(Event)) -> Table {
    if let Ok(table) = Table::with_megabytes(wanted) {
        return table;
    }
    // The largest table that fits would leave the machine nothing, and take long to clear.
    let halvings =
        std::iter::successors(Some((wanted / 2).min(1024)), |&size| (size > 1).then_some(size / 2));
    let mut tables = halvings.filter_map(|size| Some((size, Table::with_megabytes(size).ok()?)));
    let (got, table) = tables.next().unwrap_or_else(|| (1, Table::smallest()));
    tell(Event::Notice(Notice::SmallerHash { wanted, got }));
    table
}

impl Engine {
    fn load(&mut self, settings: &Settings, tell: &mut dyn FnMut(Event)) -> &mut Loaded {
        let same_weights = |old: &Loaded| old.settings.eval_file == settings.eval_file;
        let same_sizes =
            |old: &Settings| (old.hash_megabytes, old.threads) == (settings.hash_megabytes, settings.threads);
        // What is out of date is freed first, so that the two never take memory together.
        let stale = self.loaded.take_if(|old| !same_weights(old) || !same_sizes(&old.settings));
        let network = stale.filter(same_weights).map(|old| old.network);
        self.loaded.get_or_insert_with(|| {
            let network = network.unwrap_or_else(|| load_network(settings, tell));
            let searcher =
                Searcher::new(&network, allocate_table(settings.hash_megabytes, tell), settings.threads);
            Loaded { settings: settings.clone(), network, searcher }
        })
    }

    /// Loads and allocates what the settings ask for, and forgets earlier games.
    pub fn prepare(&mut self, settings: &Settings, tell: &mut dyn FnMut(Event)) {
        self.load(settings, tell).searcher.clear();
    }

    /// The mover's static score and its stability.
    pub fn judge(
        &mut self,
        board: &Board,
        settings: &Settings,
        tell: &mut dyn FnMut(Event),
    ) -> (Score, Stability) {
        Evaluator::new(Arc::clone(&self.load(settings, tell).network)).judge(board)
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
                let line = Line { moves: vec![mv], score: Score::mate_in(1), depth: 1, longest_ply: 1 };
                return Decision::Play(Report::unsearched(line, turn.started.elapsed()));
            }
            None if board.is_mated() => return Decision::Resign,
            None => {}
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
            thorough: settings.analyse || settings.lines > 1 || turn.endless || !turn.candidates.is_empty(),
            started: turn.started,
            delay: settings.network_delay,
            ..Request::new(&turn.position, limits)
        };
        let searcher = &mut self.load(settings, tell).searcher;
        Decision::Play(searcher.search(&request, control, &mut |report| tell(Event::Progress(report))))
    }
}
