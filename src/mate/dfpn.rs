//! Depth-first proof-number search (df-pn): it expands the most-proving child until the node is proved, disproved, or
//! one of its numbers passes a threshold.

use std::time::Instant;

use arrayvec::ArrayVec;
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use super::children::{Child, NodeState};
use super::in_one::{leaves_a_flight, mate_in_one};
use super::proof_table::{PathNode, ProofTable};
use super::status::{Disproof, Plies, Proof, ProofNumbers, Status, Step, Stopped};
use super::{children, futile};
use crate::shogi::{Bitboard, Board, Color, Hand, Key, MAX_MOVES, Move, MoveClass, Promotions, Setup};

/// Lines are cut here. The longest problem that has been composed has 1,525 plies.
pub const LONGEST_LINE: usize = 2000;
const POLL_INTERVAL: u64 = 256;
const BUCKETS: usize = 4096;

/// When to give up.
#[derive(Clone, Copy)]
pub struct StopCondition {
    pub deadline: Option<Instant>,
    pub nodes: u64,
    /// Until it has searched this many nodes, nothing stops the search.
    pub grace: u64,
}

impl StopCondition {
    fn is_reached(&self, nodes: u64, is_stopped: &dyn Fn() -> bool) -> bool {
        let is_late = || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        nodes > self.grace && (nodes >= self.nodes || is_stopped() || is_late())
    }
}

/// A node's status, and the move that wins or that holds out longest.
pub type NodeResult = (Status, Option<Move>);

pub struct Dfpn<'a> {
    pub attacker: Color,
    pub nodes: u64,
    pub stop: StopCondition,
    /// Whether a line has been cut for its length, so that a failure to mate proves nothing.
    pub has_cut_a_line: bool,
    /// Whether an interposition goes uncounted if its capture mates within the limit, without the captured piece. Once
    /// this is set it must stay so, since the table then holds such lengths.
    pub skips_interpositions: bool,
    is_stopped: &'a (dyn Fn() -> bool + Sync),
    table: ProofTable<'a>,
    /// The children of every node on the line, end to end.
    children: Vec<Child>,
    line: Vec<PathNode>,
    /// How many boards of the line hash to each bucket, which spares nearly every search of it for a repetition.
    bucket_counts: Box<[u16; BUCKETS]>,
    /// The threshold controlling algorithm (TCA): after meeting an old child, thresholds are raised until a new node is
    /// reached. Numbers that feed on themselves round a cycle would otherwise grow for ever with no progress.
    raises_thresholds: bool,
}

impl<'a> Dfpn<'a> {
    pub fn new(
        attacker: Color,
        table: ProofTable<'a>,
        stop: StopCondition,
        is_stopped: &'a (dyn Fn() -> bool + Sync),
    ) -> Self {
        let (children, line, bucket_counts) = (Vec::new(), Vec::new(), bytemuck::zeroed_box());
        Self {
            attacker,
            nodes: 0,
            stop,
            has_cut_a_line: false,
            skips_interpositions: false,
            is_stopped,
            table,
            children,
            line,
            bucket_counts,
            raises_thresholds: false,
        }
    }

    /// Settles whether the attacker mates within `limit`. If the defender is to move, it must be in check.
    pub fn settle(&mut self, board: &Board, limit: Plies) -> Result<NodeResult, Stopped> {
        let node = self.root(board);
        dispatch!(Level::new(), simd => self.search(simd, board, node, limit, ProofNumbers::UNBOUNDED, true))
    }

    fn root(&self, board: &Board) -> PathNode {
        let census = self.census_key(Setup::from(board).census());
        let (board_key, path) = (board.board_key() ^ census, Key::scramble((board.key() ^ census).bits()));
        PathNode { board_key, hand: board.hand(self.attacker), path, ply: 0, interposed: None }
    }

    /// The table takes the defender to hold whatever the attacker does not, so a board with a piece set aside, or with
    /// the other side attacking, needs another key.
    fn census_key(&self, census: Hand) -> Key {
        Key::scramble(census.bits() | (self.attacker.index() as u64) << 61 | 1 << 63)
    }

    fn known(&self, board: &Board, limit: Plies) -> Status {
        self.table.probe(self.root(board), limit, ProofNumbers { proof: 1, disproof: 1 }).status
    }

