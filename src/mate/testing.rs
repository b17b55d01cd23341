//! Random problems for unit tests, and an exhaustive search to hold the solver to.

use std::collections::HashMap;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::shogi::geometry::between;
use crate::shogi::{Board, Color, Key, Move, Piece, PieceKind, Setup, Square};

pub fn assert_mates(start: &Board, line: &[Move]) {
    let mut board = start.clone();
    let defends_first = start.king(!start.side_to_move()).is_none();
    for (ply, &mv) in line.iter().enumerate() {
        let defends = ply.is_multiple_of(2) == defends_first;
        assert!(board.is_legal(mv) && (defends || board.gives_check(mv)), "{start} {line:?}");
        board = board.after(mv);
    }
    assert!(line.len().is_multiple_of(2) == defends_first && board.is_mated(), "{start} {line:?}");
}

/// A few pieces round a cornered king, and a few in each hand.
pub fn small_problem(rng: &mut ChaCha8Rng) -> Option<Board> {
    let mut setup = Setup::default();
    let square =
        |rng: &mut ChaCha8Rng, reach: i32| Square::at(rng.random_range(0..reach), rng.random_range(0..reach));
    for _ in 0..rng.random_range(2..7) {
        let kind = *PieceKind::ALL.choose(rng).filter(|&&kind| kind != PieceKind::King)?;
        setup.put(square(rng, 5)?, Some(Piece::new(*Color::ALL.choose(rng)?, kind)));
    }
    setup.put(square(rng, 2)?, Some(Piece::new(Color::White, PieceKind::King)));
    for _ in 0..rng.random_range(0..5) {
        setup.give(*Color::ALL.choose(rng)?, *PieceKind::IN_HAND.choose(rng)?, 1);
    }
    setup.build().ok()
}

/// A [`small_problem`] with more sliders for the attacker, and more pieces for the defender to interpose.
pub fn distant_problem(rng: &mut ChaCha8Rng) -> Option<Board> {
    let mut setup = Setup::from(&small_problem(rng)?);
    for _ in 0..rng.random_range(1..3) {
        let kind = *[PieceKind::Rook, PieceKind::Bishop, PieceKind::Lance, PieceKind::Dragon].choose(rng)?;
        let square = Square::at(rng.random_range(0..6), rng.random_range(2..6))?;
        setup.put(square, Some(Piece::new(Color::Black, kind)));
    }
    if rng.random() {
        setup.give_the_rest(Color::White);
    }
    setup.build().ok()
}

/// The problem after any check, so that its defender moves first.
pub fn checked(problem: &Board, rng: &mut ChaCha8Rng) -> Option<Board> {
    let checks: Vec<Move> = problem.legal_moves().into_iter().filter(|&mv| problem.gives_check(mv)).collect();
    Some(problem.after(*checks.choose(rng)?))
}

/// Lengths as a book counts them, by trying everything.
#[derive(Default)]
pub struct Exhaustive(HashMap<(Key, usize), Option<usize>>);

impl Exhaustive {
    /// The length for the attacker to move, if it is within `most`.
    pub fn attack(&mut self, board: &Board, most: usize) -> Option<usize> {
        let checked: Vec<Board> =
            board.legal_moves().into_iter().map(|mv| board.after(mv)).filter(Board::in_check).collect();
        (1..=most)
            .step_by(2)
            .find(|plies| checked.iter().any(|board| self.defence(board, plies - 1).is_some()))
    }

    /// The length for the defender to move, if it is within `most`.
    pub fn defence(&mut self, board: &Board, most: usize) -> Option<usize> {
        if let Some(&known) = self.0.get(&(board.key(), most)) {
            return known;
        }
        // A position that comes round again is no mate.
        self.0.insert((board.key(), most), None);
        let length = self.longest(board, most).map(|(_, longest)| longest);
        self.0.insert((board.key(), most), length);
        length
    }

    /// Whether `mv`, one of the longest defences, is one that a book would print.
    pub fn is_real(&mut self, board: &Board, mv: Move, length: usize) -> bool {
        self.longest(board, length).is_some_and(|(others, _)| !self.is_futile(board, mv, others))
    }

    /// The length that the longest interpositions had to beat, and that of the longest defence.
    fn longest(&mut self, board: &Board, most: usize) -> Option<(usize, usize)> {
        let (blocks, others): (Vec<_>, Vec<_>) =
            board.legal_moves().into_iter().partition(|&mv| blocks(board, mv));
        let mut longest = 0;
        for mv in others {
            longest = longest.max(self.counted(board, mv, most)?);
        }
        let mut beaten = longest;
        loop {
            let mut longer = Vec::new();
            for &mv in &blocks {
                if !self.is_futile(board, mv, longest) && self.counted(board, mv, longest).is_none() {
                    longer.push(self.counted(board, mv, most));
                }
            }
            if longer.is_empty() {
                return Some((beaten, longest));
            }
            (beaten, longest) = (longest, longer.into_iter().flatten().min()?);
        }
    }

    fn counted(&mut self, board: &Board, mv: Move, most: usize) -> Option<usize> {
        Some(1 + self.attack(&board.after(mv), most.checked_sub(1)?)?)
    }

    /// Whether `mv` is an interposition whose capture mates within `most`, without the captured piece.
    fn is_futile(&mut self, board: &Board, mv: Move, most: usize) -> bool {
        let (defender, blocked) = (board.side_to_move(), board.after(mv));
        let captures = blocked.legal_moves().into_iter().filter(|capture| capture.to() == mv.to());
        let mut checked = captures.map(|capture| blocked.after(capture)).filter(Board::in_check);
        blocks(board, mv)
            && checked.any(|checked| {
                let mut setup = Setup::from(&checked);
                (setup.hands[defender], setup.hands[!defender]) =
                    (board.hand(defender), board.hand(!defender));
                self.defence(&setup.build().unwrap(), most).is_some()
            })
    }
}

pub fn blocks(board: &Board, mv: Move) -> bool {
    let king = board.king_or_home(board.side_to_move());
    board.checkers().into_iter().any(|checker| between(king, checker).contains(mv.to()))
}
