//! Castles (囲い), by their shapes.

use crate::eval::Progress;
use crate::language::Text;
use crate::record::ScoreSheet;
use crate::shogi::shape::has_shape;
use crate::shogi::{Board, Color};

/// A shape that first appears later than this is an accident of the fighting.
const LAST_PLY: usize = 70;
const LAST_PROGRESS: u8 = 72;

/// A castle comes before those that it is built from.
#[rustfmt::skip]
const CASTLES: [(&str, &str, &str); 28] = [
    ("銀冠穴熊", "Silver crown anaguma", "K99 L98 S87 G78|G88"),
    ("居飛車穴熊", "Static rook anaguma", "K99 L98 S88|G88"),
    ("振り飛車穴熊", "Ranging rook anaguma", "K19 L18 S28|G28"),
    ("菊水矢倉", "Kikusui yagura", "K89 G78 S88 N77 G67"),
    ("ミレニアム囲い", "Millennium", "K89 S88 N77 G79|G78"),
    ("銀冠", "Silver crown", "K28 S27 G38"),
    ("銀冠", "Silver crown", "K88 S87 G78"),
    ("ダイヤモンド美濃", "Diamond mino", "K28 S38 G49 G58 S47"),
    ("高美濃囲い", "High mino", "K28|K39 S38 G49 G47"),
    ("木村美濃", "Kimura mino", "K28 G38 S47"),
    ("美濃囲い", "Mino", "K28|K39 S38 G49 G58"),
    ("片美濃囲い", "Half mino", "K28|K39 S38 G49"),
    ("天守閣美濃", "Tower mino", "K87 S78 G69"),
    ("総矢倉", "Complete yagura", "K88 G78 S77 G67 S57"),
    ("銀矢倉", "Silver yagura", "K88|K79 G78 S77 S67"),
    ("金矢倉", "Gold yagura", "K88|K79 G78 S77 G67"),
    ("片矢倉", "Half yagura", "K78 G68 S77 G67"),
    ("土居矢倉", "Doi yagura", "K78 G58 S77 G67"),
    ("矢倉囲い", "Yagura", "K88|K79 G78 S77"),
    ("左美濃", "Left mino", "K88|K79 S78 G69"),
    ("雁木囲い", "Gangi", "K69|K79|K68|K88 G78 S67 S47|S57|S56|G58"),
    ("右玉", "Right king", "K48|K38 S47 R29"),
    ("エルモ囲い", "Elmo", "K78 S68 G79"),
    ("金無双", "Peerless golds", "K38 G48 G58"),
    ("舟囲い", "Boat", "K78 G69 G58 S79|S68"),
    ("中原囲い", "Nakahara", "K69 G78 G59 S48"),
    ("中住まい", "Central house", "K58 G78 G38|G48|S38"),
    ("カニ囲い", "Crab", "K69 G78 S68 G58"),
];

fn index_on(board: &Board, side: Color) -> Option<usize> {
    CASTLES.iter().position(|(_, _, shape)| has_shape(board, side, shape))
}

/// The most developed castle that `side` built.
pub fn castle(game: &ScoreSheet, side: Color) -> Option<Text> {
    let boards = game.moves.iter().take(LAST_PLY).scan(game.start.clone(), |board, &mv| {
        *board = board.after(mv);
        Some(board.clone())
    });
    let calm = boards.take_while(|board| Progress::of(board).get() <= LAST_PROGRESS);
    let (ja, en, _) = CASTLES[calm.filter_map(|board| index_on(&board, side)).min()?];
    Some(Text::new(ja, en))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::Position;
    use crate::shogi::shape::board_with;

    #[test]
    fn no_castle_is_hidden_by_an_earlier_one() {
        for (nth, (name, _, shape)) in CASTLES.iter().enumerate() {
            assert_eq!(index_on(&board_with(shape), Color::Black), Some(nth), "{name}");
        }
    }

    #[test]
    fn each_side_has_the_last_stage_of_its_castle() {
        let moves = "7g7f 3c3d 2g2f 4c4d 3i4h 8b4b 5i6h 5a6b 6h7h 6b7b 4i5h 7b8b 5g5f 7a7b 9g9f 4a5b";
        let castles = |plies| {
            let moves = moves.split(' ').take(plies).collect::<Vec<_>>().join(" ");
            let game = format!("startpos moves {moves}").parse::<Position>().unwrap().into();
            Color::ALL.map(|side| castle(&game, side).unwrap_or_default().ja)
        };
        assert_eq!(
            [castles(4), castles(14), castles(16)],
            [["", ""], ["舟囲い", "片美濃囲い"], ["舟囲い", "美濃囲い"]]
        );
    }
}
