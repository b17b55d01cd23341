//! The pieces that change hands in a line, where that is plain enough to give as a reason.

use crate::language::Text;
use crate::record::notation::kind_letter;
use crate::shogi::{Board, Material, Move, PieceKind};

/// What changes hands by the first of these plies is the point of a line, and what does after the second is not.
const PLIES: [usize; 2] = [3, 6];
/// A smaller balance is not worth naming, and a longer list of pieces explains nothing.
const LEAST_BALANCE: Material = Material(450);
const MOST_PIECES: usize = 2;

/// The pieces other than pawns that the first mover takes and loses, leaving out like for like.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Trade {
    pub taken: Vec<PieceKind>,
    pub lost: Vec<PieceKind>,
}

impl Trade {
    fn add(&mut self, kind: PieceKind, is_taken: bool) {
        let (own, other) =
            if is_taken { (&mut self.taken, &mut self.lost) } else { (&mut self.lost, &mut self.taken) };
        match other.iter().position(|&known| known == kind) {
            Some(nth) => _ = other.remove(nth),
            None => own.push(kind),
        }
    }

    /// Over the first `plies` moves of `line`, and any captures that follow straight on.
    fn over(start: &Board, line: &[Move], plies: usize) -> Self {
        let (mut board, mut trade) = (start.clone(), Self::default());
        for (nth, &mv) in line.iter().enumerate() {
            match board.captured(mv).map(|piece| piece.kind().unpromoted()) {
                None if nth >= plies => break,
                None | Some(PieceKind::Pawn) => {}
                Some(kind) => trade.add(kind, nth % 2 == 0),
            }
            board = board.after(mv);
        }
        trade
    }

    pub fn balance(&self) -> Material {
        let sum = |kinds: &[PieceKind]| {
            kinds.iter().fold(Material::ZERO, |sum, &kind| sum + Material::of_capture(kind))
        };
        sum(&self.taken) - sum(&self.lost)
    }

    /// None if neither side is clearly ahead.
    fn first_mover_wins(&self) -> Option<bool> {
        let balance = self.balance();
        (balance.max(-balance) >= LEAST_BALANCE).then_some(balance > Material::ZERO)
    }

    /// None unless one side soon comes out clearly ahead, and is still so at the end of the line.
    pub fn of(start: &Board, line: &[Move]) -> Option<Self> {
        let [at_once, soon, at_last] =
            [PLIES[0], PLIES[1], line.len()].map(|plies| Self::over(start, line, plies));
        let winner = Some(soon.first_mover_wins()?).filter(|&it| at_last.first_mover_wins() == Some(it))?;
        let is_plain = |trade: &Self| {
            trade.first_mover_wins() == Some(winner) && trade.taken.len().max(trade.lost.len()) <= MOST_PIECES
        };
        [at_once, soon].into_iter().find(is_plain)
    }
}

pub fn listed(kinds: &[PieceKind]) -> Text {
    match kinds {
        [first, second] if first == second => {
            Text::new(format!("{}二枚", kind_letter(*first)), format!("two {}s", first.name()))
        }
        _ => {
            let name = |&kind: &PieceKind| Text::new(kind_letter(kind), format!("a {}", kind.name()));
            Text::joined(&kinds.iter().map(name).collect::<Vec<_>>(), "と", " and ")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::Position;
    use crate::shogi::testing::mv;

    fn trade(line: &str) -> Option<Trade> {
        let start: Position = "startpos moves 7g7f 3c3d".parse().unwrap();
        Trade::of(start.board(), &line.split(' ').map(mv).collect::<Vec<_>>())
    }

    #[test]
    fn a_lost_piece_is_named_and_an_even_exchange_is_not() {
        assert_eq!(listed(&trade("8h5e 2b5e 2g2f").unwrap().lost).en, "a bishop");
        assert_eq!(trade("8h2b+ 3a2b 2g2f"), None);
        assert_eq!(listed(&trade("8h2b+ 9c9d 2b1a 9d9e").unwrap().taken).ja, "角と香");
    }

    #[test]
    fn a_piece_that_is_won_at_once_is_named_and_not_what_it_is_later_traded_for() {
        let start: Position = "startpos moves 7g7f 3c3d 2g2f 2b5e".parse().unwrap();
        let line = ["8h5e", "8b1b", "B*8h", "3a4b", "5e1a+", "1b1a", "8h1a+"].map(mv);
        assert_eq!(listed(&Trade::of(start.board(), &line).unwrap().taken).en, "a bishop");
    }
}
