//! Moves as Japanese records spell them, such as ５二金右.

use crate::shogi::{Bitboard, Board, Color, Move, Origin, Piece, PieceKind, Square};

pub(super) const FILES: [char; 9] = ['１', '２', '３', '４', '５', '６', '７', '８', '９'];
pub(super) const NUMERALS: [char; 9] = ['一', '二', '三', '四', '五', '六', '七', '八', '九'];

/// Each kind's names in index order: as a move has it, as a diagram has it, and as some programs do.
const KINDS: [[&str; 3]; PieceKind::COUNT] = [
    ["歩"; 3],
    ["香"; 3],
    ["桂"; 3],
    ["銀"; 3],
    ["角"; 3],
    ["飛"; 3],
    ["金"; 3],
    ["玉", "玉", "王"],
    ["と"; 3],
    ["成香", "杏", "杏"],
    ["成桂", "圭", "圭"],
    ["成銀", "全", "全"],
    ["馬"; 3],
    ["龍", "龍", "竜"],
];

pub fn kind_letter(kind: PieceKind) -> &'static str {
    KINDS[kind.index()][1]
}

/// The kind that `text` starts with, and the rest.
pub(super) fn split_kind(text: &str) -> Option<(PieceKind, &str)> {
    let after = |names: [&str; 3]| names.into_iter().find_map(|name| text.strip_prefix(name));
    PieceKind::ALL.into_iter().zip(KINDS).find_map(|(kind, names)| Some((kind, after(names)?)))
}

/// A digit from 1 to 9 in any script, less one.
pub(super) fn zero_based(digit: char) -> Option<i32> {
    let ascii = ('1'..='9').position(|known| known == digit);
    let japanese =
        || [FILES, NUMERALS].iter().find_map(|digits| digits.iter().position(|&known| known == digit));
    ascii.or_else(japanese).map(|index| index as i32)
}

/// The square that `text` starts with, and the rest.
pub(super) fn split_square(text: &str) -> Option<(Square, &str)> {
    let mut letters = text.chars();
    Some((Square::at(zero_based(letters.next()?)?, zero_based(letters.next()?)?)?, letters.as_str()))
}

/// What tells apart pieces that could go to one square, as their owner sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hint {
    Left,
    Right,
    Straight,
    Up,
    Sideways,
    Down,
    Drop,
}

/// Each hint's letter in Japanese and in JKF.
const HINTS: [(Hint, char, char); 7] = [
    (Hint::Left, '左', 'L'),
    (Hint::Right, '右', 'R'),
    (Hint::Straight, '直', 'C'),
    (Hint::Up, '上', 'U'),
    (Hint::Sideways, '寄', 'M'),
    (Hint::Down, '引', 'D'),
    (Hint::Drop, '打', 'H'),
];

impl Hint {
    pub fn from_letter(letter: char) -> Option<Self> {
        let letter = if matches!(letter, '行' | '入') { '上' } else { letter };
        HINTS.iter().find(|row| row.1 == letter || row.2 == letter).map(|row| row.0)
    }

    pub fn jkf_letter(self) -> char {
        HINTS[self as usize].2
    }
}

/// The mover's pieces of one kind that attack one square.
struct Approach {
    us: Color,
    to: Square,
    pieces: Bitboard,
}

impl Approach {
    fn new(board: &Board, kind: PieceKind, to: Square) -> Self {
        let us = board.side_to_move();
        let attackers = board.attackers_to(us, to, board.occupied()).into_iter();
        let pieces = attackers.filter(|&from| board.piece_on(from) == Some(Piece::new(us, kind))).collect();
        Self { us, to, pieces }
    }

    fn leftness(&self, from: Square) -> i32 {
        from.seen_by(self.us).file() - self.to.seen_by(self.us).file()
    }

    fn motion(&self, from: Square) -> Hint {
        match from.seen_by(self.us).rank() - self.to.seen_by(self.us).rank() {
            1.. => Hint::Up,
            0 => Hint::Sideways,
            _ => Hint::Down,
        }
    }

    /// The pieces that all of `hints` fit.
    fn meant_by(&self, hints: &[Hint]) -> Bitboard {
        // Left and right choose among the pieces that the motion leaves.
        hints.iter().rev().fold(self.pieces, |pieces, &hint| {
            let sides = || pieces.into_iter().map(|from| self.leftness(from));
            let fits = |&from: &Square| match hint {
                Hint::Left => Some(self.leftness(from)) == sides().max(),
                Hint::Right => Some(self.leftness(from)) == sides().min(),
                Hint::Straight => self.leftness(from) == 0 && self.motion(from) == Hint::Up,
                _ => self.motion(from) == hint,
            };
            pieces.into_iter().filter(fits).collect()
        })
    }
}

