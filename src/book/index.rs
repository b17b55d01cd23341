//! Finding entries in a book that should be sorted, but to which people have added their own.

use std::hash::{BuildHasher, Hash, RandomState};
use std::ops::Range;

use super::entry::MOST_MOVES;
use super::error::BookError;
use super::format::BookFormat;
use super::storage::{LARGEST_IN_MEMORY, SPOT_CHECKS};

/// Of a book too large to read through, this much is read at each end, which is where entries get added.
const END: u64 = LARGEST_IN_MEMORY / 8;
/// Disorder this near to what was not read may go on in there.
const MARGIN: u64 = END / 2;
/// How often the reading of parts is widened, as for each book that was joined on, before the whole is read.
const WIDENINGS: usize = 4;
/// Enough for any book that can be read whole, in any order.
const MOST_STRAYS: usize = (LARGEST_IN_MEMORY / 16) as usize;

pub(super) struct KeyedEntry<K> {
    pub key: K,
    pub bytes: Range<u64>,
}

/// The entries of a book's file.
pub(super) trait Entries {
    type Key: Ord + Hash;
    const FORMAT: BookFormat;

    fn span(&self) -> Range<u64>;

    /// The first entry that starts at or after `offset`, which is not before the span.
    fn entry_from(&mut self, offset: u64) -> Result<Option<KeyedEntry<Self::Key>>, BookError>;
}

#[derive(Default)]
pub(super) struct BookIndex {
    /// Long stretches of sorted entries, each for a binary search. A sorted book is one.
    runs: Vec<Range<u64>>,
    /// Every other entry, as its key's hash and its offset, sorted.
    strays: Vec<(u64, u64)>,
    hasher: RandomState,
}

enum Survey {
    Done(BookIndex),
    /// There is disorder here, and it is not all within what was read.
    Disorder(Range<u64>),
}

impl BookIndex {
    pub fn new(book: &mut impl Entries) -> Result<Self, BookError> {
        let Range { start, end } = book.span();
        let around = |part: Range<u64>| part.start.saturating_sub(END)..part.end.saturating_add(END);
        let mut parts = vec![around(start..start), around(end..end)];
        parts
            .extend((1..SPOT_CHECKS).map(|spot| start + (end - start) / SPOT_CHECKS * spot).map(|at| at..at));
        let mut tries = if end - start > LARGEST_IN_MEMORY { 1 + WIDENINGS } else { 0 };
        loop {
            if tries == 0 {
                parts = vec![around(start..end)];
            }
            parts.sort_by_key(|part| part.start);
            match Self::survey(book, &parts)? {
                Survey::Done(index) => return Ok(index),
                Survey::Disorder(place) => parts.push(around(place)),
            }
            tries = tries.saturating_sub(1);
        }
    }

    /// Reads the entries in `parts`, at least one for each.
    fn survey<B: Entries>(book: &mut B, parts: &[Range<u64>]) -> Result<Survey, BookError> {
        let (mut index, span) = (Self::default(), book.span());
        let shortest_run = ((span.end - span.start) / SPOT_CHECKS).min(MARGIN);
        let (mut last, mut offset) = (None, span.start);
        let (mut run_start, mut strays_before_run) = (span.start, 0);
        for part in parts {
            while let Some(KeyedEntry { key, bytes }) = book.entry_from(offset.max(part.start))? {
                if last.as_ref().is_some_and(|last| key < *last) {
                    let near = offset.saturating_sub(MARGIN)..bytes.start.min(span.end) + MARGIN;
                    if !parts.iter().any(|part| part.start <= near.start && near.end <= part.end) {
                        return Ok(Survey::Disorder(offset..bytes.start));
                    }
                    (run_start, strays_before_run) = (bytes.start, index.strays.len());
                }
                if bytes.start - run_start >= shortest_run {
                    index.strays.truncate(strays_before_run);
                    index.runs.pop_if(|run| run.start == run_start);
                    index.runs.push(run_start..bytes.end);
                } else if index.strays.len() < MOST_STRAYS {
                    index.strays.push((index.hasher.hash_one(&key), bytes.start));
                } else {
                    return Err(BookError::Unsorted(B::FORMAT, bytes.start));
                }
                (last, offset) = (Some(key), bytes.end);
                if offset >= part.end {
                    break;
                }
            }
        }
        index.strays.sort_unstable();
        index.strays.shrink_to_fit();
        Ok(Survey::Done(index))
    }

