//! The transposition table of df-pn.
//!
//! It is open addressed by the board key, without the hands. So a board's entries for all hands lie together, and one
//! can answer for another by the superiority of hands (優越関係). The table starts small, since most problems are, and
//! grows up to its limit. Then garbage collection drops the entries that were cheapest to find.

use bytemuck::Zeroable;

use super::status::{Disproof, Plies, Proof, ProofNumbers, Status, Stopped};
use crate::platform::{Buffer, prefetch};
use crate::shogi::{Hand, Key, Move};

const FIRST_SLOTS: usize = 1 << 12;
/// A table of up to this many bytes needs no room made for it.
const MODEST_BYTES: usize = 16 << 20;
/// How many slots are moved or collected between checks for a stop: a few milliseconds of work.
const SLOTS_AT_ONCE: usize = 1 << 14;

/// A position on the line being searched.
#[derive(Clone, Copy, Debug)]
pub struct PathNode {
    /// The key of the board, and of which pieces are in play.
    pub board_key: Key,
    /// The attacker's hand.
    pub hand: Hand,
    /// A hash of the whole path from the root.
    pub path: Key,
    pub ply: u16,
    /// The interposition that has just been played, if the attacker has yet to choose whether it counts.
    pub interposed: Option<Move>,
}

#[derive(Clone, Copy, Zeroable)]
#[repr(align(32))]
struct ProofEntry {
    /// The board key, or the path's key for a disproof that rests on a repetition. Zero in an empty slot.
    key: Key,
    hand: Hand,
    numbers: ProofNumbers,
    /// Bounds on the length of the shortest mate.
    at_least: Plies,
    at_most: Plies,
    /// The least ply that it was seen at. Under a path's key, it is the ply that the repetition returns to.
    ply: u16,
    /// The logarithm of the nodes that it cost.
    log_nodes: u8,
    flags: u8,
}

impl ProofEntry {
    /// It has been disproved for some path.
    const HAS_LOOPED: u8 = 1;
    /// See [`Proof::is_lenient`].
    const IS_LENIENT: u8 = 2;

    #[inline(always)]
    fn proof(&self) -> Proof {
        Proof { at_most: self.at_most, hand: self.hand, is_lenient: self.flags & Self::IS_LENIENT != 0 }
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.key == Key::default()
    }

    fn has_bounds(&self) -> bool {
        self.at_least > Plies(0) || self.at_most < Plies::NEVER
    }
}

/// What the table says of a position.
pub struct Probe {
    pub status: Status,
    /// Whether it has been searched.
    pub is_visited: bool,
    /// Whether it was seen nearer the root, so that its numbers may count this very line. The threshold controlling
    /// algorithm calls that an old child.
    pub is_old: bool,
}

pub struct ProofTable<'a> {
    entries: Buffer<ProofEntry>,
    used: usize,
    most_slots: usize,
    make_room: Option<&'a mut (dyn FnMut() + Send)>,
}

impl<'a> ProofTable<'a> {
    /// `make_room` is called before much memory is taken.
    pub fn new(megabytes: usize, make_room: Option<&'a mut (dyn FnMut() + Send)>) -> Self {
        let most_slots = megabytes.max(1).saturating_mul((1 << 20) / size_of::<ProofEntry>());
        Self { entries: Buffer::zeroed(FIRST_SLOTS), used: 0, most_slots, make_room }
    }

    #[inline(always)]
    pub fn prefetch(&self, board_key: Key) {
        prefetch(&self.entries[board_key.slot(self.entries.len())]);
    }

    /// Every slot once, from the one where `key` belongs.
    #[inline(always)]
    fn slots(&self, key: Key) -> impl Iterator<Item = usize> + use<> {
        let len = self.entries.len();
        let next = move |&slot: &usize| Some(if slot + 1 == len { 0 } else { slot + 1 });
        std::iter::successors(Some(key.slot(len)), next)
    }

