//! `shobute train eval`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::console::bar::Bar;
use crate::console::common::{Threads, check_output, name_of, print_figures};
use crate::console::games::Inputs;
use crate::console::input::{expand_folders, has_archive_name};
use crate::eval::Weights;
use crate::lab::positions::dataset::{Dataset, TrainingFile};
use crate::lab::trainer::{Games, Mixed, ThreeParts, Trainer, TrainingData, TrainingPlan};
use crate::platform::{ModelFile, has_extension, same_file};
use crate::record::Format;

#[derive(clap::Args)]
pub struct TrainEvalArgs {
    /// Files of scored positions (PackedSfenValue or hcpe), game files or both, or folders of either
    #[arg(value_name = "FILE", required_unless_present = "scores_only")]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    files: Vec<PathBuf>,
    /// A further file whose scores are to be learned but whose results are not; may be repeated
    #[arg(long, value_name = "FILE")]
    scores_only: Vec<PathBuf>,
    /// The weights file to write when the run ends
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Start from these weights, or with "embedded" from the engine's own [default: from nothing; with games alone, embedded]
    #[arg(long, value_name = "FILE")]
    init: Option<PathBuf>,
    /// Save the run here as it goes; if the file exists, go on from it
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Stop after this many more epochs, to go on from the checkpoint later
    #[arg(long, value_name = "N", requires = "checkpoint", value_parser = clap::value_parser!(u32).range(1..))]
    pause_after: Option<u32>,
    /// Passes over the data [default: 12; with games alone, 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    epochs: Option<u32>,
    /// Positions for each step [default: 16384; with games alone, 4096]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    batch_size: Option<u32>,
    /// The largest step size; it falls to zero over the run [default: 0.0012; with games alone, 0.00005]
    #[arg(long, value_name = "X", value_parser = up_to::<1>)]
    learning_rate: Option<f32>,
    /// How strongly weights are pulled towards those they share with [default: 8; with games alone, 0]
    #[arg(long, value_name = "X", value_parser = up_to::<100>)]
    weight_decay: Option<f32>,
    /// The share of the target that is the game's result rather than the score; with games alone, the weight of its loss
    #[arg(long, value_name = "X", default_value_t = 0.1, value_parser = up_to::<1>)]
    result_weight: f32,
    /// Seeds the first weights and the shuffling
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Print one JSON object for each epoch
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    games: GameArguments,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Learning from games")]
struct GameArguments {
    /// Positions to draw for each epoch [default: as many as the games have, up to a million]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(100..=1 << 40))]
    positions: Option<u64>,
    /// The most other moves to rank a move against
    #[arg(long, value_name = "N", default_value_t = 8)]
    siblings: u8,
    /// The weight of the loss for outranking them
    #[arg(long, value_name = "X", default_value_t = 1.0, value_parser = up_to::<100>)]
    move_weight: f32,
    /// The weight of the loss between shallow and deep scores
    #[arg(long, value_name = "X", default_value_t = 1.0, value_parser = up_to::<100>)]
    depth_weight: f32,
    /// FOBOS's pull towards zero, as a share of the step size [default: 0; with games alone, 0.02]
    #[arg(long, value_name = "X", value_parser = up_to::<100>)]
    l1: Option<f32>,
}

fn up_to<const MOST: u8>(text: &str) -> Result<f32, String> {
    let number = text.parse().ok().filter(|number| (0.0..=MOST.into()).contains(number));
    number.ok_or_else(|| format!("expected a number from 0 to {MOST}"))
}

fn is_packed(path: &Path) -> bool {
    has_extension(path, &["psv", "bin", "hcpe"])
}

/// Whether a file holds games, going by its name. In a folder, scored positions come first.
fn names_games(path: &Path) -> bool {
    if path.is_dir() {
        expand_folders(&[path.into()], &is_packed).is_err()
    } else {
        has_extension(path, &Format::EXTENSIONS) || has_archive_name(path)
    }
}

pub fn scored_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let has_stdin = paths.contains(&"-".into());
    ensure!(!has_stdin, "training reads its files out of order, so it cannot read standard input");
    expand_folders(paths, &is_packed)
}

