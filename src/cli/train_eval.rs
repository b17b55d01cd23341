//! `shobute train eval`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::common::{Threads, check_output, expand_folders, print_json, progress_bar};
use crate::eval::Weights;
use crate::platform::{has_extension, same_file, write_whole};
use crate::train::eval::{Dataset, Plan, Report, Source, Trainer};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files of scored positions (PackedSfenValue or hcpe), or folders of them
    #[arg(value_name = "FILE", required_unless_present = "scores_only")]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    files: Vec<PathBuf>,
    /// A further file whose scores are to be learned but whose results are not; may be repeated
    #[arg(long, value_name = "FILE")]
    scores_only: Vec<PathBuf>,
    /// The weights file to write when the run ends
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Start from these weights, or with "embedded" from the engine's own [default: from nothing]
    #[arg(long, value_name = "FILE")]
    init: Option<PathBuf>,
    /// Save the run here as it goes; if the file exists, go on from it
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Stop after this many more epochs, to go on from the checkpoint later
    #[arg(long, value_name = "N", requires = "checkpoint", value_parser = clap::value_parser!(u32).range(1..))]
    pause_after: Option<u32>,
    /// Passes over the data
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    epochs: u32,
    /// Positions for each step
    #[arg(long, value_name = "N", default_value_t = 16_384, value_parser = clap::value_parser!(u32).range(1..))]
    batch_size: u32,
    /// The largest step size; it falls to zero over the run
    #[arg(long, value_name = "X", default_value_t = 0.0012, value_parser = up_to::<1>)]
    learning_rate: f32,
    /// How strongly weights are pulled towards those they share with
    #[arg(long, value_name = "X", default_value_t = 8.0, value_parser = up_to::<100>)]
    weight_decay: f32,
    /// The share of the target that is the game's result rather than the score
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
}

#[derive(Serialize)]
struct EpochLine {
    epoch: u32,
    training_error: f64,
    #[serde(flatten)]
    report: Report,
}

fn up_to<const MOST: u8>(text: &str) -> Result<f32, String> {
    let number = text.parse().ok().filter(|number| (0.0..=MOST.into()).contains(number));
    number.ok_or_else(|| format!("expected a number from 0 to {MOST}"))
}

impl Arguments {
    fn plan(&self) -> Plan {
        let Self { epochs, batch_size, learning_rate, weight_decay, result_weight, seed, .. } = *self;
        Plan { epochs, batch_size, learning_rate, weight_decay, result_weight, seed }
    }

    fn dataset(&self) -> Result<Dataset> {
        let mut sources = Vec::new();
        for (paths, trust_results) in [(&self.files, true), (&self.scores_only, false)] {
            ensure!(
                !paths.contains(&"-".into()),
                "training reads its files many times, so it cannot read standard input"
            );
            let files = expand_folders(paths, &|path| has_extension(path, &["psv", "bin", "hcpe"]))?;
            sources.extend(files.into_iter().map(|path| Source { path, trust_results }));
        }
        let inputs: Vec<PathBuf> =
            sources.iter().map(|source| source.path.clone()).chain(self.init.clone()).collect();
        check_output(&self.output, &inputs)?;
        if let Some(checkpoint) = &self.checkpoint {
            check_output(checkpoint, &inputs)?;
            ensure!(
                !same_file(checkpoint, &self.output),
                "the checkpoint and the output must be different files"
            );
        }
        Dataset::open(sources)
    }

    fn trainer(&self) -> Result<Trainer> {
        let data = self.dataset()?;
        if let Some(path) = self.checkpoint.as_deref().filter(|path| path.exists()) {
            let trainer = Trainer::resume(data, path).with_context(|| path.display().to_string())?;
            let plan = serde_json::to_string(trainer.plan())?;
            ensure!(
                *trainer.plan() == self.plan(),
                "{}: it was made with other settings: {plan}",
                path.display()
            );
            return Ok(trainer);
        }
        let weights = match self.init.as_deref() {
            Some(path) if path == Path::new("embedded") => Some(Weights::embedded()),
            Some(path) => Some(Weights::load(path).with_context(|| path.display().to_string())?),
            None => None,
        };
        Ok(Trainer::start(data, self.plan(), weights.as_ref()))
    }

    fn print(&self, line: &EpochLine) -> Result<()> {
        if self.json {
            return print_json(line);
        }
        let Report { positions, held_out_error, teacher_error, stability_ratio } = line.report;
        Ok(writeln!(
            io::stdout(),
            "epoch {}/{}: training error {:.4}, held-out error {held_out_error:.4} ({teacher_error:.4} against \
             the scores alone), stability ratio {stability_ratio:.2}, {positions} positions held out",
            line.epoch,
            self.epochs,
            line.training_error
        )?)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    arguments.threads.install()?;
    let mut trainer = arguments.trainer()?;
    let (done, total) = trainer.records();
    let bar = progress_bar(total, "positions").with_position(done);
    let last_epoch =
        trainer.epochs_done().saturating_add(arguments.pause_after.unwrap_or(u32::MAX)).min(arguments.epochs);
    while trainer.epochs_done() < last_epoch {
        let epochs_before = trainer.epochs_done();
        let training_error = trainer.train_window(|records| bar.inc(records))?;
        bar.set_message(format!("error {training_error:.4}"));
        if let Some(path) = &arguments.checkpoint {
            trainer.save_checkpoint(path).with_context(|| path.display().to_string())?;
        }
        if trainer.epochs_done() > epochs_before {
            let line = EpochLine { epoch: trainer.epochs_done(), training_error, report: trainer.report()? };
            bar.suspend(|| arguments.print(&line))?;
        }
    }
    bar.finish_and_clear();
    if last_epoch == arguments.epochs {
        let (path, bytes) = (&arguments.output, trainer.weights().to_bytes());
        write_whole(path, |out| out.write_all(&bytes)).with_context(|| path.display().to_string())?;
    }
    Ok(())
}
