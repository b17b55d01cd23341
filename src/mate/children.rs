//! The children of a df-pn node: their order, their initial numbers, and how they make up the node's own proof and
//! disproof numbers. The attacker's nodes are OR nodes, and the defender's are AND nodes.

use super::proof_table::PathNode;
use super::status::{Disproof, Plies, Proof, ProofNumbers, Status, Step};
use crate::shogi::{Board, Move, Movement, Origin, PieceKind};

/// What one ordinary move adds to a proof or disproof number. A deferred move adds nothing.
const UNIT: u32 = 2;

#[derive(Clone, Copy)]
pub struct Child {
    pub mv: Move,
    pub step: Step,
    pub node: PathNode,
    /// None while it is deferred, until the child before it fails.
    pub status: Option<Status>,
    pub is_visited: bool,
}

/// A move's sort key. A move in the same group as the one before it is deferred until that one fails, because it nearly
/// always fails in the same way, which the table then shows at once. This delays an interposed drop (合駒) after
/// another on its square, an undefended one (中合) after any other such, and a pointless non-promotion (不成) after the
/// promotion.
#[inline(always)]
pub fn group_and_rank(board: &Board, mv: Move, attacking: bool) -> (u32, u32) {
    let kind = board.moving_piece(mv).kind();
    let (mover, to) = (board.side_to_move(), mv.to());
    let king = board.king(if attacking { !mover } else { mover });
    let distance = king.map_or(0, |king| king.distance(to)) as u32;
    let value_rank = |kind: PieceKind| [0, 1, 2, 3, 5, 6, 4, 7][kind.unpromoted().index()];
    let (class, detail, rank) = match mv.origin() {
        Origin::Hand(kind) if attacking => (2, value_rank(kind), 0),
        Origin::Hand(kind) if distance > 1 && !board.attacked_by(mover).contains(to) => {
            return (u32::MAX, distance << 3 | value_rank(kind));
        }
        Origin::Hand(kind) => (2, 0, value_rank(kind)),
        Origin::Board(from) => {
            let declines = u32::from(!mv.is_promotion());
            let is_pointless = matches!(kind.movement(), Movement::Pawn | Movement::Bishop | Movement::Rook);
            let piece = value_rank(kind) << 7 | from.index() as u32;
            (u32::from(!board.is_capture(mv)), piece << 1 | declines & u32::from(!is_pointless), declines)
        }
    };
    (((class << 4 | distance) << 7 | to.index() as u32) << 11 | detail, rank)
}

/// The df-pn+ initial numbers for the position after a move, estimated from the attacks on its square.
#[inline(always)]
pub fn initial_numbers(board: &Board, mv: Move, attacking: bool) -> ProofNumbers {
    let (us, to) = (board.side_to_move(), mv.to());
    let support = if mv.is_drop() { board.attacked_by(us) } else { board.attack_counts(us).at_least_two() };
    let is_guarded_twice = board.attack_counts(!us).at_least_two().contains(to);
    let is_safe = !is_guarded_twice && (support.contains(to) || !board.attacked_by(!us).contains(to));
    let (proof, disproof) = match (attacking, board.captured(mv).map(|piece| piece.kind().unpromoted())) {
        (true, _) if is_safe => (1, 2),
        (true, Some(PieceKind::Gold | PieceKind::Silver)) => (1 + u32::from(is_guarded_twice), 2),
        (true, _) => (2 + u32::from(is_guarded_twice), 1),
        (false, Some(_)) => (2, 1),
        (false, None) if board.moving_piece(mv).kind() == PieceKind::King => (1, 1),
        (false, None) if is_safe => (2, 1),
        (false, None) => (1, 2),
    };
    // A piece that is dropped is missing from the rest of the attack.
    let spent = u32::from(attacking && mv.is_drop());
    ProofNumbers { proof: (proof + spent) * UNIT, disproof: disproof * UNIT }
}

/// Where a node stands, given its children.
pub enum NodeState {
    /// With the move that wins, or that holds out longest.
    Settled(Status, Option<Move>),
    Open(BestChild),
}

/// The most-proving child, which is searched next, and the numbers of its parent.
pub struct BestChild {
    pub index: usize,
    pub numbers: ProofNumbers,
    /// The second best child's number for the mover to win.
    second_best: u32,
    /// What the other children add to the node's number for the mover to lose.
    others: u32,
}

