//! The flags that name another USI engine.

use std::path::PathBuf;

use crate::lab::judge::JudgeSetup;
use crate::lab::usi_client::Program;

#[derive(clap::Args)]
pub struct OtherEngine {
    /// Another USI engine to play and score the games
    #[arg(long, value_name = "PROGRAM")]
    engine: Option<PathBuf>,
    /// An option of that engine
    #[arg(long = "option", value_name = "NAME=VALUE", requires = "engine", value_parser = parse_option)]
    options: Vec<(String, String)>,
}

fn parse_option(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once('=').filter(|_| !text.contains(char::is_control));
    parts.map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("expected NAME=VALUE")
}

impl OtherEngine {
    pub fn program(&self) -> Option<Program> {
        self.engine.clone().map(|path| Program { path, options: self.options.clone() })
    }
}

#[derive(clap::Args)]
#[command(mut_arg("engine", |flag| flag.help("Another USI engine as the judge")))]
pub struct JudgeArgs {
    /// The judge's nodes for each position
    #[arg(long, value_name = "N", default_value_t = 50_000, value_parser = clap::value_parser!(u64).range(1000..))]
    judge_nodes: u64,
    #[command(flatten)]
    engine: OtherEngine,
}

impl JudgeArgs {
    pub fn setup(&self) -> JudgeSetup {
        JudgeSetup { program: self.engine.program(), nodes: self.judge_nodes }
    }
}
