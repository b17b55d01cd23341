//! What df-pn knows of a position (its numbers, a proof or a disproof), and how a result is backed up over a move.

use crate::shogi::geometry::between;
use crate::shogi::{Board, Hand, Move, Origin, PieceKind};

/// The search has reached a limit, or has been told to stop.
pub struct Stopped;

/// The length of a mate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub struct Plies(pub u16);

impl Plies {
    /// The length of a mate that does not exist.
    pub const NEVER: Self = Self(u16::MAX);
    /// A limit that every real mate is within.
    pub const ANY: Self = Self(u16::MAX - 1);

    /// The length of this mate, counted from one ply earlier.
    #[inline(always)]
    pub fn earlier(self) -> Self {
        Self(self.0.saturating_add(1))
    }

    /// This length with `plies` added.
    #[inline(always)]
    pub fn more(self, plies: u16) -> Self {
        Self(self.0.saturating_add(plies))
    }

    /// What is left of this limit after `plies`.
    #[inline(always)]
    pub fn less(self, plies: u16) -> Self {
        if self == Self::ANY { self } else { Self(self.0.saturating_sub(plies)) }
    }
}

/// The proof number (証明数) and the disproof number (反証数): the estimated work to prove a mate, and to disprove it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Zeroable)]
pub struct ProofNumbers {
    pub proof: u32,
    pub disproof: u32,
}

impl ProofNumbers {
    pub const UNBOUNDED: Self = Self { proof: u32::MAX, disproof: u32::MAX };
    /// Numbers stay below this, and so below any unbounded threshold.
    pub const LARGEST: u32 = u32::MAX / 4;

    /// The numbers for the attacker or the defender to win, and to lose.
    #[inline(always)]
    pub fn for_side(self, attacking: bool) -> (u32, u32) {
        if attacking { (self.proof, self.disproof) } else { (self.disproof, self.proof) }
    }

