//! Steering: how a search changes when the engine is behind against a person.

use super::opponent::Opponent;
use super::settings::GambitParts;
use crate::difficulty::PracticalModel;
use crate::eval::{Score, Steering};
use crate::search::{OpponentModel, Request, Rules};

/// Steering starts at this score, with half of its strength, and has all of it from three times as far behind.
pub const BEHIND: Score = Score::from_bits(-300);
/// What the least likely replies pay at full strength. A person who reads the right reply plays it however odd it
/// looks, so it is kept small.
const REPLY_PENALTY: i32 = 400;
const DRAW_STEP: i32 = 250;

/// What a search adds, in order to go by the chances against one opponent.
pub struct Steered {
    bonus: Steering,
    opponent: Option<OpponentModel>,
    /// With a draw at its practical worth.
    rules: Rules,
}

impl Steered {
    /// For `request`, whose mover has `score`. All goes in steps, since the tables are of use only to a search that is
    /// steered alike.
    pub fn new(model: &PracticalModel, request: &Request, score: Score, opponent: Opponent) -> Self {
        let behind = (0.25 + 0.25 * f64::from(score.points()) / f64::from(BEHIND.points())).clamp(0.0, 1.0);
        let eighths = (f64::from(Steering::FULL) * behind * opponent.steering_share()).round() as u8;
        let penalty = REPLY_PENALTY * i32::from(eighths) / i32::from(Steering::FULL);
        let as_person = if opponent.is_predictable { opponent.fallibility } else { 0.0 };
        let level = as_person * f64::from(model.level_score(opponent.rating).points().min(0));
        let draw = Score::estimate(request.rules.draw.points() + level as i32 / DRAW_STEP * DRAW_STEP);
        let side = request.position.board().side_to_move();
        Self {
            bonus: Steering { bonus: model.bonus, side, eighths },
            opponent: (penalty > 0 && opponent.is_predictable)
                .then_some(OpponentModel { rating: opponent.rating, penalty }),
            rules: Rules { draw, ..request.rules },
        }
    }

    pub(super) fn with(self, parts: GambitParts) -> Self {
        let opponent = self.opponent.filter(|_| parts.opponent_model);
        // A bonus of nothing still keeps the draw's value out of the other searches' table entries.
        let eighths = if parts.bonus { self.bonus.eighths } else { 0 };
        Self { bonus: Steering { eighths, ..self.bonus }, opponent, ..self }
    }

    pub fn request<'a>(&'a self, plain: &Request<'a>) -> Request<'a> {
        Request { steering: Some(&self.bonus), opponent: self.opponent, rules: self.rules, ..plain.clone() }
    }
}
