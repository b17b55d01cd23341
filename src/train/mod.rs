//! Fitting the models that the engine plays with.

pub mod eval;
