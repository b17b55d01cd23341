//! Finding mates (詰み): in one or three plies by patterns, and of any length by df-pn. See `docs/mate.md`.

mod children;
mod dfpn;
mod futile;
mod in_one;
mod in_three;
mod printed;
mod printed_length;
mod printed_line;
mod proof_table;
mod prover;
mod solver;
mod status;
#[cfg(test)]
mod testing;
mod unproved_line;

pub use in_one::mate_in_one;
pub use in_three::mate_in_three;
pub use printed::PrintedSolution;
pub use prover::Prover;
pub use solver::{MateLimits, NoKing, Solution, Solver};
