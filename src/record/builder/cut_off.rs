//! A last move that may have lost its end, since what is left of ２二角成 or `8h2b+` is a move too.

use super::GameBuilder;
use crate::record::game::Action;
use crate::shogi::{Move, Origin};

impl GameBuilder {
    /// Leaves out the move that the text ends with, which lacks a mark that its format calls for.
    pub fn leave_out_cut_move(&mut self, spelling: &str, lacking: &str) {
        self.warn(format!(
            "the text seems cut off in '{spelling}', which lacks {lacking}; that move is left out"
        ));
    }

    /// Warns of a move that is whole as it stands, but that the text stops right after.
    pub fn warn_of_cut(&mut self, spelling: &str, mark: &str) {
        self.warn(format!(
            "the text stops right after '{spelling}'; if it is cut off, the move may have lost its {mark}"
        ));
    }

    /// The same for the last move played, if `word` is its USI and it could have promoted.
    pub fn doubt_last_move(&mut self, word: &str) {
        let Ok(mv) = word.parse::<Move>() else { return };
        if self.current().last().is_none_or(|entry| entry.action != Action::Play(mv)) || mv.is_promotion() {
            return;
        }
        self.position.undo();
        let could_promote =
            matches!(mv.origin(), Origin::Board(from) if self.board().can_promote(from, mv.to()));
        self.position.make(mv);
        if could_promote {
            self.warn_of_cut(word, "+");
        }
    }
}