/// The hints that a legal move needs.
pub(super) fn hints(board: &Board, mv: Move) -> Vec<Hint> {
    let kind = board.moving_piece(mv).kind();
    let approach = Approach::new(board, kind, mv.to());
    let Origin::Board(from) = mv.origin() else {
        return if approach.pieces.any() { vec![Hint::Drop] } else { Vec::new() };
    };
    let (motion, leftness) = (approach.motion(from), approach.leftness(from));
    let others = || (approach.pieces - Bitboard::of(from)).into_iter();
    let side = |is_left| if is_left { Hint::Left } else { Hint::Right };
    if others().next().is_none() {
        Vec::new()
    } else if others().all(|other| approach.motion(other) != motion) {
        vec![motion]
    } else if matches!(kind, PieceKind::Horse | PieceKind::Dragon | PieceKind::Bishop | PieceKind::Rook) {
        vec![side(others().all(|other| approach.leftness(other) < leftness))]
    } else if leftness == 0 {
        vec![Hint::Straight]
    } else if others().all(|other| approach.leftness(other) != leftness) {
        vec![side(leftness > 0)]
    } else {
        vec![side(leftness > 0), motion]
    }
}

/// Whether a legal move could have promoted, and did not.
pub(super) fn declines_promotion(board: &Board, mv: Move) -> bool {
    !mv.is_promotion() && matches!(mv.origin(), Origin::Board(from) if board.can_promote(from, mv.to()))
}

/// A move as a record gives it, which may leave out where it comes from.
#[derive(Clone, Debug)]
pub(super) struct Spelling {
    pub to: Square,
    /// Before any promotion.
    pub kind: PieceKind,
    pub from: Option<Square>,
    pub hints: Vec<Hint>,
    pub promote: bool,
}

impl Spelling {
    /// Reads a KIF or KI2 move without its side's mark. `last` is what 同 stands for.
    pub fn parse(text: &str, last: Option<Square>) -> Option<Self> {
        let (to, rest) = split_square(text).or_else(|| Some((last?, text.strip_prefix(['同', '仝'])?)))?;
        let (kind, rest) = split_kind(rest.trim_start_matches('同').trim_start())?;
        let (marks, from) = match rest.split_once(['(', '（']) {
            None => (rest, None),
            Some((marks, "00)")) => (marks, None),
            Some((marks, origin)) => {
                (marks, Some(split_square(origin).filter(|(_, rest)| matches!(*rest, ")" | "）"))?.0))
            }
        };
        let marks = marks.trim();
        let plain = marks.strip_suffix("不成").or(marks.strip_suffix('生'));
        let promoted = marks.strip_suffix('成').filter(|_| plain.is_none());
        let hints =
            plain.or(promoted).unwrap_or(marks).chars().map(Hint::from_letter).collect::<Option<_>>()?;
        Some(Self { to, kind, from, hints, promote: promoted.is_some() })
    }

    /// The move that is meant, legal or not. None if no piece fits, and an error if several do.
    pub fn resolve(&self, board: &Board) -> Result<Option<Move>, &'static str> {
        let by_board = |from| Move::new(from, self.to, self.promote);
        if let Some(from) = self.from {
            let is_there = board.piece_on(from) == Some(Piece::new(board.side_to_move(), self.kind));
            return Ok((is_there && from != self.to).then(|| by_board(from)));
        }
        let meant = Approach::new(board, self.kind, self.to).meant_by(&self.hints);
        let mut legal = meant.into_iter().map(by_board).filter(|&mv| board.is_legal(mv));
        let may_drop = matches!(self.hints[..], [] | [Hint::Drop])
            && !self.promote
            && PieceKind::IN_HAND.contains(&self.kind);
        match (legal.next(), legal.next()) {
            (Some(_), Some(_)) => Err("more than one piece can make this move"),
            (mv, _) => Ok(mv.or(may_drop.then(|| Move::drop(self.kind, self.to)))),
        }
    }
}

