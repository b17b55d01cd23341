//! `shobute study`.

use std::io::{self, BufReader, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use super::bar::Bar;
use super::common::{Threads, load_model, name_of, open, parse_rating};
use super::games::GameFiles;
use super::other_engine::{JudgeArgs, OtherEngine};
use crate::difficulty::ErrorModel;
use crate::lab::calibration::ErrorFigures;
use crate::lab::judge::JudgeSetup;
use crate::lab::labels;
use crate::lab::sampling::evenly_spaced;
use crate::lab::study::{self, Arm, GambitStudy, Odds, Reviewed};
use crate::lab::usi_client::Program;
use crate::play::{HumanLevel, Resign};
use crate::policy::Rating;
use crate::record::ScoreSheet;
use crate::search::{Depth, Window};

#[derive(clap::Args)]
pub struct StudyArgs {
    #[command(subcommand)]
    experiment: Experiment,
    #[command(flatten)]
    threads: Threads,
}

#[derive(clap::Subcommand)]
enum Experiment {
    /// The branching factor of seven handicap starts, by depth
    Branching {
        /// The depths of the window search
        #[arg(long, value_name = "D,...", value_delimiter = ',', default_value = "8,10,12,14")]
        #[arg(value_parser = value_parser!(Depth).range(1..=40))]
        depths: Vec<Depth>,
        /// The window, from the giver's side
        #[arg(long, default_value = "above", value_parser = window_parser())]
        window: Window,
    },
    /// The leaf-level score in level openings and just before resignations
    Leaves {
        #[command(flatten)]
        files: GameFiles,
        /// How many of the games to use
        #[arg(long, value_name = "N", default_value_t = 500, value_parser = value_parser!(u32).range(1..=1 << 24))]
        games: u32,
        /// The nodes for each position
        #[arg(long, value_name = "N", default_value_t = 50_000, value_parser = value_parser!(u64).range(1..))]
        nodes: u64,
    },
    /// The correlation in handicap self-play, by the odds in nodes
    Odds(Odds),
    /// Whether the measures foretell errors and comebacks better than the score alone
    Prediction {
        /// The output of "analyze --json" for a few hundred games, or - for standard input
        file: PathBuf,
        /// Seeds the resampling that gives the intervals
        #[arg(long, value_name = "N", default_value_t = 1)]
        seed: u64,
    },
    /// How well the error model foretells what people's moves lost
    Errors {
        /// Files that "label --held-out" has written
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
        /// A file from "train errors" [default: the embedded one]
        #[arg(long, value_name = "FILE")]
        error_model: Option<PathBuf>,
    },
    /// The nodes and moves of each ProbCut model at a fixed depth
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    Margins {
        #[command(flatten)]
        sample: SampleArgs,
        /// The depth of the searches
        #[arg(long, value_name = "D", default_value_t = 11, value_parser = value_parser!(Depth).range(1..=40))]
        depth: Depth,
    },
    /// Print positions in which the side to move is behind, for "study gambit"
    Losing {
        #[command(flatten)]
        sample: SampleArgs,
        /// The least and the most points that it is behind
        #[arg(long, value_names = ["LEAST", "MOST"], num_args = 2, default_values_t = [400, 1800])]
        #[arg(action = clap::ArgAction::Set, value_parser = value_parser!(i32).range(0..=20_000))]
        deficit: Vec<i32>,
    },
    /// Print level openings for matches, one SFEN a line
    Openings {
        /// How many
        #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u32).range(1..=1 << 24))]
        positions: u32,
        /// Seeds the choice of moves
        #[arg(long, value_name = "N", default_value_t = 1)]
        seed: u64,
    },
    /// What gambits gain against a weaker opponent
    #[command(mut_arg("engine", |flag| flag.help("Another USI engine as the opponent")))]
    Gambit(GambitArgs),
    /// Whether win rate plus expected loss foretells people's comebacks better than the score does
    Continuations {
        #[command(flatten)]
        sample: SampleArgs,
        /// The rating of players whose records give none [default: leave them out]
        #[arg(long, value_name = "R", value_parser = parse_rating)]
        rating: Option<Rating>,
        /// The nodes for each position
        #[arg(long, value_name = "N", default_value_t = 50_000, value_parser = value_parser!(u64).range(1..))]
        nodes: u64,
        /// A file from "train errors" [default: the embedded one]
        #[arg(long, value_name = "FILE")]
        error_model: Option<PathBuf>,
    },
    /// What becomes of games that the engine would have resigned
    Resign {
        /// Games whose first 24 moves are the openings
        #[command(flatten)]
        files: GameFiles,
        /// Games to play
        #[arg(long, value_name = "N", default_value_t = 600)]
        games: u32,
        /// The nodes for each move
        #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = value_parser!(u64).range(1..))]
        nodes: u64,
        /// Start this many plies before the end of each game instead
        #[arg(long, value_name = "N")]
        before_end: Option<usize>,
        /// Resign as Master does, not as Cautious does
        #[arg(long)]
        master: bool,
    },
    /// Style=Human beside rated people, in each band of ratings
    Human(SampleArgs),
    /// Whether Style=Human errs where people who are ahead do
    Mistakes {
        #[command(flatten)]
        sample: SampleArgs,
        /// The rating of players whose records give none [default: leave them out]
        #[arg(long, value_name = "R", value_parser = parse_rating)]
        rating: Option<Rating>,
        #[command(flatten)]
        judge: JudgeArgs,
    },
    /// Each level of Style=Human against the one 400 below
    Ladder {
        /// The levels; one below 400 plays a search of one ply
        #[arg(long, value_name = "R,...", value_delimiter = ',')]
        #[arg(default_value = "0,400,800,1200,1600,2000,2400,2600")]
        #[arg(value_parser = value_parser!(u16).range(..=i64::from(HumanLevel::HIGHEST)))]
        ratings: Vec<u16>,
        #[command(flatten)]
        series: SeriesArgs,
    },
    /// How many positions Style=Entertain gives for estimating a rating
    Entertain {
        /// The level of Style=Human that stands in for the player
        #[arg(long, value_name = "R", default_value_t = 1200)]
        #[arg(value_parser = value_parser!(u16).range(..=i64::from(HumanLevel::HIGHEST)))]
        rating: u16,
        #[command(flatten)]
        series: SeriesArgs,
    },
}

#[derive(clap::Args)]
struct SampleArgs {
    #[command(flatten)]
    files: GameFiles,
    /// How many positions to take from the games
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u32).range(1..=1 << 24))]
    positions: u32,
    /// Seeds the choice of them
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