    #[inline(always)]
    pub fn of_side(attacking: bool, win: u32, lose: u32) -> Self {
        if attacking { Self { proof: win, disproof: lose } } else { Self { proof: lose, disproof: win } }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Proof {
    pub at_most: Plies,
    /// The proof pieces (証明駒): the attacker mates with any hand that has at least these.
    pub hand: Hand,
    /// Whether `at_most` leaves out an interposition that may not be futile, so that a book might count more.
    pub is_lenient: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Disproof {
    pub at_least: Plies,
    /// The disproof pieces (反証駒): the attacker mates no sooner with any hand that has at most these.
    pub hand: Hand,
    /// The earliest ply of the line that the defence returns to. If there is one, this holds only for this line.
    pub loops_to: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Open(ProofNumbers),
    Mate(Proof),
    NoMate(Disproof),
}

/// How df-pn goes from a node to a child. When futile interpositions (無駄合) are not counted, each interposition leads
/// to an OR node of its own, where the attacker either counts it or captures it for nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Move,
    /// To the node where the attacker chooses.
    Interposition,
    /// The interposition is counted as a move, and the board stays as it is.
    Counted,
    /// Neither the interposition nor its capture is counted, and the attacker does not get the piece.
    FreeCapture,
}

impl Step {
    #[inline(always)]
    pub fn plies(self) -> u16 {
        u16::from(matches!(self, Self::Move | Self::Counted))
    }
}

/// The attacker's hand before its move, from the hand after.
#[inline(always)]
fn before_attack(board: &Board, mv: Move, hand: Hand) -> Hand {
    match (mv.origin(), board.captured(mv)) {
        (Origin::Hand(kind), _) => hand.with(kind),
        (_, Some(piece)) if hand.has(piece.kind()) => hand.without(piece.kind()),
        _ => hand,
    }
}

impl Proof {
    /// The proof of an OR node, from the proof after its move.
    pub fn by_attack(board: &Board, mv: Move, after: Self) -> Self {
        Self { at_most: after.at_most.earlier(), hand: before_attack(board, mv, after.hand), ..after }
    }

    /// The proof before a step, but for what a move does to the hand.
    #[inline(always)]
    pub fn before(self, step: Step) -> Self {
        // An interposition whose capture ends the mate is futile whatever the other defences are.
        let is_lenient = self.is_lenient || (step == Step::FreeCapture && self.at_most > Plies(0));
        Self { at_most: self.at_most.more(step.plies()), is_lenient, ..self }
    }

    /// The proof of an AND node, from the proofs [`before`](Self::before) each of its moves.
    pub fn against_all(board: &Board, proofs: impl Iterator<Item = Self>) -> Self {
        let us = board.side_to_move();
        let mut all =
            proofs.fold(Self { at_most: Plies(0), hand: Hand::EMPTY, is_lenient: false }, |all, proof| {
                Self {
                    at_most: all.at_most.max(proof.at_most),
                    is_lenient: all.is_lenient || proof.is_lenient,
                    hand: all.hand.zip(proof.hand, u8::max),
                }
            });
        // Against a distant check, the proof needs every piece of a kind that the attacker alone holds, because the
        // defender could interpose one if it had it.
        if let (Some(king), Some(checker)) = (board.king(us), board.checkers().first())
            && between(king, checker).any()
        {
            let held_alone =
                board.hand(!us).zip(board.hand(us), |theirs, ours| if ours == 0 { theirs } else { 0 });
            all.hand = all.hand.zip(held_alone, u8::max);
        }
        all
    }
}

impl Disproof {
    /// A disproof that no pieces in hand would overturn.
    #[inline(always)]
    pub fn with_any_hand(at_least: Plies) -> Self {
        let all = |hand: Hand, kind: PieceKind| hand.with_count(kind, kind.in_set());
        Self { at_least, hand: PieceKind::IN_HAND.into_iter().fold(Hand::EMPTY, all), loops_to: None }
    }

    /// The disproof of an AND node, from the disproof after its move.
    pub fn by_defence(board: &Board, mv: Move, step: Step, after: Self) -> Self {
        let mut hand = after.hand;
        if let Origin::Hand(kind) = mv.origin() {
            // The defender must be left a piece to drop.
            let held = |kind: PieceKind| board.hands().0.iter().map(|hand| hand.count(kind)).sum::<u32>();
            hand = hand.with_count(kind, hand.count(kind).min(held(kind) - 1));
        }
        Self { at_least: after.at_least.more(step.plies()), hand, ..after }
    }

    /// The disproof of the node after an interposition, from the disproofs after each of its steps.
    pub fn against_steps(disproofs: impl Iterator<Item = (Step, Self)>) -> Option<Self> {
        let before =
            |(step, after): (Step, Self)| Self { at_least: after.at_least.more(step.plies()), ..after };
        disproofs.map(before).reduce(|all, one| Self {
            at_least: all.at_least.min(one.at_least),
            hand: all.hand.zip(one.hand, u8::min),
            loops_to: all.loops_to.into_iter().chain(one.loops_to).min(),
        })
    }

    /// The disproof of an OR node, from the disproofs after each of its checks.
    pub fn against_all(board: &Board, disproofs: impl Iterator<Item = (Move, Self)>) -> Self {
        let us = board.side_to_move();
        // More of a kind that it holds gives the attacker no new check, but the first of a kind may.
        let hand =
            board.hand(us).zip(board.hand(!us), |ours, theirs| if ours == 0 { 0 } else { ours + theirs });
        disproofs.fold(Self { at_least: Plies::NEVER, hand, loops_to: None }, |all, (mv, after)| Self {
            at_least: all.at_least.min(after.at_least.earlier()),
            hand: all.hand.zip(before_attack(board, mv, after.hand), u8::min),
            loops_to: all.loops_to.into_iter().chain(after.loops_to).min(),
        })
    }
}