    /// A proof of mate within `limit`, if the table has one.
    pub fn known_proof(&self, board: &Board, limit: Plies) -> Option<Proof> {
        if let Status::Mate(proof) = self.known(board, limit) { Some(proof) } else { None }
    }

    /// A proof of mate within `limit`, if there is one. It searches only if the table does not say.
    pub fn proof_within(&mut self, board: &Board, limit: Plies) -> Result<Option<Proof>, Stopped> {
        let status = match self.known(board, limit) {
            Status::Open(_) if self.must_stop() => return Err(Stopped),
            Status::Open(_) => self.settle(board, limit)?.0,
            settled => settled,
        };
        Ok(if let Status::Mate(proof) = status { Some(proof) } else { None })
    }

    /// Adds to `line` the moves of a mate within `length`, for as long as it can. If that length `is_exact`, the defender
    /// plays the longest defence.
    pub fn read_line(
        &mut self,
        board: &Board,
        mut length: Plies,
        is_exact: bool,
        line: &mut Vec<Move>,
    ) -> Result<(), Stopped> {
        let mut board = board.clone();
        while !board.is_mated() {
            let (Status::Mate(proof), Some(mut mv)) = self.settle(&board, length)? else {
                return Err(Stopped);
            };
            if is_exact && board.side_to_move() != self.attacker && length > Plies(2) {
                mv = self.settle(&board, length.less(2))?.1.unwrap_or(mv);
            }
            (board, length) = (board.after(mv), proof.at_most.less(1));
            line.push(mv);
        }
        Ok(())
    }

    pub fn must_stop(&self) -> bool {
        self.stop.is_reached(self.nodes, self.is_stopped)
    }

    #[inline(always)]
    pub fn count_node(&mut self) -> Result<(), Stopped> {
        self.nodes += 1;
        let is_due = self.nodes.is_multiple_of(POLL_INTERVAL) || self.nodes == self.stop.nodes;
        if is_due && self.must_stop() { Err(Stopped) } else { Ok(()) }
    }

    /// Searches until the node is settled or one of its numbers reaches its threshold.
    #[simd]
    fn search<S: Simd>(
        &mut self,
        simd: S,
        board: &Board,
        node: PathNode,
        limit: Plies,
        thresholds: ProofNumbers,
        is_new: bool,
    ) -> Result<NodeResult, Stopped> {
        self.count_node()?;
        let (nodes_before, attacking) = (self.nodes, board.side_to_move() == self.attacker);
        self.raises_thresholds &= !is_new;
        let may_be_short = attacking && node.interposed.is_none() && (is_new || limit < Plies(3));
        let short_mate =
            if may_be_short { short_mate(board, limit, self.skips_interpositions) } else { None };
        let (mut status, mv) = if let Some(outcome) = short_mate {
            outcome
        } else {
            let first = self.children.len();
            self.line.push(node);
            self.bucket_counts[node.board_key.slot(BUCKETS)] += 1;
            match node.interposed {
                None => self.expand(simd, board, node, limit),
                Some(interposition) => self.expand_interposition(board, node, interposition, limit),
            }
            let outcome = self.search_children(simd, board, first, limit, thresholds);
            self.bucket_counts[node.board_key.slot(BUCKETS)] -= 1;
            self.line.pop();
            self.children.truncate(first);
            outcome?
        };
        if let Status::NoMate(disproof) = &mut status {
            // If the defence can always return here, then there is no mate from here by any path.
            disproof.loops_to = disproof.loops_to.filter(|&ply| ply < node.ply);
        }
        self.table.reserve(&|| self.stop.is_reached(self.nodes, self.is_stopped))?;
        self.table.store(node, status, self.nodes - nodes_before);
        Ok((status, mv))
    }

