//! The mates by checks in a game: those that there were, those that were missed, and those that were threatened.

use crate::mate::{MateLimits, PrintedSolution, Solution, Solver};
use crate::shogi::{Board, Move};

const MOST_MEGABYTES: usize = 64;

/// A mate by checks for the side to move.
#[derive(Clone, Debug)]
pub struct ForcedMate {
    pub line: Vec<Move>,
    /// Whether the move that was played is proved to let it go.
    pub is_missed: bool,
    /// If it is missed, its length as a book of problems counts it, where that is proved.
    pub printed_length: Option<usize>,
}

/// None if there is no king to mate.
fn with_solver<T>(board: &Board, nodes: u64, work: impl FnOnce(Solver) -> Option<T>) -> Option<T> {
    let limits = MateLimits { time: None, nodes: Some(nodes), shortening: None };
    let mut needs_no_room = || {};
    work(Solver::new(board, limits, MOST_MEGABYTES, &mut needs_no_room, &|| false).ok()?)
}

impl ForcedMate {
    pub fn find(board: &Board, played: Option<Move>, nodes: u64) -> Option<Self> {
        let mate = with_solver(board, nodes, |mut solver| {
            let Solution::Mate { line, .. } = solver.solve() else { return None };
            let is_missed = played.is_some_and(|played| solver.is_spoiled_by(played));
            Some(Self { line, is_missed, printed_length: None })
        })?;
        // A missed mate is rare and will be shown, so it gets more nodes.
        let printed = |solver: Solver| match solver.solve_as_printed().0 {
            PrintedSolution::Mate { moves, full_moves, is_shortest: true } => {
                Some(Self { line: full_moves, is_missed: true, printed_length: Some(moves.len()) })
            }
            _ => None,
        };
        Some(mate.is_missed.then(|| with_solver(board, 4 * nodes, printed)).flatten().unwrap_or(mate))
    }
}

fn can_mate(board: &Board, nodes: u64) -> bool {
    with_solver(board, nodes, |mut solver| Some(matches!(solver.solve(), Solution::Mate { .. })))
        == Some(true)
}

/// Whether the side to move is under a threat of mate (詰めろ): it is not in check, and would be mated if it passed.
pub fn is_threatened(board: &Board, nodes: u64) -> bool {
    board.passed().is_some_and(|passed| can_mate(&passed, nodes))
}

/// Whether every move is mated, but for checks, which only put that off (必至). `nodes` are for each move.
pub fn is_brinkmate(board: &Board, nodes: u64) -> bool {
    board.legal_moves().into_iter().all(|mv| board.gives_check(mv) || can_mate(&board.after(mv), nodes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::{board, mv};

    #[test]
    fn a_mate_is_missed_only_by_a_move_that_lets_it_go() {
        let board = board("9/1k7/9/1P7/9/9/9/9/8K b 2Gr 1");
        let [kept, missed] =
            ["G*8c", "1i1h"].map(|played| ForcedMate::find(&board, Some(mv(played)), 5000).unwrap());
        assert!(!kept.is_missed && missed.is_missed && missed.printed_length == Some(3));
    }

    #[test]
    fn a_threat_is_a_mate_after_a_pass_and_a_check_is_none() {
        let threatened = |sfen| is_threatened(&board(sfen), 5000);
        assert!(threatened("1k7/9/1P7/9/9/9/9/9/8K w G 1"));
        assert!(
            !threatened("1k7/9/9/1P7/9/9/9/9/8K w G 1") && !threatened("1k7/1P7/1L7/9/9/9/9/9/8K w 2G 1")
        );
    }
}