    #[inline(always)]
    fn matches(&self, key: Key) -> impl Iterator<Item = &ProofEntry> {
        let run = self.slots(key).map(|slot| &self.entries[slot]).take_while(|entry| !entry.is_empty());
        run.filter(move |entry| entry.key == key)
    }

    /// Whether there is a mate within `limit`. A position that has not been searched gets the `initial` numbers.
    #[inline(always)]
    pub fn probe(&self, node: PathNode, limit: Plies, initial: ProofNumbers) -> Probe {
        let settled = |status| Probe { status, is_visited: true, is_old: false };
        let (mut own, mut floor) = (None, ProofNumbers { proof: 1, disproof: 1 });
        for entry in self.matches(node.board_key) {
            let (has_as_much, has_no_more) =
                (node.hand.dominates(entry.hand), entry.hand.dominates(node.hand));
            if has_as_much && entry.at_most <= limit {
                return settled(Status::Mate(entry.proof()));
            } else if has_no_more && entry.at_least > limit {
                let disproof = Disproof { at_least: entry.at_least, hand: entry.hand, loops_to: None };
                return settled(Status::NoMate(disproof));
            } else if has_as_much && has_no_more {
                own = Some(entry);
            } else {
                // A mate is no easier to prove with fewer pieces, nor to disprove with more.
                floor.proof = floor.proof.max(entry.numbers.proof * u32::from(has_no_more));
                floor.disproof = floor.disproof.max(entry.numbers.disproof * u32::from(has_as_much));
            }
        }
        // Graph history interaction (GHI): a disproof by repetition holds only on the path that it was found on.
        if own.is_some_and(|entry| entry.flags & ProofEntry::HAS_LOOPED != 0)
            && let Some(entry) = self.matches(node.path).find(|entry| entry.at_least > limit)
        {
            let disproof = Disproof { at_least: entry.at_least, hand: node.hand, loops_to: Some(entry.ply) };
            return settled(Status::NoMate(disproof));
        }
        let ProofNumbers { proof, disproof } = own.map_or(initial, |entry| entry.numbers);
        let numbers = ProofNumbers { proof: proof.max(floor.proof), disproof: disproof.max(floor.disproof) };
        let is_old = own.is_some_and(|entry| entry.ply < node.ply);
        Probe { status: Status::Open(numbers), is_visited: own.is_some(), is_old }
    }

    /// The entry for `hand`, made if need be. It may replace an entry for `spare_hand` that has no bounds.
    #[inline(always)]
    fn entry(&mut self, key: Key, hand: Hand, spare_hand: Hand) -> &mut ProofEntry {
        let (mut slots, mut spare) = (self.slots(key), None);
        let slot = loop {
            let slot = slots.next().unwrap_or_default();
            let entry = &self.entries[slot];
            if entry.is_empty() {
                self.used += usize::from(spare.is_none());
                break spare.unwrap_or(slot);
            } else if entry.key == key && entry.hand == hand {
                return &mut self.entries[slot];
            } else if entry.key == key && entry.hand == spare_hand && !entry.has_bounds() {
                spare = Some(slot);
            }
        };
        self.entries[slot] =
            ProofEntry { key, hand, at_most: Plies::NEVER, ply: u16::MAX, ..ProofEntry::zeroed() };
        &mut self.entries[slot]
    }

    /// Must come before each [`Self::store`]. With a large table it can take seconds, so it gives up, leaving the
    /// table sound, if the search `is_over`.
    #[inline(always)]
    pub fn reserve(&mut self, is_over: &dyn Fn() -> bool) -> Result<(), Stopped> {
        if 2 * self.used > self.entries.len() && !self.grow(is_over)? {
            self.collect_garbage(is_over)?;
        }
        Ok(())
    }

