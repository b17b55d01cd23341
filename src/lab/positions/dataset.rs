//! Streaming training files: shuffled a chunk at a time, with some games held out.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use rand::seq::SliceRandom;

use super::packed::{PackedFormat, ScoredPosition};
use crate::lab::sampling::generator;

/// Files are read in runs of at most this many records.
const BLOCK_RECORDS: u64 = 4096;
/// The records that are in memory and shuffled together: 110 MB of them.
const CHUNK_RECORDS: u64 = 1 << 21;
const HELD_OUT_RECORDS: u64 = 200_000;
/// At most one block in this many is held out.
const HELD_OUT_EVERY: u64 = 20;
const FEWEST_RECORDS: u64 = 1000;

/// A training file.
#[derive(Clone, Debug)]
pub struct TrainingFile {
    pub path: PathBuf,
    /// Whether its games' results say anything about its positions. They do not if moves were played at random.
    pub trust_results: bool,
}

struct OpenFile {
    source: TrainingFile,
    format: PackedFormat,
    records: u64,
}

#[derive(Clone, Copy)]
struct Block {
    source: u32,
    first: u64,
    records: u64,
}

/// A record, still packed, and where it came from.
#[derive(Clone, Copy)]
pub struct Record {
    bytes: [u8; 40],
    source: u32,
    number: u64,
}

pub struct Dataset {
    sources: Vec<OpenFile>,
    training: Vec<Block>,
    held_out: Vec<Block>,
    blocks_per_chunk: usize,
}

impl OpenFile {
    /// Tells the format by the contents, since both are often called `.bin`.
    fn open(source: TrainingFile) -> Result<Self> {
        let file = File::open(&source.path)?;
        let (len, mut start) = (file.metadata()?.len(), Vec::new());
        file.take(16 * 40).read_to_end(&mut start)?;
        ensure!(len > 0, "the file is empty");
        let reads = |format: PackedFormat| {
            start.chunks_exact(format.record_size()).take_while(|bytes| format.unpack(bytes).is_ok()).count()
        };
        let best = PackedFormat::ALL.into_iter().filter(|&f| reads(f) > 0).max_by_key(|&f| reads(f));
        let format = best.context("it is neither PackedSfenValue nor hcpe")?;
        let size = format.record_size() as u64;
        let (records, rest) = (len / size, len % size);
        ensure!(rest == 0, "record {} is cut short: {len} bytes is not a multiple of {size}", records + 1);
        Ok(Self { source, format, records })
    }
}

impl Dataset {
    pub fn open(sources: Vec<TrainingFile>) -> Result<Self> {
        let open = |source: TrainingFile| {
            let name = source.path.display().to_string();
            OpenFile::open(source).context(name)
        };
        let sources: Vec<OpenFile> = sources.into_iter().map(open).collect::<Result<_>>()?;
        let total: u64 = sources.iter().map(|source| source.records).sum();
        ensure!(
            total >= FEWEST_RECORDS,
            "{total} positions are too few to train on; give at least {FEWEST_RECORDS}"
        );

        let size = BLOCK_RECORDS.min(total / HELD_OUT_EVERY);
        let blocks = sources.iter().zip(0..).flat_map(|(file, source)| {
            let block = move |first| Block { source, first, records: size.min(file.records - first) };
            (0..file.records).step_by(size as usize).map(block)
        });
        let every = HELD_OUT_EVERY.max(total / HELD_OUT_RECORDS);
        let (mut training, mut held_out) = (Vec::new(), Vec::new());
        for (block, index) in blocks.zip(0..) {
            if index % every == every / 2 { &mut held_out } else { &mut training }.push(block);
        }
        let chunks = total.div_ceil(CHUNK_RECORDS) as usize;
        Ok(Self { sources, blocks_per_chunk: training.len().div_ceil(chunks), training, held_out })
    }

    /// The number of records that an epoch trains on.
    pub fn len(&self) -> u64 {
        self.training.iter().map(|block| block.records).sum()
    }

    /// Each file's number of records, by which a checkpoint knows its data.
    pub fn file_sizes(&self) -> Vec<u64> {
        self.sources.iter().map(|source| source.records).collect()
    }

    pub fn chunks_per_epoch(&self) -> u64 {
        self.training.len().div_ceil(self.blocks_per_chunk) as u64
    }

    /// The records of a chunk, counted over all epochs. The same seed and chunk give the same order.
    pub fn chunk(&self, seed: u64, chunk: u64) -> Result<Vec<Record>> {
        let (epoch, nth) = (chunk / self.chunks_per_epoch(), chunk % self.chunks_per_epoch());
        let (blocks, mut records) = (self.blocks(seed, epoch), Vec::new());
        for &block in blocks.iter().skip(nth as usize * self.blocks_per_chunk).take(self.blocks_per_chunk) {
            records.append(&mut self.read(block)?);
        }
        records.shuffle(&mut generator(seed, 2 * chunk + 2));
        Ok(records)
    }

    fn blocks(&self, seed: u64, epoch: u64) -> Vec<Block> {
        let mut blocks = self.training.clone();
        blocks.shuffle(&mut generator(seed, 2 * epoch + 1));
        blocks
    }

    /// One epoch's records, in shuffled runs of a few thousand that keep their file's order.
    pub fn runs(&self, seed: u64) -> impl ExactSizeIterator<Item = Result<Vec<Record>>> {
        self.blocks(seed, 0).into_iter().map(|block| self.read(block))
    }

    /// The records that are never trained on. Where move numbers show the games, a game that runs over into a
    /// training block is left out.
    pub fn held_out(&self) -> Result<Vec<Record>> {
        let mut records = Vec::new();
        for &block in &self.held_out {
            let format = self.sources[block.source as usize].format;
            let all = self.read(block)?;
            let one_game =
                |a: &Record, b: &Record| format.move_number(&a.bytes) < format.move_number(&b.bytes);
            let games: Vec<&[Record]> = all.chunk_by(one_game).collect();
            records.extend(if games.len() > 2 { &games[1..games.len() - 1] } else { &games[..] }.concat());
        }
        Ok(records)
    }

    fn read(&self, block: Block) -> Result<Vec<Record>> {
        let OpenFile { source, format, .. } = &self.sources[block.source as usize];
        let size = format.record_size();
        let mut bytes = vec![0; block.records as usize * size];
        let read = |mut file: File| {
            file.seek(SeekFrom::Start(block.first * size as u64))?;
            file.read_exact(&mut bytes)
        };
        File::open(&source.path).and_then(read).with_context(|| source.path.display().to_string())?;
        let record = |(packed, number): (&[u8], u64)| {
            let mut bytes = [0; 40];
            bytes[..size].copy_from_slice(packed);
            Record { bytes, source: block.source, number }
        };
        Ok(bytes.chunks_exact(size).zip(block.first + 1..).map(record).collect())
    }

    /// A record's position, and whether its result can be trusted.
    pub fn unpack(&self, record: &Record) -> Result<(ScoredPosition, bool)> {
        let OpenFile { source, format, .. } = &self.sources[record.source as usize];
        let name = || format!("{}: record {}", source.path.display(), record.number);
        Ok((format.unpack(&record.bytes).with_context(name)?, source.trust_results))
    }
}
