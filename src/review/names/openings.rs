//! Openings (戦型), by where the rooks go, what is exchanged, and the shapes that follow.

use serde::Serialize;

use crate::language::Text;
use crate::record::ScoreSheet;
use crate::shogi::shape::{has_shape, square};
use crate::shogi::{Board, Color, Move, Origin, PieceKind};

/// An opening is settled by this ply. A shorter game that fits no name has not shown that both rooks stay.
const PLIES: usize = 32;
/// A rook that moves across after this many plies is late, and after the first number too if its pawn has gone ahead.
const LATE: [usize; 2] = [12, 18];
/// By this ply a king has shown which wing it will castle on.
const CASTLING_PLIES: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Opening {
    #[serde(flatten)]
    pub name: Text,
    /// Whose choice it is, unless it takes both.
    pub side: Option<Color>,
}

type OpeningName = (&'static str, &'static str);

/// One side's plans when both rooks stay, each with the ply by which its shape must stand. The first that fits counts.
#[rustfmt::skip]
const EARLY_PLANS: [(OpeningName, usize, &str); 4] = [
    (("鬼殺し", "Demon slayer"), 6, "N77 P76 P67 B88"),
    (("筋違い角", "Wrong-diagonal bishop"), 8, "B45"),
    (("嬉野流", "Ureshino"), 10, "S68|S57 B79 P77"),
    (("袖飛車", "Sleeve rook"), 10, "R38 P36|P35"),
];
#[rustfmt::skip]
const LATER_PLANS: [(OpeningName, usize, &str); 7] = [
    (("右四間飛車", "Right fourth-file rook"), PLIES, "R48 S56 P46"),
    (("雁木", "Gangi"), PLIES, "S67 G78 P66"),
    (("矢倉", "Yagura"), PLIES, "S77 G78|G67 B88|B79|B68|B46"),
    (("右玉", "Right king"), PLIES, "K48 S47 R29"),
    (("棒銀", "Climbing silver"), PLIES, "S26|S15 R28"),
    (("早繰り銀", "Rapid advancing silver"), PLIES, "S46 R28 P36|P35"),
    (("腰掛け銀", "Reclining silver"), PLIES, "S56 P46 P57"),
];

/// A rook's first move, if that is to the left half of its home rank, ahead of its king.
struct Swing {
    name: OpeningName,
    plies: usize,
    is_late: bool,
}

/// The first moves of an even game, each with the board before it.
#[derive(Clone, Copy)]
struct FirstMoves<'a>(&'a [(Board, Move)]);

