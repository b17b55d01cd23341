//! Experiments on the styles for playing people.

use anyhow::Result;
use clap::value_parser;

use super::sample::SampleArgs;
use crate::console::bar::Bar;
use crate::lab::study::{self, Series};
use crate::play::HumanLevel;

#[derive(clap::Subcommand)]
pub enum StyleExperiment {
    /// Style=Human beside rated people, in each band of ratings
    Human(SampleArgs),
    /// Each level of Style=Human against the one 400 below
    Ladder {
        /// The levels; one below 400 plays a search of one ply
        #[arg(long, value_name = "R,...", value_delimiter = ',')]
        #[arg(default_value = "0,400,800,1200,1600,2000,2400,2600")]
        #[arg(value_parser = value_parser!(u16).range(..=i64::from(HumanLevel::HIGHEST)))]
        ratings: Vec<u16>,
        #[command(flatten)]
        series: Series,
    },
    /// How many positions Style=Entertain gives for estimating a rating
    Entertain {
        /// The level of Style=Human that stands in for the player
        #[arg(long, value_name = "R", default_value_t = 1200)]
        #[arg(value_parser = value_parser!(u16).range(..=i64::from(HumanLevel::HIGHEST)))]
        rating: u16,
        #[command(flatten)]
        series: Series,
    },
    /// How well levels of Style=Human are rated from games against Style=Entertain, and against their equals
    #[command(mut_arg("games", |flag| flag.default_value("4").help("Games for each level")))]
    Ranks {
        /// How many levels, evenly spaced up to the highest
        #[arg(long, value_name = "N", default_value_t = 13, value_parser = value_parser!(u16).range(1..))]
        players: u16,
        #[command(flatten)]
        series: Series,
    },
}

impl StyleExperiment {
    pub fn run(&self) -> Result<String> {
        Ok(match self {
            Self::Human(sample) => {
                let (games, positions, seed) = sample.read()?;
                study::human_agreement(&games, positions, seed, &Bar::new())
            }
            Self::Ladder { ratings, series } => study::ladder(ratings, *series, &Bar::new())?,
            Self::Entertain { rating, series } => study::entertainment(*rating, *series, &Bar::new())?,
            Self::Ranks { players, series } => study::ranks(*players, *series, &Bar::new())?,
        })
    }
}