    /// Stores `status`, which took `nodes` to find, under its proof or disproof pieces if it has any.
    #[inline]
    pub fn store(&mut self, node: PathNode, status: Status, nodes: u64) {
        let log_nodes = (nodes + 1).ilog2() as u8;
        let hand = match status {
            Status::Mate(Proof { hand, .. }) | Status::NoMate(Disproof { hand, loops_to: None, .. }) => hand,
            _ => node.hand,
        };
        let entry = self.entry(node.board_key, hand, node.hand);
        (entry.ply, entry.log_nodes) = (entry.ply.min(node.ply), entry.log_nodes.max(log_nodes));
        entry.numbers = ProofNumbers { proof: 1, disproof: 1 };
        match status {
            Status::Open(numbers) => entry.numbers = numbers,
            Status::Mate(proof) => {
                if (proof.at_most, proof.is_lenient) < (entry.at_most, entry.proof().is_lenient) {
                    entry.at_most = proof.at_most;
                    entry.flags &= !ProofEntry::IS_LENIENT;
                    entry.flags |= u8::from(proof.is_lenient) * ProofEntry::IS_LENIENT;
                }
            }
            Status::NoMate(Disproof { at_least, loops_to: None, .. }) => {
                entry.at_least = entry.at_least.max(at_least);
            }
            Status::NoMate(Disproof { at_least, loops_to: Some(ply), .. }) => {
                entry.flags |= ProofEntry::HAS_LOOPED;
                let entry = self.entry(node.path, hand, hand);
                (entry.at_least, entry.ply, entry.log_nodes) = (at_least, ply, log_nodes);
            }
        }
    }

    fn insert(&mut self, entry: ProofEntry) {
        let slot = self.slots(entry.key).find(|&slot| self.entries[slot].is_empty()).unwrap_or_default();
        self.entries[slot] = entry;
    }

    /// Returns false if there is no more memory to be had.
    #[cold]
    fn grow(&mut self, is_over: &dyn Fn() -> bool) -> Result<bool, Stopped> {
        // The old entries and the new are held together for a moment, so the last step is a long one.
        let len = self.entries.len();
        let slots = if 32 * len <= self.most_slots { 4 * len } else { self.most_slots - len };
        if slots <= len {
            return Ok(false);
        }
        if slots.saturating_mul(size_of::<ProofEntry>()) > MODEST_BYTES
            && let Some(make_room) = &mut self.make_room
        {
            make_room();
        }
        let Ok(larger) = Buffer::try_zeroed(slots) else {
            self.most_slots = len;
            return Ok(false);
        };
        let old = std::mem::replace(&mut self.entries, larger);
        for first in (0..len).step_by(SLOTS_AT_ONCE) {
            if first > 0 && is_over() {
                self.entries = old;
                return Err(Stopped);
            }
            let some = old[first..].iter().take(SLOTS_AT_ONCE);
            some.filter(|entry| !entry.is_empty()).for_each(|&entry| self.insert(entry));
        }
        Ok(true)
    }

