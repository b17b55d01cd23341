//! Move categories, for realization-probability search: the kinds of move that players think in.
//!
//! Among them are the pawn sacrifice (`OffersPawn`, 突き捨て), the striking pawn (叩きの歩), the joining pawn
//! (合わせの歩), the dangling pawn (垂れ歩) and the bottom pawn (底歩). A major piece (大駒) is a rook or a bishop, and
//! a general (金駒) is a gold or a silver.

use super::{MoveFeatures, PositionFeatures, SeeClass};
use crate::shogi::{Bitboard, Material, Move, Movement, Piece, PieceKind, Square, geometry};

macro_rules! categories {
    ($($name:ident)*) => {
        /// Model files index their tables in this order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
        pub enum Category { $($name),* }

        impl Category {
            pub const ALL: [Self; Self::COUNT] = [$(Self::$name),*];
        }
    };
}

categories! {
    GainingRecapture EvenRecapture LosingRecapture WinsMajor WinsPiece WinsPawn EvenTrade LosingCapture CaptureByKing
    PromotesMajor PromotesPawn PromotesMinor DeclinesPromotion
    GainingCheck SafeCheck SafeDropCheck SacrificeCheck
    TakesChecker KingFlees Interposes InterposesDrop InterposesSacrifice
    SavesMajor SavesGeneral SavesMinor DefendsThreatened BlocksSlider
    AttacksMajor AttacksGeneral AttacksMinor Forks AttacksLastMoved PawnAttacksHead
    PushesPawn PushesRookPawn PushesEdgePawn OffersPawn StrikingPawn JoiningPawn DanglingPawn BottomPawn DropsPawn
    DropsByOwnKing GeneralNearsOwnKing KingCastles KingMoves
    DropsByEnemyKing NearsEnemyKing DropsMajorInCamp Drops
    SilverAdvances GeneralMoves KnightJumps LanceMoves RookSwings RookSlides BishopMoves PromotedMoves
    MovesAgain MovesBack SacrificeDrop SacrificeMove
}

impl Category {
    pub const COUNT: usize = 62;

    pub fn index(self) -> usize {
        self as usize
    }
}

/// A set of categories. A move's is never empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Categories(u64);

impl Categories {
    fn add(&mut self, category: Category) {
        self.add_if(true, category);
    }

    fn add_if(&mut self, condition: bool, category: Category) {
        self.0 |= u64::from(condition) << category.index();
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, category: Category) -> bool {
        self.0 >> category.index() & 1 == 1
    }

    pub fn iter(mut self) -> impl Iterator<Item = Category> {
        std::iter::from_fn(move || {
            let next = Category::ALL.get(self.0.trailing_zeros() as usize)?;
            self.0 &= self.0 - 1;
            Some(*next)
        })
    }
}

use Category::*;

fn by_piece_class(kind: PieceKind, [major, general, minor]: [Category; 3]) -> Category {
    match kind.movement() {
        Movement::Bishop | Movement::Rook | Movement::Horse | Movement::Dragon => major,
        Movement::Silver | Movement::Gold | Movement::King => general,
        Movement::Pawn | Movement::Lance | Movement::Knight => minor,
    }
}

