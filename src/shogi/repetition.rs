//! Repetition (千日手), perpetual check (連続王手の千日手), and boards that recur with a superior or inferior hand.

use super::{Board, Hand, Key};

/// What a repetition means for the side to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repetition {
    Draw,
    /// The opponent checked on every move of the cycle.
    Win,
    /// The side to move checked on every move of the cycle.
    Loss,
}

/// How a search should score a board that has occurred before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recurrence {
    /// The fourth occurrence: the game is over.
    Fourfold(Repetition),
    /// The result if the cycle went on. A superior hand (優越関係) to last time is a win and an inferior one a loss,
    /// because one side has only given pieces away.
    IfRepeated(Repetition),
}

/// What repetition needs to know of one board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct RepetitionState {
    board_key: Key,
    /// The mover's hand. The other hand follows from it and the pieces on the board.
    hand: Hand,
    /// For how many of its turns in a row the mover has been in check.
    checks: u32,
    /// Plies since the first board or the last null move, across which nothing counts as a repetition.
    plies_since_pass: u32,
    /// The last state before this one in its bucket, counted from 1.
    previous: u32,
}

const BUCKETS: usize = 4096;

/// The state of each board of a game, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct RepetitionStack {
    states: Vec<RepetitionState>,
    /// The last state that hashes to each bucket, counted from 1. Following a bucket's chain spares the search a walk
    /// through the whole game.
    latest: Box<[u32; BUCKETS]>,
}

impl RepetitionStack {
    pub fn new(board: &Board) -> Self {
        let mut repetitions = Self { states: Vec::new(), latest: bytemuck::zeroed_box() };
        repetitions.push(board, true);
        repetitions
    }

    #[inline(always)]
    pub fn push(&mut self, board: &Board, fresh_start: bool) {
        let (slot, number) = (board.board_key().slot(BUCKETS), self.states.len() as u32 + 1);
        let back = |plies: usize| self.states.get(self.states.len().wrapping_sub(plies));
        let previous = back(1).filter(|_| !fresh_start);
        let state = RepetitionState {
            board_key: board.board_key(),
            hand: board.hand(board.side_to_move()),
            checks: if board.in_check() { back(2).map_or(0, |earlier| earlier.checks) + 1 } else { 0 },
            plies_since_pass: previous.map_or(0, |earlier| earlier.plies_since_pass + 1),
            previous: std::mem::replace(&mut self.latest[slot], number),
        };
        self.states.push(state);
    }

    #[inline(always)]
    pub fn pop(&mut self) {
        if let Some(state) = self.states.pop() {
            self.latest[state.board_key.slot(BUCKETS)] = state.previous;
        }
    }

    fn back(&self, plies: u32) -> &RepetitionState {
        &self.states[self.states.len() - 1 - plies as usize]
    }

    /// How many plies ago each board was that may be the same as the last one, the nearest first.
    fn candidates(&self) -> impl Iterator<Item = u32> {
        let (now, count) = (self.back(0), self.states.len() as u32);
        let before = |&number: &u32| Some(self.states[number.checked_sub(1)? as usize].previous);
        let plies = std::iter::successors(Some(now.previous), before).map(move |number| count - number);
        plies.take_while(|&plies| plies <= now.plies_since_pass)
    }

    /// The result of a cycle of `plies` that ends here.
    fn cycle_result(&self, plies: u32) -> Repetition {
        if self.back(0).checks >= plies / 2 {
            Repetition::Win
        } else if self.back(1).checks >= plies / 2 {
            Repetition::Loss
        } else {
            Repetition::Draw
        }
    }

    /// Whether the last board, which has this key, may have occurred before.
    #[inline(always)]
    pub fn may_recur(&self, board_key: Key) -> bool {
        self.states[self.latest[board_key.slot(BUCKETS)] as usize - 1].previous != 0
    }

    /// Whether the last board has occurred before, with the same hands.
    pub fn has_recurred(&self) -> bool {
        let now = self.back(0);
        let mut earlier = self.candidates().map(|plies| self.back(plies));
        earlier.any(|earlier| earlier.board_key == now.board_key && earlier.hand == now.hand)
    }