/// The destination and the piece.
fn stem(board: &Board, mv: Move, last: Option<Square>) -> String {
    let (to, name) = (mv.to(), KINDS[board.moving_piece(mv).kind().index()][0]);
    if last == Some(to) {
        format!("同\u{3000}{name}")
    } else {
        format!("{}{}{name}", FILES[to.file() as usize], NUMERALS[to.rank() as usize])
    }
}

/// A legal move as KIF has it: ２二角成(88). It never says 不成, because `ShogiHome` drops such a move.
pub fn kif_move(board: &Board, mv: Move, last: Option<Square>) -> String {
    let (stem, promotion) = (stem(board, mv, last), if mv.is_promotion() { "成" } else { "" });
    match mv.origin() {
        Origin::Hand(_) => format!("{stem}打"),
        Origin::Board(from) => format!("{stem}{promotion}({}{})", from.file() + 1, from.rank() + 1),
    }
}

pub fn side_mark(color: Color) -> char {
    if color == Color::Black { '▲' } else { '△' }
}

/// A legal move as KI2 and books have it: ▲５八金右.
pub fn ki2_move(board: &Board, mv: Move, last: Option<Square>) -> String {
    let mut text = format!("{}{}", side_mark(board.side_to_move()), stem(board, mv, last));
    text.extend(hints(board, mv).into_iter().map(|hint| HINTS[hint as usize].1));
    if mv.is_promotion() {
        text.push('成');
    } else if declines_promotion(board, mv) {
        text.push_str("不成");
    }
    // The space after 同 only pads a move of two letters.
    if text.chars().count() > 4 { text.replace('\u{3000}', "") } else { text }
}

/// The same in a line of text, where the space that pads 同 in a column would look like the end of a move.
pub fn running_move(board: &Board, mv: Move, last: Option<Square>) -> String {
    ki2_move(board, mv, last).replace('\u{3000}', "")
}

/// A legal move as English books have it: G4i-5h, Bx2b+, P*5e.
pub fn western_move(board: &Board, mv: Move) -> String {
    let piece = Piece::new(Color::Black, board.moving_piece(mv).kind());
    let Origin::Board(from) = mv.origin() else { return mv.to_string() };
    let origin = if hints(board, mv).is_empty() { String::new() } else { from.to_string() };
    let suffix = if mv.is_promotion() { "+" } else { &"="[..usize::from(declines_promotion(board, mv))] };
    format!("{piece}{origin}{}{}{suffix}", if board.is_capture(mv) { 'x' } else { '-' }, mv.to())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::{board, mv, random_boards};

    #[test]
    fn like_pieces_are_told_apart_as_the_shogi_association_does() {
        for (sfen, moves) in [
            (
                "k8/9/9/9/9/9/9/9/3GGG2K b G 1",
                &[("6i5h", "▲５八金左"), ("5i5h", "▲５八金直"), ("G*5h", "▲５八金打")][..],
            ),
            ("k8/9/9/9/9/9/9/3G5/5G2K b - 1", &[("6h5h", "▲５八金寄"), ("4i5h", "▲５八金上")]),
            (
                "k8/9/9/9/9/9/3S5/9/3S1S2K b - 1",
                &[("6g5h", "▲５八銀引"), ("6i5h", "▲５八銀左上"), ("4i5h", "▲５八銀右")],
            ),
            ("k2+r+r4/9/9/9/9/9/9/9/8K w - 1", &[("5a5b", "△５二龍左"), ("6a5b", "△５二龍右")]),
            (
                "k8/9/9/4S4/9/9/9/9/8K b P 1",
                &[("5d5c", "▲５三銀不成"), ("5d5c+", "▲５三銀成"), ("P*5e", "▲５五歩")],
            ),
        ] {
            for &(usi, spelled) in moves {
                assert_eq!(ki2_move(&board(sfen), mv(usi), None), spelled);
            }
        }
    }

    #[test]
    fn every_move_reads_back_from_both_spellings() {
        for board in random_boards(13, 8) {
            let last = board.king(Color::White).map(Square::mirrored);
            for mv in board.legal_moves() {
                for text in [&kif_move(&board, mv, last), &ki2_move(&board, mv, last)['▲'.len_utf8()..]] {
                    let spelling = Spelling::parse(text, last).unwrap();
                    assert_eq!(spelling.resolve(&board), Ok(Some(mv)), "{board} {text}");
                }
            }
        }
    }

    #[test]
    fn an_ambiguous_move_is_not_guessed() {
        assert!(Spelling::parse("５八金", None).unwrap().resolve(&Board::start()).is_err());
    }
}
