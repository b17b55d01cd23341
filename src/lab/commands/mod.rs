//! The lab's commands: arguments in, text out.

mod label;
mod other_engine;
mod selfplay;
mod spar;
mod study;
mod train;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum LabCommand {
    /// Make training positions by self-play
    Selfplay(selfplay::SelfplayArgs),
    /// Judge what people's moves lost, for "train errors"
    Label(label::LabelArgs),
    /// Play from behind against the human levels, for "train practical"
    Spar(spar::SparArgs),
    /// Fit a model, and test it on data that it was not fitted to
    #[command(subcommand)]
    Train(train::Train),
    /// Rerun one of the manual's experiments
    Study(study::StudyArgs),
}

impl LabCommand {
    pub fn run(&self) -> Result<()> {
        match self {
            Self::Selfplay(arguments) => selfplay::run(arguments),
            Self::Label(arguments) => label::run(arguments),
            Self::Spar(arguments) => spar::run(arguments),
            Self::Train(command) => train::run(command),
            Self::Study(arguments) => study::run(arguments),
        }
    }
}