impl PositionFeatures<'_> {
    /// A move that gives a piece away is only in the categories that say so, however good it looks otherwise.
    pub fn categories(&self, candidate: &MoveFeatures) -> Categories {
        let mut set = Categories::default();
        if self.board.in_check() {
            set.add(self.evasion(candidate));
        }
        if candidate.checks {
            set.add(match candidate.see {
                SeeClass::Even if candidate.mv.is_drop() => SafeDropCheck,
                SeeClass::Even => SafeCheck,
                see if see > SeeClass::Even => GainingCheck,
                _ => SacrificeCheck,
            });
        }
        if candidate.captured.is_some() {
            set.add(self.capture(candidate));
        } else if candidate.see.is_sacrifice() {
            set.add(if candidate.mv.is_drop() { SacrificeDrop } else { SacrificeMove });
        } else {
            set.add(self.plain_move(candidate));
        }
        if !candidate.see.is_sacrifice() {
            self.add_defences(candidate, &mut set);
            self.add_attacks(candidate, &mut set);
        }
        set
    }

    fn is_on_last_moved(&self, squares: Bitboard) -> bool {
        self.last.is_some_and(|last| squares.contains(last.to()))
    }

    fn evasion(&self, candidate: &MoveFeatures) -> Category {
        match candidate.kind {
            _ if self.board.checkers().contains(candidate.mv.to()) => TakesChecker,
            PieceKind::King => KingFlees,
            _ if candidate.see < SeeClass::Even => InterposesSacrifice,
            _ if candidate.mv.is_drop() => InterposesDrop,
            _ => Interposes,
        }
    }

    fn capture(&self, candidate: &MoveFeatures) -> Category {
        match (candidate.see, self.is_on_last_moved(Bitboard::of(candidate.mv.to()))) {
            (SeeClass::Even, true) => EvenRecapture,
            (see, true) if see > SeeClass::Even => GainingRecapture,
            (_, true) => LosingRecapture,
            (SeeClass::WinsMajor, _) => WinsMajor,
            (SeeClass::WinsPiece, _) => WinsPiece,
            (SeeClass::WinsPawn, _) => WinsPawn,
            (SeeClass::Even, _) => EvenTrade,
            _ => LosingCapture,
        }
    }

    /// The piece on the square ahead of `square`, if it is the opponent's.
    fn enemy_ahead(&self, square: Square) -> Option<PieceKind> {
        let ahead = (Bitboard::of(square).advanced(self.us) & self.board.side(!self.us)).first()?;
        self.board.piece_on(ahead).map(Piece::kind)
    }

    /// The one category, by piece and direction, of a quiet move that is not a sacrifice.
    fn plain_move(&self, candidate: &MoveFeatures) -> Category {
        let (to, rank) = (candidate.mv.to(), candidate.mv.to().seen_by(self.us).rank());
        let Some(from) = candidate.from else {
            return match (candidate.kind, self.enemy_ahead(to)) {
                (PieceKind::Pawn, Some(PieceKind::Pawn)) => JoiningPawn,
                (PieceKind::Pawn, Some(_)) => StrikingPawn,
                (PieceKind::Pawn, None) if rank <= 3 => DanglingPawn,
                (PieceKind::Pawn, None) if rank == 8 => BottomPawn,
                (PieceKind::Pawn, None) => DropsPawn,
                (PieceKind::Bishop | PieceKind::Rook, _) if rank <= 2 => DropsMajorInCamp,
                _ => Drops,
            };
        };
        let from_edge = |square: Square| square.file().min(8 - square.file());
        match candidate.kind {
            PieceKind::Pawn if candidate.see < SeeClass::Even || self.enemy_ahead(to).is_some() => OffersPawn,
            PieceKind::Pawn if self.rook_files[0] == Some(to.seen_by(self.us).file()) => PushesRookPawn,
            PieceKind::Pawn if from_edge(to) == 0 => PushesEdgePawn,
            PieceKind::Pawn => PushesPawn,
            PieceKind::Lance => LanceMoves,
            PieceKind::Knight => KnightJumps,
            PieceKind::Silver if rank < from.seen_by(self.us).rank() => SilverAdvances,
            PieceKind::Silver | PieceKind::Gold => GeneralMoves,
            PieceKind::Bishop => BishopMoves,
            PieceKind::Rook if from.rank() == to.rank() => RookSwings,
            PieceKind::Rook => RookSlides,
            PieceKind::King if rank >= 7 && from_edge(to) < from_edge(from) => KingCastles,
            PieceKind::King => KingMoves,
            _ => PromotedMoves,
        }
    }

    fn add_defences(&self, candidate: &MoveFeatures, set: &mut Categories) {
        let (board, to) = (self.board, candidate.mv.to());
        let is_by_king = to.distance(self.own_king) <= 2;
        set.add_if((candidate.attacks & self.threatened).any(), DefendsThreatened);
        let slides = board.attack_counts(!self.us).slides.at_least_one();
        let blocks = candidate.captured.is_none() && slides.contains(to) && candidate.see >= SeeClass::Even;
        set.add_if(blocks, BlocksSlider);
        let Some(from) = candidate.from else { return set.add_if(is_by_king, DropsByOwnKing) };
        let saves = by_piece_class(candidate.kind, [SavesMajor, SavesGeneral, SavesMinor]);
        set.add_if(self.threatened.contains(from), saves);
        let is_general = matches!(candidate.kind, PieceKind::Silver | PieceKind::Gold);
        let comes_nearer = to.distance(self.own_king) < from.distance(self.own_king);
        set.add_if(is_general && is_by_king && comes_nearer, GeneralNearsOwnKing);
        if let Some(last) = self.own_last.filter(|last| last.to() == from) {
            set.add(if last == Move::new(to, from, false) { MovesBack } else { MovesAgain });
        }
    }

    fn add_attacks(&self, candidate: &MoveFeatures, set: &mut Categories) {
        let (board, to) = (self.board, candidate.mv.to());
        if candidate.mv.is_promotion() {
            let minor = if candidate.kind == PieceKind::Pawn { PromotesPawn } else { PromotesMinor };
            set.add(by_piece_class(candidate.kind, [PromotesMajor, minor, minor]));
        } else if let Some(from) = candidate.from {
            set.add_if(candidate.kind.promoted().is_some() && board.can_promote(from, to), DeclinesPromotion);
        }
        let distance = to.distance(self.enemy_king);
        match candidate.from {
            _ if candidate.captured.is_some() => set.add_if(distance <= 2, CaptureByKing),
            Some(from) => {
                set.add_if(distance <= 3 && distance < from.distance(self.enemy_king), NearsEnemyKing);
            }
            None => set.add_if(distance <= 2, DropsByEnemyKing),
        }

        let attacks_from = |from| Some(geometry::attacks(board.piece_on(from)?, from, board.occupied()));
        let new_attacks =
            candidate.attacks - candidate.from.and_then(attacks_from).unwrap_or(Bitboard::EMPTY);
        let mut threats = Bitboard::EMPTY;
        for target in (new_attacks & board.side(!self.us)) - board.all(Movement::Pawn) {
            let Some(kind) = board.piece_on(target).map(Piece::kind) else { continue };
            if Material::of_capture(kind) > Material::of_capture(candidate.kind)
                || !board.attacked_by(!self.us).contains(target)
            {
                threats |= Bitboard::of(target);
                let category = by_piece_class(kind, [AttacksMajor, AttacksGeneral, AttacksMinor]);
                set.add_if(kind != PieceKind::King, category);
                let is_weak_in_front = matches!(kind, PieceKind::Knight | PieceKind::Bishop);
                set.add_if(candidate.kind == PieceKind::Pawn && is_weak_in_front, PawnAttacksHead);
            }
        }
        set.add_if(threats.has_many(), Forks);
        set.add_if(self.is_on_last_moved(threats), AttacksLastMoved);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::shogi::Position;
    use crate::shogi::testing::{mv, random_boards};

    #[test]
    fn moves_fall_into_the_categories_that_a_player_would_name() {
        for (position, text, expected) in [
            ("startpos", "2g2f", &[PushesRookPawn][..]),
            ("startpos", "2h6h", &[RookSwings]),
            ("startpos moves 7g7f 3c3d 8h2b+", "3a2b", &[GainingRecapture, DefendsThreatened]),
            ("sfen k8/9/9/3r1g3/9/9/9/9/8K b N 1", "N*5f", &[AttacksMajor, AttacksGeneral, Forks, Drops]),
            ("sfen 4k4/9/9/9/9/9/9/9/8K b G 1", "G*5b", &[SacrificeCheck, SacrificeDrop]),
            ("sfen k8/9/9/9/9/9/9/9/8K b P 1", "P*2d", &[DanglingPawn]),
        ] {
            let position: Position = position.parse().unwrap();
            let features = PositionFeatures::of(&position);
            let found: Vec<_> = features.categories(&features.of_move(mv(text))).iter().collect();
            assert_eq!(found, expected, "{text}");
        }
    }

    #[test]
    fn every_move_has_a_category_and_the_same_one_for_either_side() {
        let mut seen = BTreeSet::new();
        for board in random_boards(21, 6) {
            let positions = [Position::new(board.flipped()), Position::new(board)];
            let [flipped, features] = positions.each_ref().map(PositionFeatures::of);
            for one in features.of_moves().iter().filter(|one| one.kind != PieceKind::Pawn) {
                let (categories, twin) = (features.categories(one), flipped.of_move(one.mv.flipped()));
                assert_ne!(categories, Categories::default());
                // SEE can go either way when two like pieces could take first.
                assert!(twin.see != one.see || categories == flipped.categories(&twin));
                seen.extend(categories.iter());
            }
        }
        assert!(seen.len() > 35, "{seen:?}");
    }
}
