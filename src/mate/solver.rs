//! The mate solver (詰将棋): it proves a mate by df-pn, reads its line from the table, and shortens it while time
//! allows.

use std::time::{Duration, Instant};

use super::dfpn::{Dfpn, StopCondition};
use super::proof_table::ProofTable;
use super::status::{Plies, Status, Stopped};
use crate::shogi::{Board, Color, Move};

/// Reading a line from the table may take this many nodes, even when the time is up.
pub(super) const GRACE_NODES: u64 = 100_000;

#[derive(Clone, Copy, Debug)]
pub struct MateLimits {
    pub time: Option<Duration>,
    pub nodes: Option<u64>,
    /// The most time to spend on shortening a mate that has been proved.
    pub shortening: Option<Duration>,
}

impl MateLimits {
    pub const USUAL_SHORTENING: Duration = Duration::from_secs(3);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    /// Legal moves that end in mate, of which there is an even number if the defender moves first. If `is_shortest`,
    /// it is the shortest mate against the longest defence.
    Mate {
        line: Vec<Move>,
        is_shortest: bool,
    },
    /// It is proved that checks cannot force a mate.
    NoMate,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} has no king to mate; the side to move is the attacker, unless it is in check")]
pub struct NoKing(Color);

/// Finds a mate by checks.
pub struct Solver<'a> {
    pub(super) board: &'a Board,
    pub(super) dfpn: Dfpn<'a>,
    shortening: Option<Duration>,
}

impl<'a> Solver<'a> {
    /// The side to move attacks. The budget starts now. `make_room` is called before much of the `megabytes` is taken.
    pub fn new(
        board: &'a Board,
        limits: MateLimits,
        megabytes: usize,
        make_room: &'a mut (dyn FnMut() + Send),
        is_stopped: &'a (dyn Fn() -> bool + Sync),
    ) -> Result<Self, NoKing> {
        let defender = !board.side_to_move();
        board.king(defender).ok_or(NoKing(defender))?;
        Self::for_problem(board, limits, megabytes, make_room, is_stopped)
    }

    /// As [`Self::new`], but if the only king is in check, its side defends and moves first (受先).
    pub fn for_problem(
        board: &'a Board,
        limits: MateLimits,
        megabytes: usize,
        make_room: &'a mut (dyn FnMut() + Send),
        is_stopped: &'a (dyn Fn() -> bool + Sync),
    ) -> Result<Self, NoKing> {
        let mover = board.side_to_move();
        let attacker = match board.king(!mover) {
            Some(_) => mover,
            None if board.in_check() => !mover,
            None => return Err(NoKing(!mover)),
        };
        let deadline = limits.time.and_then(|time| Instant::now().checked_add(time));
        let stop = StopCondition { deadline, nodes: limits.nodes.unwrap_or(u64::MAX), grace: 0 };
        let dfpn = Dfpn::new(attacker, ProofTable::new(megabytes, Some(make_room)), stop, is_stopped);
        Ok(Self { board, dfpn, shortening: limits.shortening })
    }

    pub fn nodes(&self) -> u64 {
        self.dfpn.nodes
    }

    pub fn attacker(&self) -> Color {
        self.dfpn.attacker
    }

    /// The least that the mate could take.
    pub(super) fn least_length(&self) -> Plies {
        Plies((self.board.side_to_move() == self.attacker()).into())
    }

    /// Whether a legal move is proved to throw the mate away.
    pub fn is_spoiled_by(&mut self, mv: Move) -> bool {
        self.dfpn.stop.grace = self.nodes() + GRACE_NODES;
        !self.board.gives_check(mv)
            || matches!(self.dfpn.settle(&self.board.after(mv), Plies::ANY), Ok((Status::NoMate(_), _)))
    }

    pub fn solve(&mut self) -> Solution {
        let mut length = match self.length_within(Plies::ANY) {
            Ok(Some(length)) => length,
            Ok(None) if !self.dfpn.has_cut_a_line => return Solution::NoMate,
            Ok(None) | Err(Stopped) => return Solution::Unknown,
        };
        let Ok(mut line) = self.play_out(length, false) else { return Solution::Unknown };
        let is_shortest = self.shorten(&mut length, &mut line).is_ok();
        Solution::Mate { line, is_shortest }
    }

    /// When half of the budget for shortening is spent, and when all of it is. It fails if there is none.
    pub(super) fn shortening_budget(&self) -> Result<[StopCondition; 2], Stopped> {
        let (now, stop) = (Instant::now(), self.dfpn.stop);
        // A little of the limit is kept, so that an answer in hand is never late.
        let left = stop.deadline.map(|deadline| deadline.saturating_duration_since(now) / 10 * 9);
        let time = left.into_iter().chain(self.shortening).min();
        if time == Some(Duration::ZERO) {
            return Err(Stopped);
        }
        let nodes_before = self.nodes();
        Ok([1, 2].map(|halves: u32| StopCondition {
            deadline: time.and_then(|time| now.checked_add(time / 2 * halves)),
            nodes: nodes_before + stop.nodes.saturating_sub(nodes_before) / 2 * u64::from(halves),
            grace: 0,
        }))
    }

    /// A length within `limit` that the attacker is sure to mate in, if there is one.
    pub(super) fn length_within(&mut self, limit: Plies) -> Result<Option<Plies>, Stopped> {
        let (status, _) = self.dfpn.settle(self.board, limit)?;
        Ok(if let Status::Mate(proof) = status { Some(proof.at_most) } else { None })
    }