impl FirstMoves<'_> {
    fn up_to(self, plies: usize) -> Self {
        Self(&self.0[..plies.min(self.0.len())])
    }

    fn shows(&self, side: Color, plies: usize, shape: &str) -> bool {
        self.0.iter().take(plies).any(|(board, mv)| has_shape(&board.after(*mv), side, shape))
    }

    /// `side`'s moves on the board with a kind of piece, each with the plies before it.
    fn moves_of(&self, side: Color, kind: PieceKind) -> impl Iterator<Item = (usize, &Board, Move)> {
        let all = self.0.iter().enumerate().map(|(plies, (board, mv))| (plies, board, *mv));
        all.filter(move |(_, board, mv)| {
            board.side_to_move() == side && !mv.is_drop() && board.moving_piece(*mv).kind() == kind
        })
    }

    /// The ply at which `side`'s rook first went from one square to another.
    fn rook_goes(&self, side: Color, from: [u8; 2], to: [u8; 2]) -> Option<usize> {
        let [from, to] = [from, to].map(|[file, rank]| square(side, file, rank));
        let mut moves = self.moves_of(side, PieceKind::Rook);
        moves.find(|(_, _, mv)| mv.origin() == Origin::Board(from) && mv.to() == to).map(|found| found.0)
    }

    /// The ply at which the bishops were exchanged.
    fn bishop_exchange(&self) -> Option<usize> {
        let takes_bishop = |(board, mv): &(Board, Move)| {
            board.captured(*mv).is_some_and(|piece| piece.kind().unpromoted() == PieceKind::Bishop)
        };
        self.0.array_windows().position(|[first, second]| takes_bishop(first) && takes_bishop(second))
    }

    fn swing(&self, side: Color) -> Option<Swing> {
        let (plies, board, mv) = self.moves_of(side, PieceKind::Rook).next()?;
        let file = (5..=8).find(|&file| mv.to() == square(side, file, 8) && !board.is_capture(mv))?;
        let is_open = !self.shows(side, self.bishop_exchange().unwrap_or(plies), "P66");
        // Gokigen is an early plan, and keeps the bishop's diagonal clear.
        let is_gokigen = side == Color::White && is_open && plies < LATE[0] && !has_shape(board, side, "N77");
        let name = match file {
            _ if has_shape(board, side, "K69|K79|K78|K88") => return None,
            5 if is_gokigen && has_shape(board, side, "P76") => ("ゴキゲン中飛車", "Gokigen central rook"),
            5 => ("中飛車", "Central rook"),
            6 if is_open && self.bishop_exchange().is_some() => {
                ("角交換四間飛車", "Bishop-exchange fourth-file rook")
            }
            6 => ("四間飛車", "Fourth-file rook"),
            7 if has_shape(board, side, "P75") || self.shows(side, PLIES, "P75 R76") => ("石田流", "Ishida"),
            7 => ("三間飛車", "Third-file rook"),
            _ => ("向かい飛車", "Opposing rook"),
        };
        Some(Swing { name, plies, is_late: plies >= LATE[usize::from(has_shape(board, side, "P27"))] })
    }

    /// Each side's ranging rook. A static rook often moves across later on, to attack or to defend. So a late move
    /// counts only if the king then castles on the right, and the game has not become another opening already.
    fn ranging_rooks(&self) -> [Option<OpeningName>; 2] {
        let swings = Color::ALL.map(|side| self.up_to(PLIES).swing(side));
        let is_undecided = |plies| {
            swings.iter().flatten().any(|swing| !swing.is_late)
                || self.up_to(plies).shared_opening().is_none()
        };
        Color::ALL.map(|side| {
            let Swing { name, plies, is_late } = *swings[side.index()].as_ref()?;
            let castles_right = || self.shows(side, CASTLING_PLIES, "K38|K39|K28");
            (!is_late || (castles_right() && is_undecided(plies))).then_some(name)
        })
    }

    fn plan(&self, plans: &[(OpeningName, usize, &str)]) -> Option<(OpeningName, Option<Color>)> {
        plans.iter().find_map(|&(name, plies, shape)| {
            match Color::ALL.map(|side| self.shows(side, plies, shape)) {
                [false, false] => None,
                [true, true] => Some((name, None)),
                [is_black, _] => Some((name, Some(if is_black { Color::Black } else { Color::White }))),
            }
        })
    }

    /// Whether an exchange of bishops leaves the book: one is dropped at once, or a centre pawn has made room for it.
    fn is_free_fight(&self, exchange: usize) -> bool {
        let drops =
            |(board, mv): &(Board, Move)| mv.is_drop() && board.moving_piece(*mv).kind() == PieceKind::Bishop;
        self.0.iter().skip(exchange).take(4).any(drops)
            || Color::ALL.into_iter().any(|side| self.shows(side, exchange, "P56"))
    }

    /// The openings in which both rooks stay, and that take both players.
    fn shared_opening(&self) -> Option<OpeningName> {
        let first = |from, to| Color::ALL.into_iter().filter_map(|side| self.rook_goes(side, from, to)).min();
        let (side_pawn, rook_pawn, exchange) =
            (first([2, 4], [3, 4]), first([2, 8], [2, 4]), self.bishop_exchange());
        let both_push = Color::ALL.into_iter().all(|side| self.shows(side, 12, "P25"));
        let is_closed =
            Color::ALL.into_iter().any(|side| self.shows(side, rook_pawn.unwrap_or(PLIES), "P66|S77"));
        match exchange {
            _ if both_push && side_pawn.is_some_and(|plies| plies < 18) => {
                Some(("横歩取り", "Side pawn capture"))
            }
            _ if both_push
                && !is_closed
                && exchange.is_none_or(|at| rook_pawn.is_some_and(|pawn| pawn < at)) =>
            {
                Some(("相掛かり", "Double wing attack"))
            }
            Some(at) if at < 22 && self.is_free_fight(at) => {
                Some(("角交換の力戦", "Free fight with bishops off"))
            }
            // White takes a bishop that has not moved, and so loses a move.
            Some(at) if at < 16 && at % 2 == 1 && self.0[at].1.to() == square(Color::Black, 8, 8) => {
                Some(("一手損角換わり", "Tempo-loss bishop exchange"))
            }
            Some(at) if at < 22 => Some(("角換わり", "Bishop exchange")),
            _ => None,
        }
    }

    fn name(&self) -> Option<(OpeningName, Option<Color>)> {
        let first = self.up_to(PLIES);
        match self.ranging_rooks() {
            [Some(_), Some(_)] => Some((("相振り飛車", "Double ranging rook"), None)),
            [Some(name), None] => Some((name, Some(Color::Black))),
            [None, Some(name)] => Some((name, Some(Color::White))),
            [None, None] => (first.plan(&EARLY_PLANS))
                .or_else(|| Some((first.shared_opening()?, None)))
                .or_else(|| first.plan(&LATER_PLANS))
                .or_else(|| (first.0.len() == PLIES).then_some((("相居飛車", "Double static rook"), None))),
        }
    }
}

