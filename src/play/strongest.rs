//! Playing to win. A move takes three steps: searching, measuring what the score calls for, and deciding.

use super::game_trend::GameTrend;
use super::messages::{Decision, Event};
use super::opponent::Opponent;
use super::settings::Settings;
use crate::difficulty::{
    Analyzer, Budget, ErrorModel, HandicapOffset, PracticalModel, PracticalScale, ResignModel,
};
use crate::policy::Softmax;
use crate::search::{Control, Line, Request};

/// What is known of how people go wrong.
#[derive(Clone, Copy)]
pub(super) struct People<'a> {
    pub practical: &'a PracticalModel,
    /// The mover's, against a person of the opponent's rating.
    pub scale: PracticalScale,
}

/// One move's thinking.
pub(super) struct Strongest<'a> {
    pub request: &'a Request<'a>,
    pub settings: &'a Settings,
    pub control: &'a Control,
    pub policy: &'a Softmax,
    pub resignation: &'a ResignModel,
    /// None if no setting asks who the opponent is.
    pub people: Option<People<'a>>,
    pub errors: &'a ErrorModel,
    pub is_analysis: bool,
    pub offset: HandicapOffset,
}

impl Strongest<'_> {
    pub fn think(
        &self,
        analyzer: &mut Analyzer,
        trend: &mut GameTrend,
        notify: &mut dyn FnMut(Event),
    ) -> Decision {
        trend.return_to(self.request.position);
        let (mut report, due, remark) = self.search(analyzer, trend, notify);
        let Line { score, depth, .. } = report.lines[0];
        if !self.is_analysis && depth > 0 && score.points() <= -self.settings.resign_value {
            return Decision::Resign(Some(report));
        }

        let (position, board) = (self.request.position, self.request.position.board());
        let answered = trend.last_gambit(board, score);
        let is_judged = self.settings.gambit && self.settings.opponent_rating.is_none() && !self.is_analysis;
        let surprisal = is_judged.then(|| Opponent::surprisal(position, &mut analyzer.evaluator)).flatten();
        let mut difficulty = trend.observe(board, &report, surprisal);
        let budget = &mut Budget::after(&report, self.request, due.reserve(), analyzer, self.control);
        let measures = self.measure(budget, &report, due, &mut difficulty, &trend.observations());
        (report.nodes, report.elapsed) = (report.nodes + budget.used, self.request.started.elapsed());
        if self.settings.show_difficulty {
            notify(Event::Difficulty(difficulty));
        }
        // A ponder that was stopped guessed the wrong reply, and must not give the answer away.
        if let Some(answered) = answered.filter(|_| !self.control.is_stopped()) {
            notify(Event::GambitAnswered(&answered));
        }

        // `ShogiHome` shows only the newest message.
        remark.inspect(|remark| notify(Event::Remark(remark)));

        let choice = measures.decide(self.settings.resign);
        choice.carry_out(report, measures.plain_line(), trend, self.settings.ponder, notify)
    }
}
