//! Mate in three (三手詰め), by trying every check and every evasion.

use super::mate_in_one;
use crate::shogi::{Board, Move};

/// A check that mates, or after which every evasion meets a [`mate_in_one`].
pub fn mate_in_three(board: &Board) -> Option<Move> {
    let mut checks = Vec::new();
    board.generate_checks(&mut |mv| checks.push(mv));
    checks.into_iter().find(|&check| {
        let checked = board.after(check);
        checked.legal_moves().into_iter().all(|evasion| mate_in_one(&checked.after(evasion)).is_some())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::{board, mv};

    #[test]
    fn a_sacrifice_that_mates_is_found() {
        assert_eq!(mate_in_three(&board("3sks3/9/4S4/9/9/8B/9/9/9 b S 1")), Some(mv("1f5b+")));
        assert_eq!(mate_in_three(&board("3sks3/9/4S4/9/9/8B/9/9/9 b - 1")), None);
    }
}
