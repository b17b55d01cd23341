//! Files with a line of JSON for each game, to which a run that was stopped can go on adding.

use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::platform::is_stream;

/// How every line starts.
const OPENING: &[u8] = br#"{"version":"#;

pub trait GameLine: Serialize + DeserializeOwned {
    const VERSION: u32;
    /// The command that writes such lines.
    const COMMAND: &str;

    /// Tells it from the file's other games.
    fn id(&self) -> u64;
    fn is_sound(&self) -> bool;
}

#[derive(Serialize)]
struct VersionedGame<G> {
    version: u32,
    #[serde(flatten)]
    game: G,
}

#[derive(Deserialize)]
struct LineHeader {
    version: u32,
}

fn parse<G: GameLine>(line: &[u8]) -> Result<G> {
    let foreign = || format!("it is not a game that 'shobute {}' wrote", G::COMMAND);
    let LineHeader { version } = serde_json::from_slice(line).ok().with_context(foreign)?;
    ensure!(version == G::VERSION, "it has format version {version}, and this Shobute reads {}", G::VERSION);
    let game: G = serde_json::from_slice(line).with_context(foreign)?;
    ensure!(game.is_sound(), "a number in it is out of range");
    Ok(game)
}

/// Passes on each game, and returns the length of their lines. A run that was killed may have left half of another.
pub fn read_lines<G: GameLine>(input: impl Read, mut take: impl FnMut(G)) -> Result<u64> {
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
            take(parse(&line).with_context(|| format!("line {number}"))?);
        }
        whole += line.len() as u64;
    }
    Ok(whole)
}

/// The games of some files, in an order that does not depend on the threads that wrote them.
pub fn read<G: GameLine>(paths: &[PathBuf]) -> Result<Vec<G>> {
    let mut games = Vec::new();
    for path in paths {
        let mut read = || read_lines(File::open(path)?, |game| games.push(game));
        read().with_context(|| path.display().to_string())?;
    }
    games.sort_by_key(G::id);
    Ok(games)
}

/// Threads may share it.
pub struct GameLineWriter(Mutex<File>);

impl GameLineWriter {
    /// Passes on the games that the file already has.
    pub fn open<G: GameLine>(path: &Path, earlier: impl FnMut(G)) -> Result<Self> {
        ensure!(!is_stream(path), "the output must be an ordinary file");
        let mut file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        // Some network file systems have no locks, and a run there is not refused for that.
        ensure!(!matches!(file.try_lock(), Err(TryLockError::WouldBlock)), "another run is writing to it");
        let whole = read_lines(&file, earlier)?;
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
        Ok(Self(file.into()))
    }

    pub fn add<G: GameLine>(&self, game: &G) -> Result<()> {
        let line = serde_json::to_string(&VersionedGame { version: G::VERSION, game })? + "\n";
        Ok(self.0.lock().unwrap_or_else(PoisonError::into_inner).write_all(line.as_bytes())?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::labels::LabelledGame;

    #[test]
    fn blank_lines_and_half_a_last_one_are_passed_over() {
        let whole = "\n{\"version\":1,\"game\":7,\"moves\":[]}\r\n\r\n";
        let mut games = Vec::new();
        let length =
            read_lines(format!("{whole}{{\"vers").as_bytes(), |game: LabelledGame| games.push(game.game));
        assert_eq!((length.unwrap(), games), (whole.len() as u64, vec![7]));
    }
}
