//! Depth-first proof-number search (df-pn): it expands the most-proving child until the node is proved, disproved, or
//! one of its numbers passes a threshold.

use std::time::Instant;

use arrayvec::ArrayVec;
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use super::children::{Child, NodeState};
use super::proof_table::{PathNode, ProofTable};
use super::status::{Disproof, Plies, Proof, ProofNumbers, Status, Stopped};
use super::{children, mate_in_one};
use crate::shogi::{Board, Color, Key, MAX_MOVES, Move, MoveClass, Promotions};

/// Lines are cut here. The longest problem that has been composed has 1,525 plies.
const LONGEST_LINE: usize = 2000;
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
    is_stopped: &'a dyn Fn() -> bool,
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
        is_stopped: &'a dyn Fn() -> bool,
    ) -> Self {
        let (children, line, bucket_counts) = (Vec::new(), Vec::new(), bytemuck::zeroed_box());
        Self {
            attacker,
            nodes: 0,
            stop,
            has_cut_a_line: false,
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
        let path = Key::scramble(board.key().bits());
        let node = PathNode { board_key: board.board_key(), hand: board.hand(self.attacker), path, ply: 0 };
        dispatch!(Level::new(), simd => self.search(simd, board, node, limit, ProofNumbers::UNBOUNDED, true))
    }

    #[inline(always)]
    fn count_node(&mut self) -> Result<(), Stopped> {
        self.nodes += 1;
        let is_due = self.nodes.is_multiple_of(POLL_INTERVAL);
        if is_due && self.stop.is_reached(self.nodes, self.is_stopped) { Err(Stopped) } else { Ok(()) }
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
        let short_mate =
            if attacking && (is_new || limit < Plies(3)) { short_mate(board, limit) } else { None };
        let (mut status, mv) = if let Some(outcome) = short_mate {
            outcome
        } else {
            let first = self.children.len();
            self.line.push(node);
            self.bucket_counts[node.board_key.slot(BUCKETS)] += 1;
            self.expand(simd, board, node, limit);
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
            let Child { mv, node, is_visited, .. } = self.children[index];
            let (next, next_thresholds) = (&board.after_inline(mv), choice.thresholds(attacking, thresholds));
            let (status, _) = self.search(simd, next, node, limit.less(1), next_thresholds, !is_visited)?;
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

        let first = self.children.len();
        for &(_, mv) in &moves {
            let (board_key, hands) = board.board_key_and_hands_after(mv);
            let path = Key::scramble(node.path.bits() ^ u64::from(mv.bits()));
            let node = PathNode { board_key, hand: hands[self.attacker], path, ply: node.ply + 1 };
            self.table.prefetch(board_key);
            self.children.push(Child { mv, node, status: None, is_visited: false });
        }
        for index in 0..moves.len() {
            let follows = index > 0 && moves[index].0.0 == moves[index - 1].0.0;
            if !follows || has_failed(&self.children[first + index - 1], attacking) {
                self.probe_child(board, first + index, limit);
            }
        }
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
        let Child { mv, node, .. } = self.children[index];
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
        let initial = children::initial_numbers(board, mv, board.side_to_move() == self.attacker);
        let known = self.table.probe(node, limit.less(1), initial);
        (child.status, child.is_visited) = (Some(known.status), known.is_visited);
        self.raises_thresholds |= known.is_old;
    }
}

#[inline(always)]
fn has_failed(child: &Child, attacking: bool) -> bool {
    matches!((child.status, attacking), (Some(Status::NoMate(_)), true) | (Some(Status::Mate(_)), false))
}

/// Settles the attacker's node if it has a plain mate in one, or if only a mate in one would do.
#[inline(always)]
fn short_mate(board: &Board, limit: Plies) -> Option<NodeResult> {
    let mut mate = mate_in_one(board);
    if mate.is_none() && limit < Plies(3) {
        board.generate_checks(&mut |mv| mate = mate.or_else(|| board.after(mv).is_mated().then_some(mv)));
        if mate.is_none() {
            let hand = board.hand(board.side_to_move());
            return Some((Status::NoMate(Disproof { at_least: Plies(3), hand, loops_to: None }), None));
        }
    }
    let mated = Proof::against_all(&board.after(mate?), std::iter::empty());
    Some((Status::Mate(Proof::by_attack(board, mate?, mated)), mate))
}
