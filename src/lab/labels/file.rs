//! The file of labels: a line of JSON for each game, to which a run that was stopped can go on adding.

use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::difficulty::ErrorEvidence;
use crate::eval::Score;
use crate::platform::is_stream;
use crate::shogi::Move;

const VERSION: u32 = 1;
/// How every line starts.
const OPENING: &[u8] = br#"{"version":"#;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LabelledMove {
    /// The plies before it.
    pub plies: usize,
    pub evidence: ErrorEvidence,
    pub played: Move,
    /// The judge's score before the move, the win rate that the move lost, and what the player's next moves lost.
    pub judged: Score,
    pub loss: f64,
    pub later_loss: f64,
    /// Whether the player won the game, if anyone did.
    pub won: Option<bool>,
}

impl LabelledMove {
    fn is_sound(&self) -> bool {
        self.evidence.is_sound() && (0.0..=1.0).contains(&self.loss) && self.later_loss >= 0.0
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct LabelledGame {
    version: u32,
    /// A checksum of the game's start and moves.
    pub game: u32,
    pub moves: Vec<LabelledMove>,
}

impl LabelledGame {
    pub fn new(game: u32, moves: Vec<LabelledMove>) -> Self {
        Self { version: VERSION, game, moves }
    }

    fn parse(line: &[u8]) -> Result<Self> {
        const FOREIGN: &str = "it is not a game that 'shobute label' wrote";
        #[derive(Deserialize)]
        struct LabelsHeader {
            version: u32,
        }
        let LabelsHeader { version } = serde_json::from_slice(line).ok().context(FOREIGN)?;
        ensure!(version == VERSION, "it has format version {version}, and this Shobute reads {VERSION}");
        let game: Self = serde_json::from_slice(line).context(FOREIGN)?;
        ensure!(game.moves.iter().all(LabelledMove::is_sound), "a number in it is out of range");
        Ok(game)
    }
}

/// Passes on each game, and returns the length of their lines. A run that was killed may have left half of another.
pub fn read_lines(input: impl Read, mut take: impl FnMut(LabelledGame)) -> Result<u64> {
    let (mut reader, mut line, mut whole) = (BufReader::new(input), Vec::new(), 0);
    for number in 1_u64.. {
        line.clear();
        reader.read_until(b'\n', &mut line)?;
        let is_cut = !line.ends_with(b"\n")
            && line.iter().zip(OPENING).all(|(found, wanted)| found == wanted)
            && serde_json::from_slice::<serde::de::IgnoredAny>(&line).is_err_and(|cause| cause.is_eof());
        if is_cut {
            break;
        }
        if !line.trim_ascii().is_empty() {
            take(LabelledGame::parse(&line).with_context(|| format!("line {number}"))?);
        }
        whole += line.len() as u64;
    }
    Ok(whole)
}

/// The games of some files, in an order that does not depend on the threads that wrote them.
pub fn read(paths: &[PathBuf]) -> Result<Vec<LabelledGame>> {
    let mut games = Vec::new();
    for path in paths {
        let mut read = || read_lines(File::open(path)?, |game| games.push(game));
        read().with_context(|| path.display().to_string())?;
    }
    games.sort_by_key(|game| game.game);
    Ok(games)
}

pub struct LabelWriter {
    file: File,
    /// The checksums of the games that the file had when it was opened.
    pub earlier_games: Vec<u32>,
    pub moves: usize,
}

impl LabelWriter {
    pub fn open(path: &Path) -> Result<Self> {
        ensure!(!is_stream(path), "the output must be an ordinary file");
        let mut file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        // Some network file systems have no locks, and a run there is not refused for that.
        ensure!(!matches!(file.try_lock(), Err(TryLockError::WouldBlock)), "another run is writing to it");
        let (mut earlier_games, mut moves) = (Vec::new(), 0);
        let whole = read_lines(&file, |game| {
            earlier_games.push(game.game);
            moves += game.moves.len();
        })?;
        file.set_len(whole)?;
        // The last line may be whole but for its end.
        if whole > 0 {
            file.seek(SeekFrom::End(-1))?;
            let mut last = [0];
            file.read_exact(&mut last)?;
            file.write_all(if last == *b"\n" { b"" } else { b"\n" })?;
        } else {
            file.rewind()?;
        }
        Ok(Self { file, earlier_games, moves })
    }

    pub fn add(&mut self, game: &LabelledGame) -> Result<()> {
        self.moves += game.moves.len();
        Ok(self.file.write_all((serde_json::to_string(game)? + "\n").as_bytes())?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blank_lines_and_half_a_last_one_are_passed_over() {
        let whole = "\n{\"version\":1,\"game\":7,\"moves\":[]}\r\n\r\n";
        let mut games = Vec::new();
        let length = read_lines(format!("{whole}{{\"vers").as_bytes(), |game| games.push(game.game));
        assert_eq!((length.unwrap(), games), (whole.len() as u64, vec![7]));
    }
}
