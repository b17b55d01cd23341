//! Making the files that the engine embeds. `docs/training.md` describes them.

pub mod book;
pub mod eval;
pub mod masterpiece;
