//! The transposition table (TT).
//!
//! Threads share it without locks. An entry is one 64-bit word, and its tag is mixed with that word, so a tag
//! and an entry written by different threads do not match.

use std::io;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::Depth;
use crate::eval::{Evaluation, Score};
use crate::platform::{Buffer, prefetch};
use crate::shogi::{Key, Move};

/// Three entries, then their three tags in one word: half a cache line.
type Cluster = [AtomicU64; 4];
const ENTRIES: usize = 3;
const TAG_BITS: usize = 21;
const TAG_MASK: u64 = (1 << TAG_BITS) - 1;
const GENERATIONS: u8 = 16;
/// Where an entry's later fields start. The move, the score and the evaluation come before them.
const DEPTH_SHIFT: u32 = 32 + Evaluation::BITS;
const BOUND_SHIFT: u32 = DEPTH_SHIFT + 7;
const PV_SHIFT: u32 = BOUND_SHIFT + 2;
const GENERATION_SHIFT: u32 = PV_SHIFT + 1;
const DEEPEST: Depth = 125;

/// What a stored score says of the true one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bound {
    /// Nothing: the entry has only a static evaluation.
    None,
    Upper,
    Lower,
    Exact,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TtEntry {
    /// Possibly another position's, so it must be checked before it is played.
    pub mv: Option<Move>,
    pub score: Score,
    pub bound: Bound,
    /// 0 for quiescence.
    pub depth: Depth,
    /// Before correction. It means nothing in check.
    pub static_eval: Evaluation,
    /// Whether the position has been on a principal variation.
    pub tt_pv: bool,
}

impl TtEntry {
    /// An entry that only saves evaluating again.
    #[inline(always)]
    pub fn unsearched(static_eval: Evaluation, tt_pv: bool) -> Self {
        Self { mv: None, score: Score::ZERO, bound: Bound::None, depth: -1, static_eval, tt_pv }
    }

    /// Whether the bound shows the true score to be on the same side of `threshold` as the stored one.
    #[inline(always)]
    pub fn bounds(&self, threshold: Score) -> bool {
        if self.score >= threshold {
            self.is_lower_bound()
        } else {
            matches!(self.bound, Bound::Upper | Bound::Exact)
        }
    }

    #[inline(always)]
    pub fn is_lower_bound(&self) -> bool {
        matches!(self.bound, Bound::Lower | Bound::Exact)
    }

    /// Mates are stored as distances from this position, not from the root. The word is never zero.
    #[inline(always)]
    fn pack(self, ply: usize, generation: u8) -> u64 {
        u64::from(self.mv.map_or(0, Move::bits))
            | u64::from(self.score.delayed(-(ply as i32)).to_bits() as u16) << 16
            | u64::from(self.static_eval.to_bits()) << 32
            | ((self.depth.min(DEEPEST) + 2) as u64) << DEPTH_SHIFT
            | (self.bound as u64) << BOUND_SHIFT
            | u64::from(self.tt_pv) << PV_SHIFT
            | u64::from(generation) << GENERATION_SHIFT
    }

    #[inline(always)]
    fn unpack(word: u64, ply: usize) -> Self {
        Self {
            mv: Move::from_bits(word as u16),
            score: Score::from_bits((word >> 16) as i16).delayed(ply as i32),
            static_eval: Evaluation::from_bits((word >> 32) as u32),
            depth: depth_of(word),
            bound: [Bound::None, Bound::Upper, Bound::Lower, Bound::Exact]
                [(word >> BOUND_SHIFT) as usize % 4],
            tt_pv: word >> PV_SHIFT & 1 == 1,
        }
    }
}

#[inline(always)]
fn depth_of(word: u64) -> Depth {
    Depth::from((word >> DEPTH_SHIFT) as u8 % 128) - 2
}

#[inline(always)]
fn tag(key: Key, word: u64) -> u64 {
    (key.bits() ^ word ^ word >> TAG_BITS ^ word >> (2 * TAG_BITS)) & TAG_MASK
}

pub struct TranspositionTable {
    clusters: Buffer<Cluster>,
    /// Counts searches, so that old entries give way.
    generation: u8,
    /// Mixed into every key, so that a search finds only the entries of searches on its own scale.
    pub(super) scale: Key,
}

impl TranspositionTable {
    /// # Errors
    /// If the machine does not have that much memory.
    pub fn with_megabytes(megabytes: usize) -> io::Result<Self> {
        let clusters = megabytes.max(1).saturating_mul((1 << 20) / size_of::<Cluster>());
        Ok(Self { clusters: Buffer::try_zeroed(clusters)?, generation: 0, scale: Key::default() })
    }

    /// For a size that any machine has.
    pub fn small(megabytes: usize) -> Self {
        Self {
            clusters: Buffer::zeroed((megabytes << 20) / size_of::<Cluster>()),
            generation: 0,
            scale: Key::default(),
        }
    }

    pub(super) fn megabytes(&self) -> usize {
        size_of_val(&*self.clusters) >> 20
    }

