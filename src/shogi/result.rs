//! How the rules end a game.

use super::{Color, Position, Repetition};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GameResult {
    WonBy(Color),
    Drawn,
}

impl Position {
    /// The result, if the rules have ended the game: by repetition, by mate, or by passing `last_move_number`.
    pub(crate) fn result(&self, last_move_number: u32) -> Option<GameResult> {
        let mover = self.board().side_to_move();
        match self.repetition() {
            Some(Repetition::Draw) => Some(GameResult::Drawn),
            Some(Repetition::Win) => Some(GameResult::WonBy(mover)),
            Some(Repetition::Loss) => Some(GameResult::WonBy(!mover)),
            None if self.board().is_mated() => Some(GameResult::WonBy(!mover)),
            None => (self.board().move_number() > last_move_number).then_some(GameResult::Drawn),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mate_on_the_last_move_wins_and_any_other_move_draws() {
        let after =
            |mv| format!("sfen 4k4/9/4P4/9/9/9/9/9/4K4 b G 9 moves {mv}").parse::<Position>().unwrap();
        assert_eq!(after("G*5b").result(9), Some(GameResult::WonBy(Color::Black)));
        assert_eq!([9, 10].map(|last| after("G*1e").result(last)), [Some(GameResult::Drawn), None]);
    }
}
