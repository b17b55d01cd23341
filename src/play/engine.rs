//! The engine as a player. For each turn it declares a win, plays from the book, or thinks in the chosen style.

use std::hash::{BuildHasher, RandomState};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::game_trend::GameTrend;
use super::human::HumanLevel;
use super::messages::{Decision, Event, Turn};
use super::notice::Notice;
use super::opponent::Opponent;
use super::pace::ThinkingTime;
use super::partner::Partner;
use super::resources::Resources;
use super::settings::{Settings, Style};
use super::strongest::{People, Strongest};
use super::{book, entertain};
use crate::eval::{Evaluator, Score, Stability};
use crate::mate::{MateLimits, NoKing, Solution, Solver};
use crate::policy::HumanModel;
use crate::search::{Control, Limits, Line, Report, Request, TimeLimit};
use crate::shogi::{Board, EnteringKingWin};

/// How long to think when nothing says how long.
const DEFAULT_TIME: Duration = Duration::from_secs(1);

/// Allocates nothing until it is prepared or asked to think.
#[derive(Default)]
pub struct Engine {
    resources: Resources,
    /// It is seeded when it is first needed in a game.
    rng: Option<ChaCha8Rng>,
    trend: GameTrend,
}

impl Engine {
    /// Loads and allocates what the settings ask for, and forgets earlier games.
    pub fn prepare(&mut self, settings: &Settings) {
        self.resources.eval_model(settings);
        self.resources.methods(settings);
        self.resources.open_book(settings);
        self.resources.resignation(settings);
        self.resources.errors(settings);
        let is_styled = settings.style_and_rating().0 != Style::Strongest;
        if self.resources.practical(settings).is_some() || is_styled || settings.show_difficulty {
            HumanModel::embedded();
        }
        // The hash comes last, since it is the one thing that can make do with less memory.
        self.resources.analyzer(settings).clear();
        (self.trend, self.rng) = (GameTrend::default(), None);
    }

    /// Everything that is not as the settings ask.
    pub fn notices(&self, settings: &Settings) -> Vec<String> {
        let is_idle =
            settings.style_and_rating().0 != Style::Human && settings.rating != Settings::USUAL_RATING;
        self.resources
            .notices()
            .chain(is_idle.then_some(&Notice::IdleRating))
            .map(Notice::to_string)
            .collect()
    }

    /// The mover's static score and its stability.
    pub fn score_and_stability(&mut self, board: &Board, settings: &Settings) -> (Score, Stability) {
        Evaluator::new(&self.resources.eval_model(settings)).score_and_stability(board)
    }

    /// Looks for a mate by checks, and also returns the nodes searched. A hard problem frees the transposition table to
    /// use its memory, so [`Self::recover`] should follow before the next clock runs.
    pub fn solve(
        &mut self,
        board: &Board,
        time: Option<Duration>,
        settings: &Settings,
        control: &Control,
    ) -> Result<(Solution, u64), NoKing> {
        let limits = MateLimits { time, nodes: None, shortening: Some(MateLimits::USUAL_SHORTENING) };
        let (mut make_room, is_stopped) = (|| self.resources.release_hash(), || control.is_stopped());
        let mut solver =
            Solver::for_problem(board, limits, settings.hash_megabytes, &mut make_room, &is_stopped)?;
        Ok((solver.solve(), solver.nodes()))
    }

    /// Allocates the transposition table again, if a mate search has freed it.
    pub fn recover(&mut self, settings: &Settings) {
        self.resources.analyzer(settings);
    }

    /// Returns as soon as it has decided, even while pondering. After a panic on any of its threads, it plays the
    /// best move that it had found.
    pub fn think(
        &mut self,
        turn: &Turn,
        settings: &Settings,
        control: &Control,
        notify: &mut dyn FnMut(Event),
    ) -> Decision {
        let mut latest = None;
        let mut remember = |event: Event| {
            if let Event::Progress(report) = event {
                latest = Some(report.clone());
            }
            notify(event);
        };
        let decided = catch_unwind(AssertUnwindSafe(|| self.decide(turn, settings, control, &mut remember)));
        decided.unwrap_or_else(|panic| {
            notify(Event::Failure(Notice::of_panic(&*panic)));
            latest.map_or_else(|| Decision::any_legal(turn), Decision::Play)
        })
    }