    #[inline(always)]
    fn search_children<S: Simd>(
        &mut self,
        simd: S,
        board: &Board,
        first: usize,
        limit: Plies,
        mut thresholds: ProofNumbers,
    ) -> Result<NodeResult, Stopped> {
        let attacking = board.side_to_move() == self.attacker;
        let mut may_raise = self.raises_thresholds;
        loop {
            let choice = match children::node_state(board, &self.children[first..], attacking) {
                NodeState::Settled(status, mv) => return Ok((status, mv)),
                NodeState::Open(choice) => choice,
            };
            let ProofNumbers { proof, disproof } = choice.numbers;
            if std::mem::take(&mut may_raise) {
                thresholds.proof = thresholds.proof.max(proof + 1);
                thresholds.disproof = thresholds.disproof.max(disproof + 1);
            }
            if proof >= thresholds.proof || disproof >= thresholds.disproof {
                return Ok((Status::Open(choice.numbers), None));
            }
            let index = first + choice.index;
            let Child { mv, step, node, is_visited, .. } = self.children[index];
            let next = &match step {
                Step::Move | Step::Interposition => board.after_inline(mv),
                Step::Counted => board.clone(),
                Step::FreeCapture => futile::after_free_capture(board, self.children[first].mv, mv),
            };
            let (left, next_thresholds) =
                (limit.less(step.plies()), choice.thresholds(attacking, thresholds, limit));
            let (status, _) = self.search(simd, next, node, left, next_thresholds, !is_visited)?;
            (self.children[index].status, self.children[index].is_visited) = (Some(status), true);
            self.probe_deferred(board, index + 1, limit);
        }
    }

    /// Lists a node's children, and probes the table for those that are not deferred.
    #[simd]
    fn expand<S: Simd>(&mut self, _: S, board: &Board, node: PathNode, limit: Plies) {
        let attacking = board.side_to_move() == self.attacker;
        let mut moves = ArrayVec::<_, MAX_MOVES>::new();
        let mut list = |mv: Move| moves.push((children::group_and_rank(board, mv, attacking), mv));
        if attacking {
            board.generate_checks(&mut list);
        } else {
            board.generate(MoveClass::All, Promotions::Every, &mut list);
        }
        moves.sort_unstable_by_key(|&(order, _)| order);

        let (first, census) = (self.children.len(), node.board_key ^ board.board_key());
        let may_skip = self.skips_interpositions && !attacking;
        let blocking = if may_skip { futile::blocking_squares(board) } else { Bitboard::EMPTY };
        for &(_, mv) in &moves {
            let (board_key, hands) = board.board_key_and_hands_after(mv);
            let mut child = child(node, mv, Step::Move, board_key ^ census, hands[self.attacker]);
            self.table.prefetch(child.node.board_key);
            if blocking.contains(mv.to()) {
                (child.step, child.node.interposed) = (Step::Interposition, Some(mv));
                child.node.board_key ^= interposition_key(mv);
            }
            self.children.push(child);
        }
        for index in 0..moves.len() {
            let follows = index > 0 && moves[index].0.0 == moves[index - 1].0.0;
            if !follows || has_failed(&self.children[first + index - 1], attacking) {
                self.probe_child(board, first + index, limit);
                if has_won(&self.children[first + index], attacking) {
                    break;
                }
            }
        }
    }

    /// Lists the attacker's choices after an interposition. The free captures are deferred until counting it has
    /// failed, so that few proofs are lenient.
    fn expand_interposition(&mut self, board: &Board, node: PathNode, interposition: Move, limit: Plies) {
        let (first, board_key) = (self.children.len(), node.board_key ^ interposition_key(interposition));
        self.children.push(child(node, interposition, Step::Counted, board_key, node.hand));
        let census = match board.piece_on(interposition.to()).filter(|_| !interposition.is_drop()) {
            Some(set_aside) => self.census_key(Setup::from(board).census().without(set_aside.kind())),
            None => board_key ^ board.board_key(),
        };
        for capture in futile::captures(board, interposition) {
            let board_key = board.board_key_and_hands_after(capture).0 ^ census;
            self.children.push(child(node, capture, Step::FreeCapture, board_key, node.hand));
        }
        self.probe_child(board, first, limit);
        self.probe_deferred(board, first + 1, limit);
    }

    /// Probes the children from `index` on that were deferred behind one which has now failed.
    #[inline(always)]
    fn probe_deferred(&mut self, board: &Board, mut index: usize, limit: Plies) {
        let attacking = board.side_to_move() == self.attacker;
        while self.children.get(index).is_some_and(|child| child.status.is_none())
            && has_failed(&self.children[index - 1], attacking)
        {
            self.probe_child(board, index, limit);
            index += 1;
        }
    }