impl BestChild {
    /// The thresholds for the child, within the node's own.
    #[inline(always)]
    pub fn thresholds(&self, attacking: bool, node: ProofNumbers, limit: Plies) -> ProofNumbers {
        let (win, lose) = node.for_side(attacking);
        // The 1+ε trick: going a little past the second best child saves switching back and forth between the two.
        // A bounded search mostly ends in a disproof, which needs every check anyway, so there the attacker goes further.
        let margin = match attacking {
            true if limit < Plies::ANY => self.second_best,
            true => self.second_best / 4,
            false => self.second_best / 16,
        };
        let widened = self.second_best.saturating_add(margin).saturating_add(1);
        ProofNumbers::of_side(attacking, win.min(widened), lose - self.others)
    }
}

#[inline(always)]
pub fn node_state(board: &Board, children: &[Child], attacking: bool) -> NodeState {
    let (mut best, mut second_best) = (None, u32::MAX);
    let (mut sum, mut largest, mut open, mut looped) = (0_u32, 0, 0, None);
    for (index, child) in children.iter().enumerate() {
        match child.status {
            Some(Status::Mate(proof)) if attacking => {
                let status = Status::Mate(match child.step {
                    Step::Move => Proof::by_attack(board, child.mv, proof),
                    step => proof.before(step),
                });
                return NodeState::Settled(status, Some(child.mv));
            }
            Some(Status::NoMate(disproof)) if !attacking => {
                let status = Status::NoMate(Disproof::by_defence(board, child.mv, child.step, disproof));
                let escape = NodeState::Settled(status, Some(child.mv));
                if disproof.loops_to.is_none() {
                    return escape;
                }
                looped = Some(escape);
            }
            Some(Status::Open(numbers)) => {
                let (win, lose) = numbers.for_side(attacking);
                (sum, largest, open) = (sum.saturating_add(lose), largest.max(lose), open + 1);
                match best {
                    Some((_, least, _)) if win >= least => second_best = second_best.min(win),
                    _ => {
                        second_best =
                            best.replace((index, win, lose)).map_or(second_best, |(_, least, _)| least);
                    }
                }
            }
            _ => {}
        }
    }
    match (looped, best) {
        (Some(escape), _) => escape,
        (None, Some((index, win, lose))) => {
            // Checks transpose so often that a sum would count the same work many times over (double counting). So at
            // an OR node only the largest counts in full, and each other adds one unit, as in weak proof numbers.
            let (own, others) = if attacking { (largest, (open - 1) * UNIT) } else { (lose, sum - lose) };
            let total = own.saturating_add(others).min(ProofNumbers::LARGEST);
            let others = total - own.min(total);
            let numbers = ProofNumbers::of_side(attacking, win, total);
            NodeState::Open(BestChild { index, numbers, second_best, others })
        }
        (None, None) => all_failed(board, children, attacking),
    }
}

/// Settles a node whose every move has failed.
fn all_failed(board: &Board, children: &[Child], attacking: bool) -> NodeState {
    if children.first().is_some_and(|child| child.step == Step::Counted) {
        let disproof = |child: &Child| {
            if let Some(Status::NoMate(disproof)) = child.status {
                Some((child.step, disproof))
            } else {
                None
            }
        };
        let disproof = Disproof::against_steps(children.iter().filter_map(disproof));
        return NodeState::Settled(Status::NoMate(disproof.expect("the first child has failed")), None);
    } else if attacking {
        let disproof = |child: &Child| {
            if let Some(Status::NoMate(disproof)) = child.status { Some((child.mv, disproof)) } else { None }
        };
        let disproof = Disproof::against_all(board, children.iter().filter_map(disproof));
        return NodeState::Settled(Status::NoMate(disproof), None);
    }
    let proof = |child: &Child| {
        if let Some(Status::Mate(proof)) = child.status {
            Some((child.mv, proof.before(child.step)))
        } else {
            None
        }
    };
    let longest = children.iter().rev().filter_map(proof).max_by_key(|(_, proof)| proof.at_most);
    let proof = Proof::against_all(board, children.iter().filter_map(proof).map(|(_, proof)| proof));
    NodeState::Settled(Status::Mate(proof), longest.map(|(mv, _)| mv))
}