impl SampleArgs {
    fn read(&self) -> Result<(Vec<ScoreSheet>, usize, u64)> {
        Ok((self.files.expand()?.score_sheets()?, self.positions as usize, self.seed))
    }
}

#[derive(clap::Args)]
struct GambitArgs {
    /// Games to play on from their last positions, with the side to move
    #[command(flatten)]
    files: GameFiles,
    /// What to compare
    #[arg(long, value_name = "ARM,...", value_delimiter = ',', default_value = "off,all")]
    arms: Vec<Arm>,
    /// The nodes for each move
    #[arg(long, value_name = "N", default_value_t = 20_000, value_parser = value_parser!(u64).range(1..))]
    nodes: u64,
    /// The opponent's
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u64).range(1..))]
    opponent_nodes: u64,
    #[command(flatten)]
    opponent: OtherEngine,
    /// What the engine is told of its opponent [default: it judges by the moves]
    #[arg(long, value_name = "R", value_parser = parse_rating)]
    opponent_rating: Option<Rating>,
    /// Judge only the first move and the replies to it, with this many nodes, and play no games
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1000..))]
    judge_nodes: Option<u64>,
    /// Another USI engine as the judge
    #[arg(long, value_name = "PROGRAM", requires = "judge_nodes")]
    judge: Option<PathBuf>,
}

impl GambitArgs {
    fn run(&self) -> Result<String> {
        let Self { ref arms, nodes, opponent_nodes, opponent_rating, .. } = *self;
        let positions = &self.files.expand()?.read_all(|game| game.position(game.moves().count()))?;
        let opponent = self.opponent.program();
        let study = GambitStudy {
            positions,
            arms,
            nodes,
            opponent: opponent.as_ref(),
            opponent_nodes,
            opponent_rating,
        };
        let program = self.judge.clone().map(|path| Program { path, options: Vec::new() });
        match self.judge_nodes {
            Some(nodes) => study.first_moves(&JudgeSetup { program, nodes }, &Bar::new()),
            None => study.games(&Bar::new()),
        }
    }
}

