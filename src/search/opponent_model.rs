//! The opponent model: how much each reply to a root move pays for being one that a person would not think of.

use crate::eval::Evaluator;
use crate::policy::{HumanModel, PositionFeatures, Rating};
use crate::shogi::{Key, Move, Position};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OpponentModel {
    pub rating: Rating,
    /// The points that the least likely replies pay.
    pub penalty: i32,
}

impl OpponentModel {
    /// A reply that is this surprising, or more, pays the whole penalty.
    pub const MOST_SURPRISAL: f64 = 4.0;

    /// The moves that are less surprising than that, each with the nats by which it is less likely than the likeliest.
    pub fn surprisals(position: &Position, evaluator: &mut Evaluator, rating: Rating) -> Vec<(Move, f64)> {
        let ranked = HumanModel::embedded().ranked(&PositionFeatures::of(position), evaluator, rating);
        let moves =
            ranked.iter().map(|(reply, probability)| (reply.mv, libm::log(ranked[0].1 / probability)));
        moves.take_while(|&(_, surprisal)| surprisal < Self::MOST_SURPRISAL).collect()
    }
}

/// The replies that pay less than the whole penalty, the likeliest first.
type LikelyReplies = Vec<(Move, i32)>;

/// What the replies pay in one search.
pub(super) struct ReplyPenalties {
    model: OpponentModel,
    /// By the key of the position, for the root moves that have been searched. The one in hand comes last.
    likely: Vec<(Key, LikelyReplies)>,
}

impl ReplyPenalties {
    pub fn new(model: OpponentModel) -> Self {
        Self { model, likely: Vec::new() }
    }

    /// Changes the key of a position whose moves pay, since its score is then of no use to any other search or ply.
    pub fn salt(&self) -> Key {
        Key::scramble(self.model.rating.0.to_bits() ^ self.model.penalty as u64)
    }

    /// Takes up the replies in `position`. The human model is asked about them once a search.
    pub fn enter(&mut self, position: &Position, evaluator: &mut Evaluator) {
        let (key, OpponentModel { rating, penalty }) = (position.board().key(), self.model);
        let price = |(mv, nats)| (mv, (f64::from(penalty) * nats / OpponentModel::MOST_SURPRISAL) as i32);
        let ask =
            || (key, OpponentModel::surprisals(position, evaluator, rating).into_iter().map(price).collect());
        let known = self.likely.iter().position(|(known, _)| *known == key);
        let entry = known.map_or_else(ask, |nth| self.likely.swap_remove(nth));
        self.likely.push(entry);
    }

    pub fn in_hand(&self) -> &[(Move, i32)] {
        self.likely.last().map_or(&[], |(_, replies)| replies)
    }

    pub fn of(&self, reply: Move) -> i32 {
        self.in_hand().iter().find(|&&(mv, _)| mv == reply).map_or(self.model.penalty, |&(_, points)| points)
    }
}
