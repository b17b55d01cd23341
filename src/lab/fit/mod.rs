//! Fitting every model but the evaluator. Each fit gives its model, and its figures on data that was held out.

mod adagrad;
pub mod all;
mod backpropagation;
mod bonus;
pub mod book;
pub mod discriminant;
pub mod errors;
pub mod human;
mod human_network;
pub mod masterpiece;
pub mod moves;
pub mod ordering;
pub mod practical;
pub mod probcut;
pub mod rating;
pub mod resign;
mod resign_figures;
mod skill;
mod softmax;