    fn decide(
        &mut self,
        turn: &Turn,
        settings: &Settings,
        control: &Control,
        notify: &mut dyn FnMut(Event),
    ) -> Decision {
        let board = turn.position.board();
        match settings.entering_king.win(board).filter(|_| turn.candidates.is_empty()) {
            Some(EnteringKingWin::Declare) => return Decision::Declare,
            Some(EnteringKingWin::Try(mv)) => {
                return Decision::unsearched(turn, Line::given(vec![mv], Score::mate_in(1)));
            }
            None if board.is_mated() => return Decision::Resign(None),
            None => {}
        }
        let is_analysis = turn.is_analysis(settings);
        let mut limits = settings.cap(turn.limits);
        if turn.infinite {
            limits.time = None;
        } else if limits == Limits::default() {
            limits.time = Some(TimeLimit::Fixed(DEFAULT_TIME));
        }
        let request = Request {
            rules: settings.rules(board.side_to_move(), is_analysis),
            candidates: &turn.candidates,
            lines: if is_analysis { settings.lines } else { 1 },
            thorough: is_analysis,
            started: turn.started,
            delays: settings.network_delays,
            ..Request::new(&turn.position, limits)
        };
        if is_analysis {
            return self.strongest(&request, settings, control, notify);
        }

        let seed = || settings.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
        let mut rng = self.rng.take().unwrap_or_else(|| ChaCha8Rng::seed_from_u64(seed()));
        let mut decision = self.play(&request, settings, control, &mut rng, notify);
        if turn.is_paced(settings) {
            let (evaluator, rating) =
                (&mut self.resources.analyzer(settings).evaluator, settings.style_and_rating().1);
            let played =
                if let Decision::Play(report) = &decision { Some(report.best().moves[0]) } else { None };
            let thinking =
                ThinkingTime::of(&turn.position, played, evaluator, rating).varied(&mut rng.clone());
            request.linger(control, |usual| thinking.pause(usual));
            if let Decision::Play(report) = &mut decision {
                report.elapsed = turn.started.elapsed();
            }
        }
        self.rng = Some(rng);
        decision
    }

    /// A move in a game.
    fn play(
        &mut self,
        request: &Request,
        settings: &Settings,
        control: &Control,
        rng: &mut ChaCha8Rng,
        notify: &mut dyn FnMut(Event),
    ) -> Decision {
        let (position, (style, rating)) = (request.position, settings.style_and_rating());
        let analyzer = self.resources.analyzer(settings);
        let plan = settings.opening.filter(|_| !analyzer.offset(position).is_handicap());
        let planned =
            plan.map(|plan| plan.moves(&mut analyzer.shallow, request, control)).unwrap_or_default();
        let request = &Request { candidates: &planned, ..request.clone() };
        let booked =
            book::choose(&mut self.resources, request, settings, rng).inspect(|_| notify(Event::Book));
        // `ShogiHome` shows only the newest message.
        if style != Style::Strongest {
            notify(Event::Styled(style, rating));
        }
        if let Some(line) = booked {
            return Decision::Play(Report::unsearched(line, request.started.elapsed()));
        }
        if style == Style::Strongest {
            if !planned.is_empty() {
                notify(Event::Opening);
            }
            return self.strongest(request, settings, control, notify);
        }

        let (errors, moves) = (&self.resources.errors(settings), self.resources.move_model(settings));
        let (policy, is_human) = (&moves.softmax, style == Style::Human);
        let opponent =
            settings.opponent_rating.unwrap_or(if is_human { rating } else { Opponent::USUAL.rating });
        let level = HumanLevel::of(if is_human { rating } else { opponent });
        // The styles search on one thread and by the plain methods, so that no option changes their strength.
        self.resources.analyzer(settings).apart(|_, analyzer| {
            let report = if is_human {
                level.choose(analyzer, request, control, rng)
            } else {
                entertain::choose(&mut analyzer.shallow, request, control, policy, rng)
            };
            let partner = Partner { request, settings, control, policy, errors, level, opponent };
            partner.think(analyzer, report, &mut self.trend, notify)
        })
    }

    /// The full-strength engine's move, or its analysis if `request` is thorough.
    fn strongest(
        &mut self,
        request: &Request,
        settings: &Settings,
        control: &Control,
        notify: &mut dyn FnMut(Event),
    ) -> Decision {
        let (methods, moves) = (self.resources.methods(settings), self.resources.move_model(settings));
        let (request, is_analysis) = (&Request { methods: &methods, ..request.clone() }, request.thorough);
        let (policy, resignation) = (&moves.softmax, &self.resources.resignation(settings));
        let (errors, practical) = (&self.resources.errors(settings), self.resources.practical(settings));
        let analyzer = self.resources.analyzer(settings);
        let (offset, board) = (analyzer.offset(request.position), request.position.board());
        let rating = settings.opponent_rating.unwrap_or(Opponent::USUAL.rating);
        let people = practical.as_ref().map(|practical| People {
            practical,
            scale: practical.scale(&mut analyzer.evaluator, board, rating),
        });
        Strongest { request, settings, control, policy, resignation, people, errors, is_analysis, offset }
            .think(analyzer, &mut self.trend, notify)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_the_search_costs_only_its_last_iteration() {
        let settings = Settings { hash_megabytes: 1, threads: 2, own_book: false, ..Settings::default() };
        let position = "startpos moves 7g7f 3c3d 8h2b+".parse().unwrap();
        let turn = Turn::new(position, Limits::depth(5));
        let (mut engine, mut notices) = (Engine::default(), Vec::new());
        for fatal_depth in [3, 9] {
            let decision = engine.think(&turn, &settings, &Control::default(), &mut |event| match event {
                Event::Progress(report) => assert!(report.lines[0].depth != fatal_depth, "a planted fault"),
                Event::Failure(notice) => notices.push(notice.to_string()),
                _ => {}
            });
            let Decision::Play(report) = decision else { panic!("{decision:?}") };
            let best = &report.lines[0];
            assert_eq!((best.moves[0].to().to_string().as_str(), best.depth), ("2b", fatal_depth.min(5)));
        }
        assert!(notices.len() == 1 && notices[0].contains("a planted fault"), "{notices:?}");
    }
}
