//! Reading a printed solution from the table when there is no time to prove its length. The lengths of the defences
//! are then those of the proofs at hand, and an interposition is left out if a short search shows it to be futile.

use std::collections::HashSet;

use super::dfpn::{Dfpn, LONGEST_LINE, StopCondition};
use super::futile;
use super::status::{Plies, Status, Stopped};
use crate::shogi::{Board, Move};

/// The most nodes for one trial of futility.
const TRIAL_NODES: u64 = 2000;

/// A line from a position that is proved to be mate within `length`.
pub fn unproved_line(dfpn: &mut Dfpn, board: &Board, mut length: Plies) -> Result<Vec<Move>, Stopped> {
    let (mut board, mut line) = (board.clone(), Vec::new());
    while line.len() < LONGEST_LINE {
        let (Status::Mate(proof), mv) = dfpn.settle(&board, length)? else { break };
        let mut left = proof.at_most;
        // Only at the start can it be the defender's turn.
        if board.side_to_move() == dfpn.attacker {
            let Some(check) = mv else { break };
            (board, left) = (board.after(check), left.less(1));
            line.push(check);
        }
        let Some((longest, evasion)) = longest_known_defence(dfpn, &board, left)? else {
            return Ok(line);
        };
        (board, length) = (board.after(evasion), longest.less(1));
        line.push(evasion);
    }
    Err(Stopped)
}

/// None if the defender has only futile interpositions.
fn longest_known_defence(
    dfpn: &mut Dfpn,
    board: &Board,
    limit: Plies,
) -> Result<Option<(Plies, Move)>, Stopped> {
    if dfpn.proof_within(board, Plies(0))?.is_some() {
        return Ok(None);
    }
    let (others, interpositions) = futile::evasions(board);
    let mut longest: Option<(Plies, Move)> = None;
    for evasion in others {
        let length = length_after(dfpn, board, evasion, limit)?;
        longest = longest.filter(|&(most, _)| most >= length).or(Some((length, evasion)));
    }
    let mut blocks = Vec::new();
    for interposition in interpositions.into_iter().rev() {
        let counted = dfpn.known_proof(&board.after(interposition), limit.less(1));
        let free = || futile::trials(board, interposition).find_map(|trial| dfpn.known_proof(&trial, limit));
        let known = counted.map(|proof| proof.at_most.earlier()).or_else(|| Some(free()?.at_most.more(2)));
        let length = known.map_or_else(|| length_after(dfpn, board, interposition, limit.more(2)), Ok)?;
        blocks.push((length, interposition));
    }
    blocks.sort_by_key(|&(length, _)| length);
    let mut tried = HashSet::new();
    for (length, interposition) in blocks {
        let most = longest.map_or(Plies(0), |(most, _)| most);
        let mut mates = |trial: Board| {
            dfpn.known_proof(&trial, most).is_some()
                || (tried.insert((trial.key(), most.0)) && is_quickly_proved(dfpn, &trial, most))
        };
        if length > most && !futile::trials(board, interposition).any(&mut mates) {
            longest = Some((length, interposition));
        }
    }
    Ok(longest)
}

fn length_after(dfpn: &mut Dfpn, board: &Board, evasion: Move, limit: Plies) -> Result<Plies, Stopped> {
    Ok(dfpn.proof_within(&board.after(evasion), limit.less(1))?.ok_or(Stopped)?.at_most.earlier())
}

/// A trial gets none of the grace that reading the line has, and uses up none.
fn is_quickly_proved(dfpn: &mut Dfpn, board: &Board, limit: Plies) -> bool {
    let (stop, nodes_before) = (dfpn.stop, dfpn.nodes);
    dfpn.stop = StopCondition { nodes: stop.nodes.min(nodes_before + TRIAL_NODES), grace: 0, ..stop };
    let is_proved = !dfpn.must_stop() && matches!(dfpn.proof_within(board, limit), Ok(Some(_)));
    dfpn.stop = StopCondition { grace: stop.grace + (dfpn.nodes - nodes_before), ..stop };
    is_proved
}
