//! Solving a problem as a book of problems prints it, without futile interpositions (無駄合).

use std::collections::HashSet;

use super::printed_length::PrintedLength;
use super::printed_line::{full_line, last_interpositions, line_with_nothing_left, main_line};
use super::solver::{GRACE_NODES, Solver};
use super::status::{Plies, Stopped};
use super::unproved_line::unproved_line;
use crate::shogi::{Board, Move};

/// A solution as a book of problems prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PrintedSolution {
    Mate {
        /// The solution without futile interpositions (無駄合).
        moves: Vec<Move>,
        /// Legal moves that end in mate. They are `moves` up to the first futile interposition.
        full_moves: Vec<Move>,
        /// Whether `moves` is proved to be the shortest mate against the longest defence, as a book counts them.
        is_shortest: bool,
    },
    NoMate,
    Unknown,
}

impl Solver<'_> {
    /// Solves the problem as a book counts it. The table then holds such lengths, so the solver is used up. Returns
    /// the nodes too.
    pub fn solve_as_printed(mut self) -> (PrintedSolution, u64) {
        let solution = match self.length_within(Plies::ANY) {
            Ok(Some(length)) => self.print(length).unwrap_or(PrintedSolution::Unknown),
            Ok(None) if !self.dfpn.has_cut_a_line => PrintedSolution::NoMate,
            Ok(None) | Err(Stopped) => PrintedSolution::Unknown,
        };
        (solution, self.nodes())
    }

    /// The best printed solution that there is time for, of a mate that is proved within `length`.
    fn print(&mut self, mut length: Plies) -> Result<PrintedSolution, Stopped> {
        let (first_line, stop) = (self.play_out(length, false)?, self.dfpn.stop);
        self.dfpn.skips_interpositions = true;
        let mut unproved = None;
        if self.shorten_printed(&mut length, &mut unproved).is_ok()
            && let Ok(solution) = self.proved_solution(length)
        {
            return Ok(solution);
        }
        self.dfpn.stop = stop;
        let unproved = unproved.or_else(|| self.unproved_solution(length).ok());
        Ok(unproved.unwrap_or_else(|| self.cut_at_last_interpositions(first_line)))
    }

    /// Lowers `length` to df-pn's own least, as [`Self::shorten`] does. If that is slow, it keeps a solution in hand.
    fn shorten_printed(
        &mut self,
        length: &mut Plies,
        unproved: &mut Option<PrintedSolution>,
    ) -> Result<(), Stopped> {
        let [half, whole] = self.shortening_budget()?;
        self.dfpn.stop = half;
        let (mut least, mut is_slow) = (self.least_length(), false);
        while least < *length && !is_slow {
            match self.length_within(least) {
                Ok(Some(shorter)) => *length = shorter,
                Ok(None) => least = least.more(2),
                Err(Stopped) => is_slow = true,
            }
        }
        self.dfpn.stop = whole;
        while least < *length {
            if is_slow {
                *unproved = self.unproved_solution(*length).ok().or(unproved.take());
            }
            let Some(shorter) = self.length_within(length.less(2))? else { break };
            *length = shorter;
        }
        Ok(())
    }

    /// The solution of a mate that takes at least `least`.
    fn proved_solution(&mut self, least: Plies) -> Result<PrintedSolution, Stopped> {
        let (board, mut lengths) = (self.board, PrintedLength::new(&mut self.dfpn));
        let length = lengths.of(board, least)?;
        let mut moves = main_line(&mut lengths, board, length)?;
        // From here on, running out of time costs only a refinement.
        if after(board, &moves).hand(lengths.dfpn.attacker).count_all() > 0
            && let Ok(Some(line)) = line_with_nothing_left(&mut lengths, board, length, &mut HashSet::new())
        {
            moves = line;
        }
        let full_moves = full_line(&mut lengths, board, &moves).or_else(|Stopped| self.finish(&moves))?;
        Ok(PrintedSolution::Mate { moves, full_moves, is_shortest: true })
    }

    fn unproved_solution(&mut self, length: Plies) -> Result<PrintedSolution, Stopped> {
        let moves = self.with_grace(|solver| unproved_line(&mut solver.dfpn, solver.board, length))?;
        Ok(PrintedSolution::Mate { full_moves: self.finish(&moves)?, moves, is_shortest: false })
    }

    /// The last resort, for when the table has lost the proof: a line to mate, less the interpositions at its end.
    fn cut_at_last_interpositions(&mut self, full_moves: Vec<Move>) -> PrintedSolution {
        let mut moves = full_moves.clone();
        self.with_grace(|solver| {
            while let [earlier @ .., _, _] = &moves[..]
                && let Ok(Some(_)) = solver.dfpn.proof_within(&after(solver.board, earlier), Plies(0))
            {
                moves.truncate(earlier.len());
            }
        });
        PrintedSolution::Mate { moves, full_moves, is_shortest: false }
    }

    /// Printed `moves`, played on to the actual mate.
    fn finish(&mut self, moves: &[Move]) -> Result<Vec<Move>, Stopped> {
        let rest =
            self.with_grace(|solver| last_interpositions(&mut solver.dfpn, after(solver.board, moves)))?;
        Ok([moves, &rest].concat())
    }

    fn with_grace<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.dfpn.stop.grace = self.nodes() + GRACE_NODES;
        let result = read(self);
        self.dfpn.stop.grace = 0;
        result
    }
}