    /// Where the entries with `key` start, in the file's order.
    pub fn find<B: Entries>(&self, book: &mut B, key: &B::Key) -> Result<Vec<u64>, BookError> {
        let hash = self.hasher.hash_one(key);
        let strays = self.strays[self.strays.partition_point(|stray| stray.0 < hash)..].iter();
        let strays = strays.take_while(|stray| stray.0 == hash).map(|&(_, offset)| offset..offset + 1);
        let mut found = Vec::new();
        for run in self.runs.iter().cloned().chain(strays) {
            let mut offset = lower_bound(book, run.clone(), key)?;
            while let Some(entry) = book.entry_from(offset)?
                && entry.bytes.start < run.end
                && entry.key == *key
            {
                if found.len() == MOST_MOVES {
                    let cause = format!("a position has more than {MOST_MOVES} entries");
                    return Err(BookError::at(B::FORMAT, offset, &cause));
                }
                found.push(entry.bytes.start);
                offset = entry.bytes.end;
            }
        }
        found.sort_unstable();
        Ok(found)
    }
}

/// An offset that parts a run's entries with lesser keys from the rest.
fn lower_bound<B: Entries>(book: &mut B, mut run: Range<u64>, key: &B::Key) -> Result<u64, BookError> {
    while !run.is_empty() {
        let middle = run.start.midpoint(run.end);
        match book.entry_from(middle)? {
            Some(entry) if entry.bytes.start < run.end && entry.key < *key => run.start = entry.bytes.end,
            _ => run.end = middle,
        }
    }
    Ok(run.start)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENTRY_SIZE: u64 = 1 << 16;
    /// Four gigabytes.
    const ENTRIES: u64 = 1 << 16;

    /// A book of large entries, which counts how many are read.
    struct Keys(Vec<u64>, u64);

    impl Entries for Keys {
        type Key = u64;
        const FORMAT: BookFormat = BookFormat::Db;

        fn span(&self) -> Range<u64> {
            0..self.0.len() as u64 * ENTRY_SIZE
        }

        fn entry_from(&mut self, offset: u64) -> Result<Option<KeyedEntry<u64>>, BookError> {
            let start = offset.next_multiple_of(ENTRY_SIZE);
            self.1 += 1;
            let key = self.0.get((start / ENTRY_SIZE) as usize);
            Ok(key.map(|&key| KeyedEntry { key, bytes: start..start + ENTRY_SIZE }))
        }
    }

    /// Checks that every entry is found, and returns how many were read on opening.
    fn read_on_opening(keys: impl Iterator<Item = u64>) -> u64 {
        let mut book = Keys(keys.collect(), 0);
        let (index, read) = (BookIndex::new(&mut book).unwrap(), book.1);
        let mut expected = vec![Vec::new(); ENTRIES as usize + 1];
        for (place, &key) in (0..).zip(&book.0) {
            expected[key as usize].push(place * ENTRY_SIZE);
        }
        for (key, offsets) in (0..).zip(expected) {
            assert_eq!(index.find(&mut book, &key).unwrap(), offsets, "{key}");
        }
        read
    }

    #[test]
    fn entries_added_to_the_ends_of_a_huge_book_are_found_without_reading_it_through() {
        let added = || (1..100).map(|number| number * 7919 % ENTRIES);
        assert!(read_on_opening(0..ENTRIES) < ENTRIES / 100);
        assert!(read_on_opening((0..ENTRIES).chain([5])) < ENTRIES / 100);
        assert!(read_on_opening(added().chain(0..ENTRIES).chain(added())) < ENTRIES / 100);
    }

    #[test]
    fn a_huge_book_is_read_as_far_as_its_disorder_goes() {
        let joined = (0..ENTRIES).chain((0..ENTRIES).step_by(3)).chain((0..ENTRIES).step_by(100));
        assert!(read_on_opening(joined) < ENTRIES / 5);
        assert!(read_on_opening((0..ENTRIES).chain((ENTRIES - 400..ENTRIES).rev())) < ENTRIES / 5);
        assert!(read_on_opening((0..ENTRIES).rev()) > ENTRIES);
    }
}
