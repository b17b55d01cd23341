//! Finding mates: in one move for the search, and of any length by df-pn. `docs/mate.md` describes it.

mod children;
mod in_one;
mod prover;
mod solver;
mod status;
mod table;

pub use in_one::mate_in_one;
pub use solver::{Budget, NoKing, Solution, Solver};