    pub fn recurrence(&self, searched_plies: u32) -> Option<Recurrence> {
        let now = self.back(0);
        let (mut occurrences, mut if_repeated) = (1, None);
        for plies in self.candidates() {
            let earlier = self.back(plies);
            if earlier.board_key != now.board_key {
                continue;
            }
            let searched = plies <= searched_plies;
            if earlier.hand == now.hand {
                occurrences += 1;
                let cycle_result = self.cycle_result(plies);
                if occurrences == 4 {
                    return Some(Recurrence::Fourfold(cycle_result));
                }
                // A cycle that began before the root proves nothing: either side may yet leave it.
                if searched {
                    if_repeated = if_repeated.or(Some(cycle_result));
                }
            } else if searched && now.hand.dominates(earlier.hand) {
                if_repeated = if_repeated.or(Some(Repetition::Win));
            } else if searched && earlier.hand.dominates(now.hand) {
                if_repeated = if_repeated.or(Some(Repetition::Loss));
            }
        }
        if_repeated.map(Recurrence::IfRepeated)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Position;
    use super::*;

    fn cycled(start: &str, cycle: &str, plies: usize) -> Position {
        let moves: Vec<&str> = cycle.split(' ').cycle().take(plies).collect();
        format!("{start} moves {}", moves.join(" ")).parse().unwrap()
    }

    #[test]
    fn the_fourth_occurrence_draws_and_the_third_does_not() {
        let shuffle = |plies| cycled("startpos", "5i5h 5a5b 5h5i 5b5a", plies);
        assert_eq!(shuffle(8).repetition(), None);
        assert_eq!(shuffle(11).repetition(), None);
        assert_eq!(shuffle(12).repetition(), Some(Repetition::Draw));
    }

    #[test]
    fn a_copy_for_the_search_knows_repetitions_and_the_last_two_moves() {
        let game = cycled("startpos", "5i5h 5a5b 5h5i 5b5a", 11);
        let mut copy = game.for_search();
        assert!(
            copy.board() == game.board()
                && [1, 2].map(|n| copy.earlier(n)) == [1, 2].map(|n| game.earlier(n))
        );
        copy.make("5b5a".parse().unwrap());
        assert_eq!(copy.repetition(), Some(Repetition::Draw));
    }

    #[test]
    fn before_the_root_only_a_fourth_occurrence_counts() {
        let shuffle = |plies| cycled("startpos", "5i5h 5a5b 5h5i 5b5a", plies);
        let fourth = Some(Recurrence::Fourfold(Repetition::Draw));
        assert_eq!([4, 8, 12].map(|plies| shuffle(plies).recurrence(0)), [None, None, fourth]);
        assert_eq!([3, 4].map(|plies| shuffle(plies).has_recurred()), [false, true]);
        let checks = cycled("sfen k8/9/9/1R7/9/9/9/9/8K b - 1", "8d9d 9a8a 9d8d 8a9a", 8);
        assert_eq!(checks.recurrence(0), None);
        assert!(checks.has_occurred(checks.board()) && !checks.has_occurred(&Board::start()));
    }

    #[test]
    fn a_long_cycle_is_seen() {
        // Black's king goes round in three moves and White's in four, so the board recurs after 24 plies.
        let black = ["9i9h", "9h8h", "8h9i"].into_iter().cycle();
        let white = ["1a1b", "1b2b", "2b2a", "2a1a"].into_iter().cycle();
        let cycle: Vec<&str> = black.zip(white).flat_map(<[_; 2]>::from).take(24).collect();
        let tour = |plies| cycled("sfen 8k/9/9/9/9/9/9/9/K8 b - 1", &cycle.join(" "), plies);
        assert_eq!(tour(71).repetition(), None);
        assert_eq!(tour(72).repetition(), Some(Repetition::Draw));
    }

    #[test]
    fn the_perpetual_checker_loses_whoever_moved_last() {
        let checker_to_move = cycled("sfen k8/9/9/1R7/9/9/9/9/8K b - 1", "8d9d 9a8a 9d8d 8a9a", 12);
        assert_eq!(checker_to_move.repetition(), Some(Repetition::Loss));
        let checked_to_move = cycled("sfen k8/9/9/R8/9/9/9/9/8K w - 1", "9a8a 9d8d 8a9a 8d9d", 12);
        assert_eq!(checked_to_move.repetition(), Some(Repetition::Win));
    }

    #[test]
    fn one_quiet_move_in_the_cycle_makes_it_a_draw() {
        let position = cycled("sfen k8/9/9/2R6/9/9/9/9/8K b - 1", "7d9d 9a8a 9d7d 8a9a", 12);
        assert_eq!(position.repetition(), Some(Repetition::Draw));
    }

    #[test]
    fn a_search_takes_the_same_board_with_a_worse_hand_as_lost() {
        let position: Position =
            "sfen k8/9/9/9/9/9/9/9/8K b P 1 moves P*9b 9a9b 1i1h 9b8a 1h1i 8a9a".parse().unwrap();
        assert_eq!(position.recurrence(6), Some(Recurrence::IfRepeated(Repetition::Loss)));
        assert_eq!(position.recurrence(5), None);
    }

    #[test]
    fn a_pass_breaks_a_cycle() {
        let mut position = Position::new(Board::start());
        (0..12).for_each(|_| position.pass());
        assert_eq!(position.recurrence(12), None);
    }
}