impl TrainEvalArgs {
    fn plan<C: TrainingData>(&self, three_parts: Option<ThreeParts>) -> TrainingPlan {
        let usual = TrainingPlan::usual(C::IS_GAMES_ALONE, self.result_weight, self.seed);
        TrainingPlan {
            epochs: self.epochs.unwrap_or(usual.epochs),
            batch_size: self.batch_size.unwrap_or(usual.batch_size),
            learning_rate: self.learning_rate.unwrap_or(usual.learning_rate),
            weight_decay: self.weight_decay.unwrap_or(usual.weight_decay),
            three_parts,
            ..usual
        }
    }

    fn check_outputs(&self, files: impl Iterator<Item = PathBuf>) -> Result<()> {
        let inputs: Vec<PathBuf> = files.chain(self.init.clone()).collect();
        check_output(&self.output, &inputs)?;
        if let Some(checkpoint) = &self.checkpoint {
            check_output(checkpoint, &inputs)?;
            let is_output = same_file(checkpoint, &self.output);
            ensure!(!is_output, "the checkpoint and the output must be different files");
        }
        Ok(())
    }

    fn dataset(&self, files: &[PathBuf]) -> Result<Dataset> {
        let mut sources = Vec::new();
        for (paths, trust_results) in [(files, true), (&self.scores_only, false)] {
            sources.extend(scored_files(paths)?.into_iter().map(|path| TrainingFile { path, trust_results }));
        }
        self.check_outputs(sources.iter().map(|source| source.path.clone()))?;
        Dataset::open(sources)
    }

    fn games(&self, files: &[PathBuf], usual_l1: f32) -> Result<Games> {
        let inputs = Inputs::new(files)?;
        self.check_outputs(inputs.0.iter().cloned())?;
        let GameArguments { positions, siblings, move_weight, depth_weight, l1 } = self.games;
        let games = inputs.score_sheets()?;
        let positions = positions.unwrap_or_else(|| Games::usual_positions(&games));
        let l1 = l1.unwrap_or(usual_l1);
        Games::new(games, ThreeParts { positions, siblings: siblings.into(), move_weight, depth_weight, l1 })
    }

    fn trainer<C: TrainingData>(&self, data: C, plan: TrainingPlan) -> Result<Trainer<C>> {
        if let Some(path) = self.checkpoint.as_deref().filter(|path| path.exists()) {
            return Trainer::resume(data, &plan, path).with_context(|| name_of(path));
        }
        let weights = match self.init.as_deref() {
            Some(path) => Some(named_weights(path)?),
            None => C::IS_GAMES_ALONE.then(Weights::embedded),
        };
        Ok(Trainer::start(data, plan, weights.as_ref()))
    }

    fn train<C: TrainingData>(&self, data: C, three_parts: Option<ThreeParts>) -> Result<()> {
        let (bar, most_epochs) = (Bar::new(), self.pause_after.unwrap_or(u32::MAX));
        let print = |figures: &_| bar.suspend(|| print_figures(figures, self.json));
        let trainer = self.trainer(data, self.plan::<C>(three_parts))?;
        let weights = trainer.train(most_epochs, self.checkpoint.as_deref(), &bar, print)?;
        weights.map_or(Ok(()), |weights| weights.save(&self.output))
    }
}

pub fn run(arguments: &TrainEvalArgs) -> Result<()> {
    arguments.threads.install()?;
    let (game_files, scored): (Vec<_>, Vec<_>) =
        arguments.files.iter().cloned().partition(|path| names_games(path));
    if game_files.is_empty() {
        return arguments.train(arguments.dataset(&scored)?, None);
    }
    if scored.is_empty() && arguments.scores_only.is_empty() {
        let games = arguments.games(&game_files, ThreeParts::USUAL_L1)?;
        let parts = games.parts;
        return arguments.train(games, Some(parts));
    }
    let games = arguments.games(&game_files, 0.0)?;
    let parts = games.parts;
    arguments.train(Mixed { positions: arguments.dataset(&scored)?, games }, Some(parts))
}

/// The weights in a file, or for "embedded" the engine's own.
pub fn named_weights(path: &Path) -> Result<Weights> {
    if path == Path::new("embedded") {
        return Ok(Weights::embedded());
    }
    Ok(Weights::load(path).with_context(|| name_of(path))?.model)
}