    pub(super) fn clear(&mut self) {
        self.clusters.clear();
        self.generation = 0;
    }

    pub(super) fn new_search(&mut self) {
        self.generation = (self.generation + 1) % GENERATIONS;
    }

    #[inline(always)]
    fn cluster(&self, key: Key) -> &Cluster {
        &self.clusters[key.slot(self.clusters.len())]
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, key: Key) {
        prefetch(self.cluster(key ^ self.scale));
    }

    /// The slot that holds `key`, and its word.
    #[inline(always)]
    fn find(cluster: &Cluster, key: Key) -> Option<(usize, u64)> {
        let tags = cluster[ENTRIES].load(Relaxed);
        (0..ENTRIES)
            .map(|slot| (slot, cluster[slot].load(Relaxed)))
            .find(|&(slot, word)| tags >> (slot * TAG_BITS) & TAG_MASK == tag(key, word) && word != 0)
    }

    #[inline(always)]
    pub(super) fn probe(&self, key: Key, ply: usize) -> Option<TtEntry> {
        let key = key ^ self.scale;
        Self::find(self.cluster(key), key).map(|(_, word)| TtEntry::unpack(word, ply))
    }

    #[inline(always)]
    fn searches_since(&self, word: u64) -> i32 {
        i32::from(self.generation.wrapping_sub((word >> GENERATION_SHIFT) as u8) % GENERATIONS)
    }

    #[inline]
    pub(super) fn store(&self, key: Key, ply: usize, mut entry: TtEntry) {
        debug_assert!(entry.score.points().abs() < Score::INFINITE.points());
        debug_assert_eq!(entry.bound == Bound::None, entry.depth < 0);
        let key = key ^ self.scale;
        let cluster = self.cluster(key);
        let slot = if let Some((slot, old)) = Self::find(cluster, key) {
            let much_shallower = entry.depth + 4 + 2 * Depth::from(entry.tt_pv) <= depth_of(old);
            if much_shallower && entry.bound != Bound::Exact && self.searches_since(old) == 0 {
                return;
            }
            entry.mv = entry.mv.or(Move::from_bits(old as u16));
            slot
        } else {
            // Replacement prefers an empty slot, and then a shallow or old entry.
            let worth = |slot: usize| match cluster[slot].load(Relaxed) {
                0 => i32::MIN,
                word => depth_of(word) - 4 * self.searches_since(word),
            };
            (0..ENTRIES).min_by_key(|&slot| worth(slot)).unwrap_or(0)
        };
        let (word, shift) = (entry.pack(ply, self.generation), slot * TAG_BITS);
        debug_assert!(
            word != 0 && TtEntry::unpack(word, ply) == TtEntry { depth: entry.depth.min(DEEPEST), ..entry }
        );
        cluster[slot].store(word, Relaxed);
        cluster[ENTRIES]
            .store(cluster[ENTRIES].load(Relaxed) & !(TAG_MASK << shift) | tag(key, word) << shift, Relaxed);
    }

    /// The thousandths of a sample of entries that this search has written.
    pub(super) fn hashfull(&self) -> u32 {
        let entries = self.clusters.iter().flat_map(|cluster| &cluster[..ENTRIES]);
        let words = entries.take(1000).map(|word| word.load(Relaxed));
        words.filter(|&word| word != 0 && self.searches_since(word) == 0).count() as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::mv;

    fn entry(depth: Depth, score: Score) -> TtEntry {
        let (mv, bound) = (Some(mv("P*5e")), Bound::Lower);
        TtEntry { mv, score, bound, depth, static_eval: Evaluation::from_bits(0x2_7abc), tt_pv: false }
    }

    #[test]
    fn a_mate_keeps_its_distance_from_the_position() {
        let (tt, key) = (TranspositionTable::small(1), Key::scramble(1));
        tt.store(key, 4, entry(3, Score::mated_in(10)));
        assert_eq!(tt.probe(key, 2), Some(entry(3, Score::mated_in(8))));
        assert_eq!(tt.probe(Key::scramble(2), 2), None);
    }

    #[test]
    fn a_deep_entry_gives_way_only_to_a_later_search() {
        let (mut tt, key) = (TranspositionTable::small(1), Key::scramble(1));
        tt.store(key, 0, entry(12, Score::ZERO));
        tt.store(key, 0, entry(1, Score::ZERO));
        assert_eq!(tt.probe(key, 0), Some(entry(12, Score::ZERO)));
        tt.new_search();
        tt.store(key, 0, TtEntry { mv: None, ..entry(1, Score::ZERO) });
        assert_eq!(tt.probe(key, 0), Some(entry(1, Score::ZERO)));
    }

    #[test]
    fn an_entry_torn_from_its_tag_is_not_found() {
        let (tt, key) = (TranspositionTable::small(1), Key::scramble(1));
        tt.store(key, 0, entry(5, Score::ZERO));
        tt.cluster(key)[0].store(entry(9, Score::SUPERIOR).pack(0, 0), Relaxed);
        assert_eq!(tt.probe(key, 0), None);
    }
}