fn after(board: &Board, moves: &[Move]) -> Board {
    moves.iter().fold(board.clone(), |board, &mv| board.after(mv))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::mate::MateLimits;
    use crate::mate::testing::{Exhaustive, assert_mates, blocks, checked, distant_problem};
    use crate::shogi::testing::board;

    /// The printed moves, the full moves, and whether the length is proved. The two lines are checked on the way.
    fn solve(
        board: &Board,
        nodes: u64,
        shortening: Option<Duration>,
    ) -> Option<(Vec<Move>, Vec<Move>, bool)> {
        let limits = MateLimits { time: None, nodes: Some(nodes), shortening };
        let (solution, _) =
            Solver::for_problem(board, limits, 4, &mut || {}, &|| false).unwrap().solve_as_printed();
        let PrintedSolution::Mate { moves, full_moves, is_shortest } = solution else { return None };
        assert_mates(board, &full_moves);
        let shared = moves.iter().zip(&full_moves).take_while(|(one, other)| one == other).count();
        match full_moves.get(shared) {
            Some(&mv) => assert!(blocks(&after(board, &moves[..shared]), mv), "{board}"),
            None => assert_eq!(moves, full_moves, "{board}"),
        }
        Some((moves, full_moves, is_shortest))
    }

    #[test]
    fn random_problems_agree_with_exhaustive_search() {
        const HORIZON: usize = 5;
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        let (mut at_the_end, mut in_mid_line, mut real) = (0, 0, 0);
        for problem in std::iter::repeat_with(|| distant_problem(&mut rng)).flatten().take(500) {
            let mut reference = Exhaustive::default();
            let expected = reference.attack(&problem, HORIZON);
            let Some((moves, full_moves, true)) =
                solve(&problem, if expected.is_some() { 1_000_000 } else { 3000 }, None)
            else {
                assert_eq!(expected, None, "{problem}");
                continue;
            };
            assert_eq!(Some(moves.len()).filter(|&plies| plies <= HORIZON), expected, "{problem} {moves:?}");
            for ply in (1..=expected.unwrap_or(0)).step_by(2) {
                let (board, left) = (after(&problem, &moves[..ply]), moves.len() - ply);
                assert_eq!(reference.defence(&board, left), Some(left), "{problem} {moves:?}");
                if let Some(&mv) = moves.get(ply) {
                    assert!(reference.is_real(&board, mv, left), "{problem} {moves:?}");
                    real += usize::from(blocks(&board, mv));
                }
            }
            at_the_end += usize::from(full_moves.len() > moves.len() && full_moves.starts_with(&moves));
            in_mid_line += usize::from(!full_moves.starts_with(&moves));
            solve(&problem, 1_000_000, Some(Duration::ZERO)).unwrap();
        }
        assert!(at_the_end > 2 && in_mid_line > 2 && real > 2, "{at_the_end} {in_mid_line} {real}");
    }

    #[test]
    fn random_problems_with_the_defender_first_agree_too() {
        const HORIZON: usize = 4;
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        let (mut mates, mut only_futile) = (0, 0);
        for problem in
            std::iter::repeat_with(|| checked(&distant_problem(&mut rng)?, &mut rng)).flatten().take(1000)
        {
            let mut reference = Exhaustive::default();
            let Some(expected) = reference.defence(&problem, HORIZON) else { continue };
            let (moves, full_moves, is_shortest) = solve(&problem, 1_000_000, None).unwrap();
            assert!(is_shortest && moves.len() == expected, "{problem} {moves:?}");
            assert!(moves.first().is_none_or(|&mv| reference.is_real(&problem, mv, expected)), "{problem}");
            solve(&problem, 1_000_000, Some(Duration::ZERO)).unwrap();
            (mates, only_futile) =
                (mates + 1, only_futile + usize::from(moves.is_empty() && !full_moves.is_empty()));
        }
        assert!(mates > 50 && only_futile > 0, "{mates} {only_futile}");
    }

    #[test]
    fn the_last_interpositions_are_left_out_even_with_no_time_to_shorten() {
        let problem = board("k8/2G6/9/1N7/9/9/9/9/8R b 2p 1");
        for shortening in [None, Some(Duration::ZERO)] {
            let (moves, full_moves, is_shortest) = solve(&problem, 100_000, shortening).unwrap();
            assert!(full_moves.len() > moves.len() && is_shortest == shortening.is_none(), "{moves:?}");
        }
    }
}
