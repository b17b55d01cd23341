//! Winning by entering the enemy camp with the king (入玉): the declaration (宣言勝ち) and the try rule (トライ).

use super::{Bitboard, Board, Color, Move, PieceKind, Setup, Square};

/// How a game ends once a king has entered the enemy camp.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum EnteringKingRule {
    /// Only mate wins.
    None,
    /// The 24-point rule (24点法): a declaration needs 31 points.
    Points24,
    /// As `Points24`, and a handicap giver is credited with the removed pieces.
    Points24Handicap,
    /// The 27-point rule (27点法): a declaration needs 28 points from sente and 27 from gote.
    #[default]
    Points27,
    /// As `Points27`, and a handicap giver is credited with the removed pieces.
    Points27Handicap,
    /// A king wins by safely reaching the square on which the other king starts.
    Try,
}

/// What the side to move can do to win at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EnteringKingWin {
    Declare,
    Try(Move),
}

const fn points(kind: PieceKind) -> u32 {
    match kind.unpromoted() {
        PieceKind::Bishop | PieceKind::Rook => 5,
        PieceKind::King => 0,
        _ => 1,
    }
}

impl EnteringKingRule {
    pub const ALL: [Self; 6] = {
        use EnteringKingRule::*;
        [None, Points24, Points24Handicap, Points27, Points27Handicap, Try]
    };

    #[inline(always)]
    pub fn win(self, board: &Board) -> Option<EnteringKingWin> {
        let us = board.side_to_move();
        let king = board.king(us).filter(|&king| Bitboard::promotion_zone(us).contains(king))?;
        self.win_in_camp(board, king)
    }

    fn win_in_camp(self, board: &Board, king: Square) -> Option<EnteringKingWin> {
        let us = board.side_to_move();
        let needed = match (self, us) {
            (Self::None, _) => return None,
            (Self::Try, _) => {
                let goal = Square::king_home(!us);
                let can_reach = board.king_moves().contains(goal);
                return can_reach.then(|| EnteringKingWin::Try(Move::new(king, goal, false)));
            }
            (Self::Points24 | Self::Points24Handicap, _) => 31,
            (_, Color::Black) => 28,
            (_, Color::White) => 27,
        };
        let in_camp = board.side(us) & Bitboard::promotion_zone(us);
        if board.in_check() || in_camp.count() <= 10 {
            return None;
        }
        let on_board =
            in_camp.into_iter().filter_map(|square| board.piece_on(square)).map(|piece| points(piece.kind()));
        let in_hand = PieceKind::IN_HAND.map(|kind| board.hand(us).count(kind) * points(kind));
        let mut total: u32 = on_board.chain(in_hand).sum();
        if us == Color::White && matches!(self, Self::Points24Handicap | Self::Points27Handicap) {
            let census = Setup::from(board).census();
            let removed = PieceKind::IN_HAND.map(|kind| (kind.in_set() - census.count(kind)) * points(kind));
            total += removed.iter().sum::<u32>();
        }
        (total >= needed).then_some(EnteringKingWin::Declare)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{board, mv};
    use super::EnteringKingRule::{Points24, Points24Handicap, Points27, Points27Handicap, Try};
    use super::*;

    fn declares(rule: EnteringKingRule, sfen: &str) -> bool {
        rule.win(&board(sfen)) == Some(EnteringKingWin::Declare)
    }

    /// Ten pieces worth 18 points, and the king.
    const SENTE_IN_CAMP: &str = "5+R+BGK/6SGG/5+P+P+P+P/9/9/9/9/9/k8 b";
    const GOTE_IN_CAMP: &str = "8K/9/9/9/9/9/+p+p+p+p5/ggs6/kg+b+r5 w";

    #[test]
    fn each_rule_has_its_threshold() {
        for (rule, camp, pawn, enough) in [
            (Points27, SENTE_IN_CAMP, 'P', 10),
            (Points27, GOTE_IN_CAMP, 'p', 9),
            (Points24, SENTE_IN_CAMP, 'P', 13),
            (Points24, GOTE_IN_CAMP, 'p', 13),
            (Points27Handicap, SENTE_IN_CAMP, 'P', 10),
        ] {
            assert!(declares(rule, &format!("{camp} {enough}{pawn}")), "{rule:?} {camp}");
            assert!(!declares(rule, &format!("{camp} {}{pawn}", enough - 1)), "{rule:?} {camp}");
        }
        assert!(!declares(EnteringKingRule::None, &format!("{SENTE_IN_CAMP} 14P")));
    }

    #[test]
    fn a_declaration_needs_ten_pieces_and_a_safe_king_in_the_camp() {
        assert!(!declares(Points27, "5+R+BGK/6SGG/6+P+P+P/5+P3/9/9/9/9/k8 b RB14P"));
        assert!(!declares(Points27, "5+R+BGS/6SGG/5+P+P+P+P/8K/9/9/9/9/k8 b RB14P"));
        assert!(!declares(Points27, "K1r2+R+BG1/6SGG/5+P+P+P+P/9/9/9/9/9/k8 b B14P"));
    }

    #[test]
    fn the_handicap_giver_is_credited_with_the_removed_pieces() {
        // A rook is missing from the set, so gote's 18 points in the camp count as 23.
        let with_pawns = |pawns: u32| format!("{GOTE_IN_CAMP} BG3S4N4L{}P{pawns}p", 14 - pawns);
        assert!(declares(Points27Handicap, &with_pawns(4)));
        assert!(!declares(Points27Handicap, &with_pawns(3)));
        assert!(!declares(Points27, &with_pawns(4)));
        assert!(declares(Points24Handicap, &with_pawns(8)));
        assert!(!declares(Points24Handicap, &with_pawns(7)));
    }

    #[test]
    fn a_try_needs_a_safe_goal() {
        assert_eq!(Try.win(&board("9/3K5/9/9/9/9/9/9/k8 b -")), Some(EnteringKingWin::Try(mv("6b5a"))));
        assert_eq!(Try.win(&board("8r/3K5/9/9/9/9/9/9/k8 b -")), None);
    }
}
