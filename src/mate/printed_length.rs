//! The exact length of a mate as a book counts it, without futile interpositions (無駄合).
//!
//! Whether an interposition is futile depends on how long the other defences are, which no single bounded search can
//! tell. So df-pn gives a lower bound, by letting off any interposition whose capture mates within the limit, and this
//! depth-first search settles the few positions where that bound may be too low.

use std::collections::HashMap;

use super::dfpn::Dfpn;
use super::futile;
use super::status::{Plies, Status, Stopped};
use crate::shogi::{Board, Key, Move};

/// The bounds are forgotten when there are this many, which keeps them to a few megabytes.
const MOST_BOUNDS: usize = 200_000;

#[derive(Clone, Copy)]
struct LengthBounds {
    at_least: Plies,
    at_most: Plies,
}

pub struct PrintedLength<'a, 'b> {
    pub dfpn: &'a mut Dfpn<'b>,
    bounds: HashMap<Key, LengthBounds>,
    /// The trials of futility under way. They use up no plies, so two discovered checks could alternate for ever.
    trials: Vec<Key>,
}

impl<'a, 'b> PrintedLength<'a, 'b> {
    pub fn new(dfpn: &'a mut Dfpn<'b>) -> Self {
        Self { dfpn, bounds: HashMap::new(), trials: Vec::new() }
    }

    /// The length of a mate that exists, and is known to take at least `least`.
    pub fn of(&mut self, board: &Board, mut least: Plies) -> Result<Plies, Stopped> {
        while !self.is_within(board, least)? {
            least = least.more(2);
        }
        Ok(least)
    }

    fn is_within(&mut self, board: &Board, limit: Plies) -> Result<bool, Stopped> {
        self.dfpn.count_node()?;
        let unknown = LengthBounds { at_least: Plies(0), at_most: Plies::NEVER };
        let known = self.bounds.get(&board.key()).unwrap_or(&unknown);
        if known.at_most <= limit || known.at_least > limit {
            return Ok(known.at_most <= limit);
        }
        let is_within = match self.dfpn.proof_within(board, limit)? {
            None => false,
            Some(proof) if !proof.is_lenient => true,
            Some(_) if board.side_to_move() == self.dfpn.attacker => self.check(board, limit)?.is_some(),
            Some(_) if futile::blocking_squares(board).any() => self.longest_defence(board, limit)?.is_some(),
            Some(_) => self.all_lose_within(board, limit)?,
        };
        if self.bounds.len() >= MOST_BOUNDS {
            self.bounds.clear();
        }
        let bounds = self.bounds.entry(board.key()).or_insert(unknown);
        if is_within {
            bounds.at_most = limit;
        } else {
            bounds.at_least = limit.earlier();
        }
        Ok(is_within)
    }

    /// Whether the mate is over within `limit`, counting `mv`.
    pub fn is_within_by(&mut self, board: &Board, mv: Move, limit: Plies) -> Result<bool, Stopped> {
        Ok(limit > Plies(0) && self.is_within(&board.after(mv), limit.less(1))?)
    }

    fn all_lose_within(&mut self, board: &Board, limit: Plies) -> Result<bool, Stopped> {
        for evasion in board.legal_moves() {
            if !self.is_within_by(board, evasion, limit)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A check that mates within `limit`.
    pub fn check(&mut self, board: &Board, limit: Plies) -> Result<Option<Move>, Stopped> {
        let (Status::Mate(_), Some(likeliest)) = self.dfpn.settle(board, limit)? else { return Ok(None) };
        let mut checks = vec![likeliest];
        board.generate_checks(&mut |mv| checks.push(mv));
        for check in checks {
            if self.is_within_by(board, check, limit)? {
                return Ok(Some(check));
            }
        }
        Ok(None)
    }

    /// Whether `interposition` is futile, if the other defences hold out for `length`.
    pub fn is_futile(&mut self, board: &Board, interposition: Move, length: Plies) -> Result<bool, Stopped> {
        for trial in futile::trials(board, interposition) {
            if !self.trials.contains(&trial.key()) {
                self.trials.push(trial.key());
                let mates = self.is_within(&trial, length);
                self.trials.pop();
                if mates? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Some of the longest defences that are not futile, or none if they outlast `limit`.
    pub fn longest_defence(&mut self, board: &Board, limit: Plies) -> Result<Option<Vec<Move>>, Stopped> {
        let (others, mut interpositions) = futile::evasions(board);
        let (mut length, mut moves) = (Plies(0), Vec::new());
        for evasion in others {
            while !self.is_within_by(board, evasion, length)? {
                (length, moves) = (length.more(2), vec![evasion]);
                if length > limit {
                    return Ok(None);
                }
            }
        }
        // The real interpositions are admitted from the shortest up, since one that only puts off another is futile.
        loop {
            interpositions = keep(&interpositions, |mv| {
                Ok(!self.is_within_by(board, mv, length)? && !self.is_futile(board, mv, length)?)
            })?;
            if interpositions.is_empty() {
                return Ok(Some(moves));
            }
            moves.clear();
            while moves.is_empty() {
                length = length.more(2);
                if length > limit {
                    return Ok(None);
                }
                moves = keep(&interpositions, |mv| self.is_within_by(board, mv, length))?;
            }
        }
    }
}

fn keep(moves: &[Move], mut test: impl FnMut(Move) -> Result<bool, Stopped>) -> Result<Vec<Move>, Stopped> {
    moves.iter().filter_map(|&mv| test(mv).map(|passes| passes.then_some(mv)).transpose()).collect()
}
