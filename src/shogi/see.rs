//! Static exchange evaluation (SEE): who comes out ahead if both sides keep capturing on one square.

use std::ops::{Add, Neg, Sub};

use super::{Bitboard, Board, Color, Move, Movement, Origin, PieceKind, Square, geometry};

/// A rough amount of material, on the scale of scores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Material(pub i32);

impl Material {
    pub const ZERO: Self = Self(0);

    #[inline(always)]
    const fn on_board(kind: PieceKind) -> i32 {
        // An array that was not static would be built on the stack at each call.
        static VALUES: [i32; PieceKind::COUNT] =
            [90, 280, 320, 470, 750, 880, 520, 10_000, 500, 490, 500, 520, 980, 1200];
        VALUES[kind.index()]
    }

    /// The swing when a `kind` is taken (交換値): one side loses it, and the other gains it in hand.
    #[inline(always)]
    pub const fn of_capture(kind: PieceKind) -> Self {
        Self(Self::on_board(kind) + Self::on_board(kind.unpromoted()))
    }
}

impl Add for Material {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Material {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Material {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Board {
    /// What a legal move wins before any reply: its capture and its promotion.
    #[inline(always)]
    pub(crate) fn gain(&self, mv: Move) -> Material {
        let capture = self.captured(mv).map_or(Material::ZERO, |piece| Material::of_capture(piece.kind()));
        let (before, after) = (self.moving_piece(mv).kind(), self.landing_piece(mv).kind());
        capture + Material(Material::on_board(after) - Material::on_board(before))
    }

    /// Whether the SEE of a legal move or drop is at least `threshold`. The captures on its square are played out,
    /// least valuable attacker first. Only the first move's promotion counts.
    #[inline(always)]
    pub(crate) fn see_ge(&self, mv: Move, threshold: Material) -> bool {
        let surplus = self.gain(mv) - threshold;
        if surplus < Material::ZERO {
            return false;
        }
        let (us, to) = (self.side_to_move(), mv.to());
        let at_risk = Material::of_capture(self.landing_piece(mv).kind());
        let vacated = match mv.origin() {
            Origin::Board(from) => Bitboard::of(from),
            Origin::Hand(_) => Bitboard::EMPTY,
        };
        let may_be_taken = self.attacked_by(!us).contains(to)
            || (self.attack_counts(!us).slides.at_least_one() & vacated).any();
        if surplus >= at_risk || !may_be_taken {
            return true;
        }

        let mut occupied = self.occupied() - vacated;
        let mut attackers =
            self.steppers_to(us, to) | self.steppers_to(!us, to) | self.sliders_to(to, occupied);
        // `balance` is by how much the side to capture is ahead once it has taken, a tie going to us.
        let (mut side, mut balance) = (!us, at_risk - surplus - Material(1));
        loop {
            attackers &= occupied;
            let Some((kind, from)) = self.least_valuable(attackers & self.unpinned_towards(side, to)) else {
                return side != us;
            };
            if kind == PieceKind::King {
                return (side == us) == (attackers & self.side(!side)).is_empty();
            }
            balance = Material::of_capture(kind) - balance - Material(1);
            if balance < Material::ZERO {
                return side == us;
            }
            occupied -= Bitboard::of(from);
            attackers |= self.sliders_to(to, occupied);
            side = !side;
        }
    }

    /// The pieces of `color` that no pin keeps from `to`.
    #[inline(always)]
    fn unpinned_towards(&self, color: Color, to: Square) -> Bitboard {
        match self.king(color) {
            Some(king) => self.side(color) - (self.blockers(color) - geometry::ray(king, to)),
            None => self.side(color),
        }
    }

    #[inline(always)]
    fn least_valuable(&self, pieces: Bitboard) -> Option<(PieceKind, Square)> {
        use Movement::{Bishop, Dragon, Gold, Horse, King, Knight, Lance, Pawn, Rook, Silver};
        if pieces.is_empty() {
            return None;
        }
        let square = [Pawn, Lance, Knight, Silver, Gold, Bishop, Horse, Rook, Dragon, King]
            .into_iter()
            .find_map(|movement| (pieces & self.all(movement)).first())?;
        Some((self.piece_on(square)?.kind(), square))
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{board, mv};
    use super::*;

    #[test]
    fn see_gives_the_values_worked_out_on_paper() {
        for (sfen, text, value) in [
            // A loose pawn; a defended one; a defended one with a lance behind the silver.
            ("k8/9/9/4p4/4S4/9/9/9/K8 b - 1", "5e5d", 180),
            ("k8/9/4g4/4p4/4S4/9/9/9/K8 b - 1", "5e5d", 180 - 940),
            ("k8/9/4g4/4p4/4S4/4L4/9/9/K8 b - 1", "5e5d", 180),
            // A dropped piece is lost like any other, unless taking it costs more.
            ("k8/9/4g4/9/9/9/9/9/K8 b N 1", "N*5d", -640),
            ("k8/9/4g4/9/4P4/9/9/9/K8 b N 1", "N*5d", 0),
            ("k8/9/4p4/9/4P4/9/9/9/K8 b N 1", "N*5d", 180 - 640),
            // The king takes only what is not defended.
            ("4k4/9/9/9/9/9/9/9/K8 b G 1", "G*5b", -1040),
            ("4k4/9/4P4/9/9/9/9/9/K8 b G 1", "G*5b", 0),
            // A pinned gold defends nothing; moving away uncovers an enemy rook.
            ("k1g5R/9/9/9/9/9/9/9/K8 b S 1", "S*6b", 0),
            ("k8/9/9/9/4S4/9/4r4/9/K8 b - 1", "5e5d", -940),
            ("k8/9/9/4P4/9/9/9/9/K8 b - 1", "5d5c+", 410),
        ] {
            let board = board(sfen);
            assert!(board.see_ge(mv(text), Material(value)), "{sfen} {text}");
            assert!(!board.see_ge(mv(text), Material(value + 1)), "{sfen} {text}");
        }
    }
}