#[derive(clap::Args)]
struct SeriesArgs {
    /// Games for each row
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = value_parser!(u32).range(1..=1 << 24))]
    games: u32,
    /// Seeds the players' choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u32,
}

fn window_parser() -> impl TypedValueParser<Value = Window> {
    let names = [("above", "[0, +inf]"), ("below", "[-inf, 0]"), ("null", "[0, 1]")];
    let values = PossibleValuesParser::new(names.map(|(name, help)| PossibleValue::new(name).help(help)));
    values.map(|name| match name.as_str() {
        "above" => Window::ABOVE,
        "below" => Window::BELOW,
        _ => Window::NULL,
    })
}

pub fn run(arguments: &StudyArgs) -> Result<()> {
    arguments.threads.install()?;
    let table = match &arguments.experiment {
        Experiment::Branching { depths, window } => study::branching(depths, *window),
        Experiment::Leaves { files, games, nodes } => {
            study::leaves(&files.expand()?.score_sheets()?, *games as usize, *nodes, &Bar::new())
        }
        Experiment::Odds(odds) => odds.run(&Bar::new())?,
        Experiment::Prediction { file, seed } => {
            let input = BufReader::new(open(file).with_context(|| name_of(file))?);
            let reviews = serde_json::Deserializer::from_reader(input);
            let games: Vec<Reviewed> =
                reviews.into_iter().collect::<Result<_, _>>().with_context(|| name_of(file))?;
            study::prediction(&games, *seed)?
        }
        Experiment::Errors { files, error_model } => {
            let (model, games) =
                (load_model(error_model.as_deref(), ErrorModel::EMBEDDED)?, labels::read(files)?);
            ErrorFigures::of(&model, &games.iter().collect::<Vec<_>>()).to_string()
        }
        Experiment::Margins { sample, depth } => {
            let (games, positions, seed) = sample.read()?;
            study::margins(&games, positions, *depth, seed, &Bar::new())?
        }
        Experiment::Losing { sample, deficit } => {
            let deficit = [deficit[0], deficit[1]];
            ensure!(deficit[1] - deficit[0] >= 100, "the most deficit must be at least 100 above the least");
            let (games, positions, seed) = sample.read()?;
            let boards = study::losing_positions(&games, positions, deficit, seed, &Bar::new());
            boards.iter().map(|board| format!("position sfen {board}\n")).collect::<Vec<_>>().concat()
        }
        Experiment::Openings { positions, seed } => {
            let boards = study::level_openings(*positions as usize, *seed, &Bar::new());
            boards.iter().map(|board| format!("{board}\n")).collect::<Vec<_>>().concat()
        }
        Experiment::Gambit(arguments) => arguments.run()?,
        Experiment::Continuations { sample, rating, nodes, error_model } => {
            let (model, (games, wanted, seed)) =
                (load_model(error_model.as_deref(), ErrorModel::EMBEDDED)?, sample.read()?);
            study::continuations(&games, *rating, wanted, *nodes, &model, seed, &Bar::new())?
        }
        Experiment::Resign { files, games, nodes, before_end, master } => {
            let openings = evenly_spaced(files.expand()?.score_sheets()?, *games as usize);
            let start =
                |game: &ScoreSheet| before_end.map_or(24, |plies| game.moves.len().saturating_sub(plies));
            let openings: Vec<_> = openings.iter().map(|game| game.position(start(game))).collect();
            let resign = if *master { Resign::Master } else { Resign::Cautious };
            study::resignations(&openings, resign, *nodes, &Bar::new())?
        }
        Experiment::Human(sample) => {
            let (games, positions, seed) = sample.read()?;
            study::human_agreement(&games, positions, seed, &Bar::new())
        }
        Experiment::Mistakes { sample, rating, judge } => {
            let (games, positions, seed) = sample.read()?;
            study::mistakes(&games, *rating, positions, &judge.setup(), seed, &Bar::new())?
        }
        Experiment::Ladder { ratings, series } => {
            study::ladder(ratings, series.games, series.seed.into(), &Bar::new())?
        }
        Experiment::Entertain { rating, series } => {
            study::entertainment(*rating, series.games, series.seed.into(), &Bar::new())?
        }
    };
    Ok(write!(io::stdout(), "{table}")?)
}
