//! What the commands share: checking files, loading models, sizing the thread pool and printing figures.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use same_file::Handle;

use crate::language::Language;
use crate::platform::{
    ModelFile, STALE, WholeFile, identity, is_unprintable, printable, printable_lines, same_file,
};
use crate::policy::Rating;
use crate::record::Format;
use crate::search::Searcher;
use crate::shogi::{Position, PositionError};

#[derive(clap::Args)]
pub struct Threads {
    /// Threads to work with [default: one for each core]
    #[arg(long, value_name = "N", global = true)]
    threads: Option<NonZeroU16>,
}

impl Threads {
    /// Sizes the pool that parallel work runs on.
    pub fn install(&self) -> Result<()> {
        let count = self.threads.map_or(0, |count| count.get().into());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).stack_size(Searcher::STACK_SIZE);
        Ok(pool.build_global()?)
    }
}

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Usi, Self::Kif, Self::Ki2, Self::Csa, Self::Jkf]
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(["usi", "kif", "ki2", "csa", "jkf"][*self as usize].into())
    }
}

impl clap::ValueEnum for Language {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Ja, Self::En]
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(self.pick("ja", "en").into())
    }
}

#[derive(clap::Args)]
pub struct LanguageFlag {
    /// The language of text for people [default: the locale's]
    #[arg(long, value_name = "LANG", ignore_case = true)]
    pub lang: Option<Language>,
}

impl LanguageFlag {
    /// `fallback` is for a system that names no language.
    pub fn or(&self, fallback: Language) -> Language {
        self.lang.or_else(Language::of_locale).unwrap_or(fallback)
    }
}

/// A file's name for a message.
pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { printable(&path.to_string_lossy()) }
}

/// Prints text, which may quote names from other people's files.
pub fn print_text(text: impl Display) -> Result<()> {
    Ok(io::stdout().write_all(printable_lines(&text.to_string()).as_bytes())?)
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    // JSON itself escapes only the control characters below a space.
    let mut line = String::new();
    for letter in serde_json::to_string(value)?.chars() {
        if is_unprintable(letter) { write!(line, "\\u{:04x}", u32::from(letter))? } else { line.push(letter) }
    }
    Ok(writeln!(io::stdout(), "{line}")?)
}

/// Counts the failures in a batch, which goes on without them.
#[derive(Default)]
#[must_use]
pub struct FailureCount(usize);

impl FailureCount {
    /// Reports a failure that concerns `path`.
    pub fn check<T>(&mut self, path: &Path, result: Result<T, impl Display>) -> Option<T> {
        self.0 += usize::from(result.is_err());
        result
            .inspect_err(|cause| eprintln!("shobute: {}: {}", name_of(path), printable(&cause.to_string())))
            .ok()
    }

    pub fn finish(self) -> Result<()> {
        ensure!(self.0 == 0, "{} {} left out", self.0, if self.0 == 1 { "input was" } else { "inputs were" });
        Ok(())
    }
}

/// Puts a command's files in place, and passes on its `outcome`. What a failed command has made is incomplete, so it
/// does not replace an older file.
pub fn deliver(files: impl IntoIterator<Item = WholeFile>, outcome: Result<()>) -> Result<()> {
    let mut files: Vec<WholeFile> = files.into_iter().collect();
    files.iter_mut().try_for_each(|file| file.out().flush().with_context(|| name_of(file.path())))?;
    for file in files {
        let name = name_of(file.path());
        if outcome.is_err() && file.replaces() {
            eprintln!("shobute: {name} is left as it was; name a new file to get what could be done");
        } else {
            file.finish().context(name)?;
        }
    }
    outcome
}

pub fn check_not_an_input(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    let is_output = |input: &PathBuf| {
        let is_stdin = input == Path::new("-");
        same_file(output, input)
            || (is_stdin && identity(output).is_some_and(|file| Handle::stdin().ok() == Some(file)))
    };
    ensure!(!inputs.iter().any(is_output), "{}: this output would overwrite an input", name_of(output));
    Ok(())
}

/// Checks, before any long work, that `output` has a folder to go in and would replace none of `inputs`.
pub fn check_output(output: &Path, inputs: &[PathBuf]) -> Result<()> {
    check_not_an_input(output, inputs)?;
    let name = name_of(output);
    ensure!(!output.is_dir(), "{name}: the output must be a file, and this is a folder");
    let has_folder = std::path::absolute(output)?.parent().is_some_and(Path::is_dir);
    ensure!(has_folder, "{name}: its folder does not exist");
    Ok(())
}

/// Prints figures as text, or as one JSON object.
pub fn print_figures(figures: &(impl Display + serde::Serialize), as_json: bool) -> Result<()> {
    if as_json { print_json(figures) } else { print_text(figures) }
}

/// The model in a file that a flag names, or with none the embedded one.
pub fn load_model<T: ModelFile>(path: Option<&Path>, embedded: &[u8]) -> Result<T> {
    let Some(path) = path else { return Ok(T::from_embedded(embedded)) };
    let loaded = T::load(path).with_context(|| name_of(path))?;
    if loaded.is_stale {
        log::warn!("{}: {STALE}", path.display());
    }
    Ok(loaded.model)
}

pub fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

pub fn parse_rating(text: &str) -> Result<Rating, String> {
    let points = text.parse::<u16>().ok().filter(|&points| points <= Rating::HIGHEST);
    points
        .map(|points| Rating(points.into()))
        .ok_or(format!("expected a whole number from 0 to {}", Rating::HIGHEST))
}

/// Reads an `--sfen` argument: a bare SFEN, or anything that USI's `position` command takes.
pub fn parse_position(text: &str) -> Result<Position, PositionError> {
    let text = text.trim_start().trim_start_matches("position ");
    if text.starts_with("startpos") || text.starts_with("sfen ") {
        text.parse()
    } else {
        format!("sfen {text}").parse()
    }
}
