//! The output file, and the note beside it that lets a run go on after being killed.
//!
//! Games are written in the order of their numbers, so the file does not depend on the threads. The note says how
//! much of it is known to be on the disk. Whatever lies beyond that is cut off and played again.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::game::GameRecords;
use super::plan::SelfplayPlan;
use crate::lab::positions::packed::PackedFormat;
use crate::platform::{is_stream, write_whole};

const VERSION: u32 = 1;
const RECORD: u64 = PackedFormat::Psv.record_size() as u64;
const BETWEEN_NOTES: Duration = Duration::from_secs(2);

/// What a file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Totals {
    pub games: u64,
    pub positions: u64,
    /// The positions that are left out for want of a score. A note need not give it.
    #[serde(default)]
    pub dropped: u64,
}

#[derive(Serialize, Deserialize)]
struct Note {
    version: u32,
    plan: SelfplayPlan,
    totals: Totals,
    /// The CRC-32 of those positions.
    checksum: u32,
    /// Whether more than those may have been written.
    running: bool,
}

impl Note {
    fn read(path: &Path) -> Result<Option<Self>> {
        let text = match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            other => other?,
        };
        let value: serde_json::Value = serde_json::from_slice(&text)?;
        let version = value.get("version").context("it is not the note of a self-play run")?;
        ensure!(*version == VERSION, "its format is version {version}, and this Shobute reads {VERSION}");
        Ok(Some(serde_json::from_value(value)?))
    }

    /// Whether `file` is what this note was written for. Leaves it at the end of the noted positions.
    fn describes(&self, file: &mut File) -> io::Result<bool> {
        let (length, noted) = (file.metadata()?.len(), self.totals.positions.saturating_mul(RECORD));
        let (mut hasher, mut part, mut buffer) =
            (crc32fast::Hasher::new(), file.take(noted), vec![0; 1 << 16]);
        while let count @ 1.. = part.read(&mut buffer)? {
            hasher.update(&buffer[..count]);
        }
        Ok(hasher.finalize() == self.checksum && (length == noted || (length > noted && self.running)))
    }
}

pub struct Journal {
    file: File,
    note: Note,
    note_path: PathBuf,
    noted: Instant,
    /// Games that ended before one with a lower number.
    waiting: BTreeMap<u64, GameRecords>,
}

impl Journal {
    pub fn open(path: &Path, plan: &SelfplayPlan) -> Result<Self> {
        ensure!(!is_stream(path), "the output must be an ordinary file");
        let mut file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        // Some network file systems have no locks, and a run there is not refused for that.
        let is_locked = matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock));
        ensure!(!is_locked, "another run is writing to it");
        let note_path = path.with_added_extension("resume");
        let name = note_path.display();
        let note = match Note::read(&note_path).with_context(|| name.to_string())? {
            _ if file.metadata()?.len() == 0 => {
                let totals = Totals::default();
                Note { version: VERSION, plan: plan.clone(), totals, checksum: 0, running: true }
            }
            None => bail!("it exists, and has no {name} to go on from; choose another name"),
            Some(note) => {
                ensure!(note.plan == *plan, "it was begun with other settings, which {name} lists");
                ensure!(note.describes(&mut file)?, "it has been changed since the run that wrote it");
                Note { running: true, ..note }
            }
        };
        let mut journal = Self { file, note, note_path, noted: Instant::now(), waiting: BTreeMap::new() };
        journal.cut()?;
        journal.save()?;
        Ok(journal)
    }

    pub fn totals(&self) -> Totals {
        self.note.totals
    }

    /// Drops whatever follows the last whole game.
    fn cut(&mut self) -> io::Result<()> {
        self.file.set_len(self.note.totals.positions * RECORD)?;
        self.file.seek(io::SeekFrom::End(0)).map(drop)
    }

    fn save(&mut self) -> io::Result<()> {
        self.file.sync_data()?;
        self.noted = Instant::now();
        write_whole(&self.note_path, |out| writeln!(out, "{}", serde_json::to_string(&self.note)?))
    }

    /// Takes the records of the file's zero-based `nth` game.
    pub fn add(&mut self, nth: u64, records: GameRecords) -> io::Result<()> {
        self.waiting.insert(nth, records);
        while let Some(GameRecords { bytes: records, dropped }) = self.waiting.remove(&self.note.totals.games)
        {
            self.file.write_all(&records)?;
            let mut hasher = crc32fast::Hasher::new_with_initial(self.note.checksum);
            hasher.update(&records);
            self.note.checksum = hasher.finalize();
            self.note.totals.games += 1;
            self.note.totals.dropped += dropped;
            self.note.totals.positions += records.len() as u64 / RECORD;
        }
        if self.noted.elapsed() >= BETWEEN_NOTES { self.save() } else { Ok(()) }
    }

    pub fn close(mut self) -> io::Result<Totals> {
        self.cut()?;
        self.note.running = false;
        self.save().map(|()| self.note.totals)
    }
}
