//! Finding mates (詰み): in one or three plies for the search, and of any length by df-pn. See `docs/mate.md`.

mod children;
mod dfpn;
mod in_one;
mod in_three;
mod proof_table;
mod solver;
mod status;

pub use in_one::mate_in_one;
pub use in_three::mate_in_three;
pub use solver::{MateLimits, NoKing, Solution, Solver};
