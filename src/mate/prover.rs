//! Df-pn as the alpha-beta search uses it: many short attempts on any board, which add up in one small table.

use super::dfpn::{Dfpn, StopCondition};
use super::proof_table::ProofTable;
use super::status::{Plies, Stopped};
use crate::shogi::{Board, Color, Move};

/// Reading a line takes a node a ply, and more only where the table has dropped a part of the proof.
const READING_NODES: u64 = 2048;

/// What is known of the mover's mate by checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    /// The plies of the shortest mate that has been proved.
    pub mate: Option<usize>,
    /// Whether there is proved to be no shorter mate, or none at all.
    pub is_settled: bool,
}

pub struct Prover(Dfpn<'static>);

impl Prover {
    pub fn new(megabytes: usize) -> Self {
        let stop = StopCondition { deadline: None, nodes: 0, grace: 0 };
        Self(Dfpn::new(Color::Black, ProofTable::new(megabytes, None), stop, &|| false))
    }

    /// The nodes of all its attempts.
    pub fn nodes(&self) -> u64 {
        self.0.nodes
    }

    /// Spends up to `nodes` on proving a mate, and then on shortening it. With none, it only reads the table.
    pub fn attempt(&mut self, board: &Board, nodes: u64) -> Attempt {
        self.prepare(board, nodes);
        let (mut mate, mut limit) = (None, Plies::ANY);
        loop {
            match self.0.proof_within(board, limit) {
                Ok(Some(proof)) => (mate, limit) = (Some(proof.at_most.0.into()), proof.at_most.less(2)),
                Ok(None) => return Attempt { mate, is_settled: true },
                Err(Stopped) => return Attempt { mate, is_settled: false },
            }
            if limit == Plies(0) {
                return Attempt { mate, is_settled: true };
            }
        }
    }

    /// The moves of a mate that has been proved in `plies`, or as many of the first ones as the table still has.
    pub fn line(&mut self, board: &Board, plies: usize) -> Vec<Move> {
        self.prepare(board, READING_NODES);
        let mut line = Vec::new();
        let _may_be_cut_short = self.0.read_line(board, Plies(plies as u16), false, &mut line);
        line
    }

    fn prepare(&mut self, board: &Board, nodes: u64) {
        (self.0.attacker, self.0.stop.nodes) = (board.side_to_move(), self.0.nodes + nodes);
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::mate::testing::{assert_mates, small_problem};
    use crate::mate::{MateLimits, Solution, Solver};

    #[test]
    fn short_attempts_for_either_side_add_up_to_the_solvers_answer() {
        let (mut rng, mut prover, mut mates) = (ChaCha8Rng::seed_from_u64(2), Prover::new(1), 0);
        let limits = MateLimits { time: None, nodes: Some(3000), shortening: None };
        for problem in std::iter::repeat_with(|| small_problem(&mut rng)).flatten().take(400) {
            let mate = match Solver::new(&problem, limits, 1, &mut || {}, &|| false).unwrap().solve() {
                Solution::Mate { line, is_shortest: true } => Some(line.len()),
                Solution::NoMate => None,
                _ => continue,
            };
            for board in [problem.flipped(), problem] {
                let (mut attempts, before) = (0, prover.nodes());
                while !prover.attempt(&board, 200).is_settled && attempts < 1000 {
                    attempts += 1;
                }
                assert!(prover.nodes() - before <= 200 * (attempts + 1));
                assert_eq!(prover.attempt(&board, 0), Attempt { mate, is_settled: true }, "{board}");
                if let Some(plies) = mate {
                    assert_mates(&board, &prover.line(&board, plies));
                    mates += 1;
                }
            }
        }
        assert!(mates >= 50, "only {mates} of the problems had a mate");
    }
}
