//! The flags that name another USI engine.

use std::path::PathBuf;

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
