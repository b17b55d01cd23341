//! Which follow-up searches a score calls for, and leaving room for them.

use super::commentary;
use super::game_trend::GameTrend;
use super::losing::LOST;
use super::messages::{Event, Remark};
use super::opponent::Opponent;
use super::settings::Resign;
use super::steering::BEHIND;
use super::strongest::Strongest;
use crate::difficulty::{Analyzer, PracticalScale};
use crate::eval::Score;
use crate::search::{Report, Request, Reserve};

/// `Resign=Cautious` also requires the adjusted score of the engine's previous move to have been this low.
const ALREADY_BAD: Score = Score::from_bits(-1000);

/// The further work that a score calls for, after the main search.
#[derive(Clone, Copy, Default)]
#[expect(clippy::struct_excessive_bools, reason = "any of them may hold together")]
pub(super) struct FollowUps {
    pub resignation_check: bool,
    pub natural_play: bool,
    pub gambit: bool,
    /// Whether the opponent's errors are a reason to play on.
    pub hopes: bool,
    /// None if it is not expected to err, or if no setting asks who it is.
    pub opponent: Option<(Opponent, PracticalScale)>,
    /// The share of an analysis's time that is set aside for a window count that is only displayed.
    display: f64,
}

impl FollowUps {
    /// The share of the move's budget to reserve, which is that of the costliest work that is due.
    pub fn reserve(self) -> Reserve {
        let share = match self {
            // The steered search chooses the move, and the main one only has to give the score.
            Self { gambit: true, .. } => return Reserve { time: 0.9, nodes: 0.9 },
            Self { natural_play: true, .. } => 0.25,
            Self { resignation_check: true, hopes: true, .. } => 0.15,
            Self { resignation_check: true, .. } => 0.1,
            _ => 0.0,
        };
        Reserve { time: share + self.display, nodes: share }
    }
}

impl Strongest<'_> {
    /// Whether manners call for natural moves.
    pub fn is_lost(&self, score: Score) -> bool {
        self.settings.manners && self.offset.adjust(score) <= LOST
    }

    fn due(&self, trend: &GameTrend, score: Score) -> FollowUps {
        if self.is_analysis {
            let shows = self.settings.show_difficulty && score < GameTrend::BEHIND;
            return FollowUps { display: if shows { GameTrend::SHARE } else { 0.0 }, ..FollowUps::default() };
        }
        let (board, adjusted) = (self.request.position.board(), self.offset.adjust(score));
        let earlier = trend.last_score(board).map(|score| self.offset.adjust(score));
        let opponent = self.people.and_then(|people| {
            let judged = || trend.opponent(board, score, self.offset.is_handicap());
            let opponent = self.settings.opponent_rating.map_or_else(judged, Opponent::rated);
            opponent.is_fallible().then(|| (opponent, people.scale.faded(opponent.fallibility)))
        });
        let may_resign = match self.settings.resign {
            Resign::Never => false,
            Resign::Master => true,
            Resign::Cautious => adjusted <= LOST && earlier.is_some_and(|earlier| earlier <= ALREADY_BAD),
        };
        // Nothing is known of an opponent that has neither a rating nor a move to its name.
        let is_met = self.settings.opponent_rating.is_some() || earlier.is_some();
        let hopes = opponent.is_some() && is_met && !trend.has_made_last_threat(board);
        let is_hopeless = !hopes || score <= self.settings.resign.beyond_errors();
        let resignation_check = may_resign && is_hopeless && self.resignation.is_conceivable(adjusted);
        // Against a person, a draw may be no better than playing on from behind.
        let is_behind = score <= BEHIND || score == self.request.rules.draw;
        FollowUps {
            resignation_check,
            natural_play: self.is_lost(score),
            // A resignation that rests on the score alone needs a whole search.
            gambit: self.settings.gambit && opponent.is_some() && is_behind && (hopes || !resignation_check),
            hopes,
            opponent,
            display: 0.0,
        }
    }

    /// The main search, which stops early by as much as its score's follow-ups will take.
    pub fn search(
        &self,
        analyzer: &mut Analyzer,
        trend: &GameTrend,
        notify: &mut dyn FnMut(Event),
    ) -> (Report, FollowUps, Option<Remark>) {
        let reserve = |score| self.due(trend, score).reserve();
        let request = Request { reserve: &reserve, proves_mates: true, ..self.request.clone() };
        let mut stopped_by = None;
        let (report, remark) = if self.is_analysis && self.settings.show_difficulty {
            let rating = self.settings.opponent_rating;
            commentary::analyse(analyzer, &request, self.control, self.errors, rating, notify)
        } else {
            let mut progress = |report: &Report| {
                stopped_by = Some(report.lines[0].score);
                notify(Event::Progress(report));
            };
            (analyzer.main.search(&request, self.control, &mut progress), None)
        };
        let score = report.lines[0].score;
        let mut due = self.due(trend, score);
        // An unfinished iteration may have raised the score, but the nodes that were saved must still be used.
        due.gambit |= !score.is_win() && stopped_by.is_some_and(|score| self.due(trend, score).gambit);
        (report, due, remark)
    }
}