/// None unless the game starts as an even game does.
pub fn opening(game: &ScoreSheet) -> Option<Opening> {
    let mut board = Some(game.start.clone()).filter(|start| start.key() == Board::start().key())?;
    let step = |&mv: &Move| {
        let after = board.after(mv);
        (std::mem::replace(&mut board, after), mv)
    };
    let moves: Vec<_> = game.moves.iter().take(CASTLING_PLIES).map(step).collect();
    let ((ja, en), side) = FirstMoves(&moves).name()?;
    Some(Opening { name: Text::new(ja, en), side })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::Position;

    #[test]
    fn the_standard_moves_of_each_opening_give_its_name() {
        let (black, white) = (Some(Color::Black), Some(Color::White));
        for (name, side, moves) in [
            ("四間飛車", white, "7g7f 3c3d 2g2f 4c4d 3i4h 8b4b"),
            ("角交換四間飛車", black, "7g7f 3c3d 2h6h 8c8d 8h2b+ 3a2b"),
            ("ゴキゲン中飛車", white, "7g7f 3c3d 2g2f 5c5d 2f2e 8b5b"),
            ("中飛車", black, "5g5f 8c8d 2h5h"),
            ("石田流", black, "7g7f 3c3d 7f7e 8c8d 2h7h"),
            ("三間飛車", black, "7g7f 8c8d 2h7h"),
            ("向かい飛車", black, "7g7f 8c8d 5g5f 8d8e 8h7g 5c5d 2h8h"),
            ("相振り飛車", None, "7g7f 3c3d 6g6f 8b3b 8h7g 5a6b 2h8h"),
            ("横歩取り", None, "7g7f 3c3d 2g2f 8c8d 2f2e 8d8e 6i7h 4a3b 2e2d 2c2d 2h2d 8e8f 8g8f 8b8f 2d3d"),
            ("相掛かり", None, "2g2f 8c8d 2f2e 8d8e 6i7h 4a3b 2e2d 2c2d 2h2d P*2c 2d2h"),
            ("角換わり", None, "7g7f 8c8d 2g2f 8d8e 8h7g 3c3d 7i8h 4a3b 6i7h 2b7g+ 8h7g"),
            ("角換わり", None, "2g2f 8c8d 2f2e 8d8e 7g7f 4a3b 8h7g 3c3d 7i6h 2b7g+ 6h7g"),
            ("一手損角換わり", None, "7g7f 3c3d 2g2f 4a3b 6i7h 2b8h+ 7i8h"),
            ("角交換の力戦", None, "7g7f 3c3d 2g2f 5c5d 5g5f 2b8h+ 7i8h B*5g"),
            ("筋違い角", black, "7g7f 3c3d 8h2b+ 3a2b B*4e"),
            ("矢倉", black, "7g7f 8c8d 7i6h 3c3d 6h7g 7a6b 6i7h"),
            ("雁木", white, "7g7f 3c3d 2g2f 4c4d 3i4h 3a4b 5i6h 4b4c 6h7h 4a3b"),
            ("嬉野流", black, "7i6h 3c3d 8h7i"),
            ("棒銀", black, "2g2f 3c3d 2f2e 2b3c 3i3h 3a2b 3h2g 4a3b 2g2f"),
        ] {
            let found =
                opening(&format!("startpos moves {moves}").parse::<Position>().unwrap().into()).unwrap();
            assert_eq!((found.name.ja.as_str(), found.side), (name, side), "{moves}");
        }
        assert_eq!(opening(&"startpos moves 7g7f 3c3d".parse::<Position>().unwrap().into()), None);
    }

    fn name_of(moves: &str) -> String {
        let game = format!("startpos moves {moves}").parse::<Position>().unwrap().into();
        opening(&game).map(|opening| opening.name.ja).unwrap_or_default()
    }

    #[test]
    fn a_knight_that_takes_back_is_no_demon_slayer() {
        assert_eq!(name_of("7g7f 3c3d 8i7g"), "鬼殺し");
        assert_eq!(name_of("7g7f 3c3d 2g2f 2b3c 8h3c+ 2a3c 6i7h 4a3b"), "角換わり");
        assert_eq!(name_of("7g7f 3c3d 8h7g 2b7g+ 8i7g 8c8d"), "角換わり");
        assert_eq!(name_of("7g7f 3c3d 2g2f 4a3b 2f2e 2b3c 8h3c+ 2a3c 5i6h 8b5b"), "中飛車");
    }

    #[test]
    fn a_late_rook_ranges_only_if_the_opening_is_still_open_and_the_king_goes_right() {
        let exchange =
            "7g7f 8c8d 2g2f 8d8e 8h7g 3c3d 7i8h 2b7g+ 8h7g 3a2b 3i3h 7a7b 6i7h 2b3c 4g4f 7b8c 3h4g 8c8d";
        let yagura =
            "7g7f 8c8d 7i6h 3c3d 6h7g 7a6b 2g2f 5c5d 6i7h 3a4b 6g6f 4a3b 9g9f 9c9d 1g1f 1c1d 5g5f 5a4a";
        let ranged =
            "7g7f 3c3d 2g2f 4c4d 3i4h 8b4b 5g5f 5a6b 4h5g 6b7b 9g9f 9c9d 1g1f 1c1d 2f2e 2b3c 3g3f 7a8b";
        let [left, right] = ["2h5h 7c7d 5i6h 6c6d", "2h5h 7c7d 5i4h 6c6d 4h3h"];
        for (start, rest, name) in [
            (exchange, left, "角換わり"),
            (exchange, right, "角換わり"),
            (yagura, left, "矢倉"),
            (yagura, right, "中飛車"),
            (ranged, left, "四間飛車"),
            (ranged, right, "相振り飛車"),
        ] {
            assert_eq!(name_of(&format!("{start} {rest}")), name, "{start} {rest}");
        }
    }
}
