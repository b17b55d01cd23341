//! Files of games and positions.

pub mod encoding;
pub mod packed;