    /// Shortens a mate and its line until they are the shortest. What it has found stands if it is stopped.
    fn shorten(&mut self, length: &mut Plies, line: &mut Vec<Move>) -> Result<(), Stopped> {
        let [half, whole] = self.shortening_budget()?;
        // Half the budget goes to iterative deepening from one ply, which is quickest when the mate is short. The rest
        // goes to lowering the known length, which gains something even when it is not.
        self.dfpn.stop = half;
        let mut least = self.least_length();
        while least < *length {
            match self.length_within(least) {
                Ok(Some(shorter)) => (*line, *length) = (self.play_out(shorter, false)?, shorter),
                Ok(None) => least = least.earlier().earlier(),
                Err(Stopped) => break,
            }
        }
        self.dfpn.stop = whole;
        while least < *length
            && let Some(shorter) = self.length_within(length.less(2))?
        {
            (*line, *length) = (self.play_out(shorter, false)?, shorter);
        }
        *line = self.play_out(*length, true)?;
        Ok(())
    }

    /// A whole line that mates within `length`, as [`Dfpn::read_line`] gives it, even if the time is up.
    pub(super) fn play_out(&mut self, length: Plies, is_exact: bool) -> Result<Vec<Move>, Stopped> {
        self.dfpn.stop.grace = self.nodes() + GRACE_NODES;
        let mut line = Vec::new();
        self.dfpn.read_line(self.board, length, is_exact, &mut line)?;
        self.dfpn.stop.grace = 0;
        Ok(line)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::mate::testing::{assert_mates, checked, small_problem};
    use crate::shogi::testing::{board, mv};

    fn solve(board: &Board, nodes: u64) -> Solution {
        let limits = MateLimits { time: None, nodes: Some(nodes), shortening: None };
        Solver::for_problem(board, limits, 1, &mut || {}, &|| false).unwrap().solve()
    }

    /// Whether the side to move mates by checks within `plies`, by trying everything.
    fn mates_within(board: &Board, plies: usize) -> bool {
        let mut checks = board.legal_moves().into_iter().map(|mv| board.after(mv)).filter(Board::in_check);
        checks.any(|checked| {
            let fails = |reply| plies >= 3 && mates_within(&checked.after(reply), plies - 2);
            checked.legal_moves().into_iter().all(fails)
        })
    }

    #[test]
    fn small_random_problems_agree_with_exhaustive_search() {
        const HORIZON: usize = 7;
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let (mut mates, mut longer_mates, mut escapes) = (0, 0, 0);
        for problem in std::iter::repeat_with(|| small_problem(&mut rng)).flatten().take(1200) {
            let shortest = (1..=HORIZON).step_by(2).find(|&plies| mates_within(&problem, plies));
            match solve(&problem, 30_000) {
                Solution::Mate { line, is_shortest } => {
                    assert_mates(&problem, &line);
                    let expected = Some(line.len()).filter(|&plies| is_shortest && plies <= HORIZON);
                    assert_eq!(shortest, expected, "{problem} {line:?}");
                    (mates, longer_mates) = (mates + 1, longer_mates + usize::from(line.len() >= 5));
                }
                answer => {
                    assert_eq!(shortest, None, "{problem}");
                    escapes += usize::from(answer == Solution::NoMate);
                }
            }
        }
        assert!(mates > 150 && longer_mates > 50 && escapes > 500, "{mates} {longer_mates} {escapes}");
    }

    #[test]
    fn a_defender_that_moves_first_holds_out_longest() {
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        let (mut lengths, mut escapes) = ([0; 3], 0);
        for problem in
            std::iter::repeat_with(|| checked(&small_problem(&mut rng)?, &mut rng)).flatten().take(600)
        {
            let loses_within = |plies: usize| {
                let loses = |reply| plies > 0 && mates_within(&problem.after(reply), plies - 1);
                problem.legal_moves().into_iter().all(loses)
            };
            let expected = [0, 2, 4].into_iter().find(|&plies| loses_within(plies));
            match solve(&problem, 30_000) {
                Solution::Mate { line, is_shortest } => {
                    assert_mates(&problem, &line);
                    assert_eq!(
                        Some(line.len()).filter(|&plies| is_shortest && plies <= 4),
                        expected,
                        "{problem}"
                    );
                    expected.inspect(|plies| lengths[plies / 2] += 1);
                }
                answer => {
                    assert_eq!(expected, None, "{problem}");
                    escapes += usize::from(answer == Solution::NoMate);
                }
            }
        }
        assert!(lengths.iter().all(|&count| count > 2) && escapes > 100, "{lengths:?} {escapes}");
    }

    #[test]
    fn endless_checks_are_no_mate() {
        assert_eq!(solve(&board("k8/9/9/9/9/9/9/9/8R b 2g 1"), 2_000_000), Solution::NoMate);
    }

    #[test]
    fn a_pawn_may_not_be_dropped_to_mate() {
        assert_eq!(solve(&board("k8/2G6/9/1N7/9/9/9/9/9 b P4s 1"), 100_000), Solution::NoMate);
    }

    #[test]
    fn interpositions_are_played_out() {
        let line = ["1i1a+", "P*7a", "1a7a", "P*8a", "7a8a"].map(mv).into();
        let solution = solve(&board("k8/2G6/9/1N7/9/9/9/9/7PR b 2p 1"), 100_000);
        assert_eq!(solution, Solution::Mate { line, is_shortest: true });
    }
}