    #[inline(always)]
    fn probe_child(&mut self, board: &Board, index: usize, limit: Plies) {
        let Child { mv, step, node, .. } = self.children[index];
        // Returning to a board with no more in hand gains the attacker nothing, and perpetual check loses.
        let is_no_better =
            |earlier: &&PathNode| earlier.board_key == node.board_key && earlier.hand.dominates(node.hand);
        let repeated = (self.bucket_counts[node.board_key.slot(BUCKETS)] > 0)
            .then(|| self.line.iter().rev().find(is_no_better));
        let mut loops_to = repeated.flatten().map(|earlier| earlier.ply);
        if self.line.len() >= LONGEST_LINE {
            (loops_to, self.has_cut_a_line) = (Some(0), true);
        }
        let child = &mut self.children[index];
        if loops_to.is_some() {
            child.status =
                Some(Status::NoMate(Disproof { at_least: Plies::NEVER, hand: node.hand, loops_to }));
            return;
        }
        if limit < Plies(step.plies()) {
            child.status = Some(Status::NoMate(Disproof::with_any_hand(Plies(1))));
            return;
        }
        if step == Step::Move
            && limit == Plies(1)
            && (leaves_a_flight(board, mv) || !futile::can_only_interpose(&board.after(mv)))
        {
            // It is no plain mate either, or the node would not have been expanded.
            child.status = Some(Status::NoMate(Disproof::with_any_hand(Plies(2))));
            return;
        }
        let initial = match step {
            Step::Interposition => {
                // To disprove one takes two searches, so other evasions are tried first.
                let numbers = children::initial_numbers(board, mv, false);
                ProofNumbers { disproof: 2 * numbers.disproof, ..numbers }
            }
            Step::Counted => ProofNumbers { proof: 1, disproof: 1 },
            _ => children::initial_numbers(board, mv, board.side_to_move() == self.attacker),
        };
        if step == Step::Interposition && limit > Plies(0) {
            let counted = PathNode { board_key: node.board_key ^ interposition_key(mv), ..node };
            if let Status::Mate(proof) = self.table.probe(counted, limit.less(1), initial).status {
                child.status = Some(Status::Mate(proof.before(Step::Counted)));
                return;
            }
        }
        let known = self.table.probe(node, limit.less(step.plies()), initial);
        (child.status, child.is_visited) = (Some(known.status), known.is_visited);
        self.raises_thresholds |= known.is_old;
    }
}

#[inline(always)]
fn child(parent: PathNode, mv: Move, step: Step, board_key: Key, hand: Hand) -> Child {
    let path = Key::scramble(parent.path.bits() ^ u64::from(mv.bits()));
    let node = PathNode { board_key, hand, path, ply: parent.ply + 1, interposed: None };
    Child { mv, step, node, status: None, is_visited: false }
}

/// Tells the node where the attacker chooses from the ordinary one with the same board.
#[inline(always)]
fn interposition_key(interposition: Move) -> Key {
    Key::scramble(u64::from(interposition.bits()) | 1 << 62)
}

/// Whether a child settles its parent, so that the rest need not be probed.
#[inline(always)]
fn has_won(child: &Child, attacking: bool) -> bool {
    matches!(
        (child.status, attacking),
        (Some(Status::Mate(_)), true) | (Some(Status::NoMate(Disproof { loops_to: None, .. })), false)
    )
}

#[inline(always)]
fn has_failed(child: &Child, attacking: bool) -> bool {
    matches!((child.status, attacking), (Some(Status::NoMate(_)), true) | (Some(Status::Mate(_)), false))
}

/// Settles the attacker's node if it has a plain mate in one, or if only a mate in one would do.
#[inline(always)]
fn short_mate(board: &Board, limit: Plies, skips_interpositions: bool) -> Option<NodeResult> {
    let mut mate = mate_in_one(board);
    if mate.is_none() && limit < Plies(3) {
        let mut may_be_futile = false;
        board.generate_checks(&mut |mv| {
            if mate.is_none() && !leaves_a_flight(board, mv) {
                let checked = board.after(mv);
                mate = checked.is_mated().then_some(mv);
                may_be_futile |= futile::can_only_interpose(&checked);
            }
        });
        if mate.is_none() && !(may_be_futile && skips_interpositions) {
            // More pieces for the attacker are fewer for the defender, which matters only if it must interpose.
            let any_more = Disproof::against_all(board, std::iter::empty()).hand;
            let hand = if may_be_futile { board.hand(board.side_to_move()) } else { any_more };
            return Some((Status::NoMate(Disproof { at_least: Plies(3), hand, loops_to: None }), None));
        }
    }
    let mated = Proof::against_all(&board.after(mate?), std::iter::empty());
    Some((Status::Mate(Proof::by_attack(board, mate?, mated)), mate))
}
