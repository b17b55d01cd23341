//! `shobute study`.

mod losing;
mod measures;
mod reviews;
mod sample;
mod styles;

use std::io::{self, Write};

use anyhow::Result;

use crate::console::common::Threads;

#[derive(clap::Args)]
pub struct StudyArgs {
    #[command(subcommand)]
    experiment: Experiment,
    #[command(flatten)]
    threads: Threads,
}

#[derive(clap::Subcommand)]
enum Experiment {
    #[command(flatten)]
    Measures(measures::MeasureExperiment),
    #[command(flatten)]
    Losing(losing::LosingExperiment),
    #[command(flatten)]
    Styles(styles::StyleExperiment),
    /// Whether a judge bears out the grades and the find rates of "analyze"
    Reviews(reviews::ReviewsArgs),
}

pub fn run(arguments: &StudyArgs) -> Result<()> {
    arguments.threads.install()?;
    let table = match &arguments.experiment {
        Experiment::Measures(experiment) => experiment.run(),
        Experiment::Losing(experiment) => experiment.run(),
        Experiment::Styles(experiment) => experiment.run(),
        Experiment::Reviews(experiment) => experiment.run(),
    }?;
    Ok(write!(io::stdout(), "{table}")?)
}
