//! Choosing the moves of a solution whose printed length is proved.

use std::collections::HashSet;

use super::dfpn::Dfpn;
use super::futile;
use super::printed_length::PrintedLength;
use super::status::{Plies, Status, Stopped};
use crate::shogi::{Board, Key, Move};

/// The shortest mate against the longest defence. The `length` must be exact.
pub fn main_line(lengths: &mut PrintedLength, board: &Board, length: Plies) -> Result<Vec<Move>, Stopped> {
    let (mut board, mut line) = (board.clone(), Vec::new());
    for left in (1..=length.0).rev().map(Plies) {
        let mv = if board.side_to_move() == lengths.dfpn.attacker {
            lengths.check(&board, left)?
        } else {
            longest_evasion(lengths, &board, left)?
        };
        line.push(mv.ok_or(Stopped)?);
        board = board.after(mv.ok_or(Stopped)?);
    }
    Ok(line)
}

fn longest_evasion(
    lengths: &mut PrintedLength,
    board: &Board,
    length: Plies,
) -> Result<Option<Move>, Stopped> {
    // The search that proved the length has nearly always left the move in the table.
    if let (Status::NoMate(_), Some(mv)) = lengths.dfpn.settle(board, length.less(2))?
        && !futile::blocking_squares(board).contains(mv.to())
    {
        return Ok(Some(mv));
    }
    Ok(lengths.longest_defence(board, length)?.and_then(|moves| moves.first().copied()))
}

/// A line as long as the [`main_line`] that leaves no piece in the attacker's hand (駒余り), if the defender has one.
/// `dead_ends` gathers the positions that have none.
pub fn line_with_nothing_left(
    lengths: &mut PrintedLength,
    board: &Board,
    length: Plies,
    dead_ends: &mut HashSet<Key>,
) -> Result<Option<Vec<Move>>, Stopped> {
    let attacker = lengths.dfpn.attacker;
    let attacks_left = u32::from(length.0.div_ceil(2));
    if board.hand(attacker).count_all() > attacks_left || dead_ends.contains(&board.key()) {
        return Ok(None);
    } else if length == Plies(0) {
        return Ok(Some(Vec::new()));
    }
    let moves = if board.side_to_move() == attacker {
        lengths.check(board, length)?.into_iter().collect()
    } else {
        longest_evasions(lengths, board, length)?
    };
    for mv in moves {
        if let Some(rest) = line_with_nothing_left(lengths, &board.after(mv), length.less(1), dead_ends)? {
            return Ok(Some([vec![mv], rest].concat()));
        }
    }
    dead_ends.insert(board.key());
    Ok(None)
}

/// Every evasion that holds out for exactly `length` and is not futile.
fn longest_evasions(lengths: &mut PrintedLength, board: &Board, length: Plies) -> Result<Vec<Move>, Stopped> {
    let mut moves = lengths.longest_defence(board, length)?.ok_or(Stopped)?;
    let squares = futile::blocking_squares(board);
    for mv in board.legal_moves() {
        let is_ruled_out = moves.contains(&mv)
            || lengths.is_within_by(board, mv, length.less(2))?
            || (squares.contains(mv.to()) && lengths.is_futile(board, mv, length)?);
        if !is_ruled_out {
            moves.push(mv);
        }
    }
    Ok(moves)
}

/// The line that follows the printed `moves` until a futile interposition would delay the mate, and from there on
/// plays every such interposition.
pub fn full_line(lengths: &mut PrintedLength, board: &Board, moves: &[Move]) -> Result<Vec<Move>, Stopped> {
    let (mut board, mut line) = (board.clone(), Vec::new());
    let mut ahead: Vec<Move> = moves.iter().rev().copied().collect();
    while let Some(mut mv) = ahead.pop() {
        let length = Plies(ahead.len() as u16 + 1);
        if board.side_to_move() != lengths.dfpn.attacker {
            for interposition in futile::evasions(&board).1 {
                if !lengths.is_within_by(&board, interposition, length)? {
                    let blocked = board.after(interposition);
                    let rest = lengths.of(&blocked, length.earlier())?;
                    (mv, ahead) = (interposition, main_line(lengths, &blocked, rest)?);
                    ahead.reverse();
                    break;
                }
            }
        }
        board = board.after(mv);
        line.push(mv);
    }
    line.extend(last_interpositions(lengths.dfpn, board)?);
    Ok(line)
}

/// The futile interpositions and their captures, from the end of a printed solution to the actual mate.
pub fn last_interpositions(dfpn: &mut Dfpn, mut board: Board) -> Result<Vec<Move>, Stopped> {
    let mut line = Vec::new();
    'interposing: while let Some(&interposition) = futile::evasions(&board).1.first() {
        let blocked = board.after(interposition);
        let mut captures = futile::captures(&blocked, interposition);
        captures.sort_by_key(|&capture| !blocked.after(capture).is_mated());
        for capture in captures {
            board = blocked.after(capture);
            if dfpn.proof_within(&board, Plies(0))?.is_some() {
                line.extend([interposition, capture]);
                continue 'interposing;
            }
        }
        return Err(Stopped);
    }
    Ok(line)
}
