//! `shobute train all`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;

use crate::console::bar::Bar;
use crate::console::common::{Threads, check_output};
use crate::console::games::{GameFiles, Inputs};
use crate::lab::fit::all::{FILES, Refit};
use crate::lab::fit::rating::USUAL_SCALE;

#[derive(clap::Args)]
pub struct TrainAllArgs {
    #[command(flatten)]
    professional: GameFiles,
    /// A further file whose handicap games alone are used, for the book; may be repeated
    #[arg(long, value_name = "FILE")]
    handicap_games: Vec<PathBuf>,
    /// A file of games with the players' ratings, for the human and rating models and the book; may be repeated
    #[arg(long, value_name = "FILE")]
    rated_games: Vec<PathBuf>,
    /// What to call the scale of those ratings
    #[arg(long, value_name = "NAME", default_value = USUAL_SCALE)]
    scale: String,
    /// The folder to write the models in
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(arguments: &TrainAllArgs) -> Result<()> {
    arguments.threads.install()?;
    let (professional, folder) = (arguments.professional.expand()?, &arguments.output);
    let (handicap, rated) = (Inputs::new(&arguments.handicap_games)?, Inputs::new(&arguments.rated_games)?);
    let inputs = [&professional.0[..], &handicap.0, &rated.0].concat();
    FILES.iter().try_for_each(|name| check_output(&folder.join(name), &inputs))?;
    let mut refit = Refit::new(professional.read_all(|game| game)?, rated.score_sheets()?);
    handicap.for_each(|game| refit.add_if_handicap(&game))?.finish()?;
    let bar = Bar::new();
    refit.run(folder, &arguments.scale, &bar, &|figures| {
        Ok(bar.suspend(|| write!(io::stdout(), "{figures}"))?)
    })
}