    /// Drops at least a third of the entries: those that were cheapest to find.
    #[cold]
    fn collect_garbage(&mut self, is_over: &dyn Fn() -> bool) -> Result<(), Stopped> {
        let priority =
            |entry: &ProofEntry| 2 * u32::from(entry.log_nodes) + 3 * u32::from(entry.at_most < Plies::NEVER);
        let spread = self.entries.iter().step_by(self.entries.len() / 8192 + 1);
        let mut sample: Vec<u32> = spread.filter(|entry| !entry.is_empty()).map(priority).collect();
        sample.sort_unstable();
        let cutoff = sample[sample.len() / 3];
        // Starting at an empty slot, each entry can only move back into slots that have been dealt with.
        let (len, start) =
            (self.entries.len(), self.entries.iter().position(ProofEntry::is_empty).unwrap_or_default());
        let mut next_poll = SLOTS_AT_ONCE;
        for (seen, slot) in (start..len).chain(0..start).enumerate() {
            let entry = std::mem::replace(&mut self.entries[slot], ProofEntry::zeroed());
            if !entry.is_empty() {
                if priority(&entry) > cutoff { self.insert(entry) } else { self.used -= 1 }
            } else if seen >= next_poll {
                // It is safe to stop only at an empty slot, which no later entry's probe passes through.
                if is_over() {
                    return Err(Stopped);
                }
                next_poll += SLOTS_AT_ONCE;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::PieceKind::{Gold, Pawn};

    const INITIAL: ProofNumbers = ProofNumbers { proof: 7, disproof: 9 };

    fn node(board: u64, hand: Hand, path: u64) -> PathNode {
        PathNode {
            board_key: Key::scramble(board),
            hand,
            path: Key::scramble(path << 32),
            ply: 4,
            interposed: None,
        }
    }

    #[test]
    fn a_proof_answers_for_better_hands_and_longer_limits() {
        let gold = Hand::EMPTY.with(Gold);
        let (mut table, mate) = (
            ProofTable::new(1, None),
            Status::Mate(Proof { at_most: Plies(5), hand: gold, is_lenient: false }),
        );
        table.store(node(1, gold.with(Gold), 1), mate, 1);
        assert_eq!(table.probe(node(1, gold.with(Pawn), 2), Plies(5), INITIAL).status, mate);
        assert_eq!(table.probe(node(1, gold.with(Pawn), 2), Plies(3), INITIAL).status, Status::Open(INITIAL));
        let with_pawn = node(1, Hand::EMPTY.with(Pawn), 2);
        assert_eq!(table.probe(with_pawn, Plies::ANY, INITIAL).status, Status::Open(INITIAL));
    }

    #[test]
    fn a_disproof_that_rests_on_a_loop_holds_only_on_its_path() {
        let mut table = ProofTable::new(1, None);
        let looped =
            Status::NoMate(Disproof { at_least: Plies::NEVER, hand: Hand::EMPTY, loops_to: Some(2) });
        table.store(node(1, Hand::EMPTY, 1), looped, 1);
        assert_eq!(table.probe(node(1, Hand::EMPTY, 1), Plies::ANY, INITIAL).status, looped);
        assert!(matches!(table.probe(node(1, Hand::EMPTY, 2), Plies::ANY, INITIAL).status, Status::Open(_)));
    }

    #[test]
    fn a_full_table_stays_within_its_limit_and_keeps_expensive_entries() {
        let mut table = ProofTable::new(1, None);
        let is_expensive = |board: &u64| board.is_multiple_of(100);
        for board in 0..200_000 {
            assert!(table.reserve(&|| false).is_ok());
            let nodes = if is_expensive(&board) { 1000 } else { 1 };
            table.store(node(board, Hand::EMPTY, 0), Status::Open(INITIAL), nodes);
        }
        assert!(size_of_val(&*table.entries) <= 1 << 20);
        let is_kept = |board| table.probe(node(board, Hand::EMPTY, 0), Plies::ANY, INITIAL).is_visited;
        assert!((0..200_000).filter(is_expensive).all(is_kept));
    }

    #[test]
    fn growth_and_garbage_collection_obey_a_stop_and_keep_expensive_entries() {
        let (mut table, mut stops) = (ProofTable::new(16, None), Vec::new());
        for board in 0..300_000 {
            if table.reserve(&|| true).is_err() {
                stops.push(table.entries.len());
                let is_kept =
                    |board| table.probe(node(board, Hand::EMPTY, 0), Plies::ANY, INITIAL).is_visited;
                assert!((0..board).step_by(4).all(is_kept));
                assert_eq!(table.used, table.entries.iter().filter(|entry| !entry.is_empty()).count());
                assert!(table.reserve(&|| false).is_ok());
            }
            let nodes = if board % 4 == 0 { 1000 } else { 1 };
            table.store(node(board, Hand::EMPTY, 0), Status::Open(INITIAL), nodes);
        }
        stops.dedup();
        assert_eq!(stops.len(), 2, "one size should have been outgrown, and the last one collected");
    }
}
