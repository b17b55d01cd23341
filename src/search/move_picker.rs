//! The move picker: staged generation, which makes no more moves than the search asks for.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::move_ordering::{MoveScorer, QuietFilter, ScoredMove, ScoredMoves};
use crate::policy::OrderingPolicy;
use crate::shogi::Move;

/// Beyond this, one gap in priority is as bad as another.
const LARGEST_ORDER_GAP: i32 = 40_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    TtMove,
    GenerateCaptures,
    GoodCaptures,
    Killer,
    GenerateQuiets,
    /// The quiet moves and the bad captures, in one order.
    Rest,
}

pub(super) struct MovePicker {
    stage: Stage,
    tt_move: Option<Move>,
    killer: Option<Move>,
    /// Whether all captures come before any quiet move, with SEE left to the caller.
    skips_see: bool,
    /// None once no more quiet moves are wanted.
    filter: Option<QuietFilter>,
    moves: ScoredMoves,
    /// How many of the first `moves` are bad captures. They wait for the last stage.
    bad_captures: usize,
    /// In the last stage, the best priority and that of the move last handed out.
    priorities: Option<(i32, i32)>,
}

impl MovePicker {
    /// For every move. `tt_move` must be legal.
    #[inline(always)]
    pub fn new(tt_move: Option<Move>, killer: Option<Move>) -> Self {
        Self {
            stage: Stage::TtMove,
            tt_move,
            killer,
            skips_see: false,
            filter: Some(QuietFilter::All),
            moves: ScoredMoves::new(),
            bad_captures: 0,
            priorities: None,
        }
    }

    /// Hands out every capture before any quiet move, good or bad.
    #[inline(always)]
    pub fn skip_see(&mut self) {
        self.skips_see = true;
    }

    /// This has no effect once the quiet moves have been generated.
    #[inline(always)]
    pub fn filter_quiets(&mut self, filter: QuietFilter) {
        self.filter = Some(filter);
    }

    #[inline(always)]
    pub fn skip_quiets(&mut self) {
        if self.filter.take().is_some() && self.stage == Stage::Rest {
            self.moves.truncate(self.bad_captures);
        }
    }

    /// How far the last move's priority fell short of the best, if it came from the last stage.
    #[inline(always)]
    pub fn order_gap(&self) -> Option<i32> {
        self.priorities.map(|(best, last)| (best - last).min(LARGEST_ORDER_GAP))
    }

    #[simd]
    pub fn next<S: Simd>(&mut self, simd: S, scorer: &MoveScorer) -> Option<Move> {
        let board = scorer.position.board();
        loop {
            match self.stage {
                Stage::TtMove => {
                    self.stage = Stage::GenerateCaptures;
                    if self.tt_move.is_some_and(|mv| self.filter.is_some() || board.is_capture(mv)) {
                        return self.tt_move;
                    }
                }
                Stage::GenerateCaptures => {
                    scorer.add_captures(&mut self.moves);
                    self.stage = Stage::GoodCaptures;
                }
                Stage::GoodCaptures => match self.take_best(simd, self.bad_captures) {
                    Some(best) if Some(best.mv) == self.tt_move => {}
                    Some(best) if self.skips_see || !OrderingPolicy::applies_to(board, best.mv) => {
                        return Some(best.mv);
                    }
                    Some(best) => self.defer(best),
                    None if self.filter.is_none() && self.bad_captures == 0 => return None,
                    None => self.stage = Stage::Killer,
                },
                Stage::Killer => {
                    self.stage = Stage::GenerateQuiets;
                    let is_new_quiet = |&mv: &Move| Some(mv) != self.tt_move && !board.is_capture(mv);
                    let is_wanted = self.filter.is_some();
                    self.killer =
                        self.killer.filter(|mv| is_wanted && is_new_quiet(mv) && board.is_legal(*mv));
                    if self.killer.is_some() {
                        return self.killer;
                    }
                }
                Stage::GenerateQuiets => {
                    self.stage = Stage::Rest;
                    if let Some(filter) = self.filter {
                        scorer.add_quiets(simd, filter, &mut self.moves);
                        self.priorities = Some((i32::MIN, 0));
                    }
                }
                Stage::Rest => {
                    let next = self.take_best(simd, 0)?;
                    self.priorities =
                        self.priorities.map(|(best, _)| (best.max(next.priority()), next.priority()));
                    if Some(next.mv) != self.tt_move && Some(next.mv) != self.killer {
                        return Some(next.mv);
                    }
                }
            }
        }
    }

    /// Removes the best of the moves from `first` on. The bad captures stay together at the front.
    #[inline(always)]
    fn take_best<S: Simd>(&mut self, simd: S, first: usize) -> Option<ScoredMove> {
        let mut index = first + ScoredMove::best(simd, &self.moves[first..])?;
        if index < self.bad_captures {
            self.bad_captures -= 1;
            self.moves.swap(index, self.bad_captures);
            index = self.bad_captures;
        }
        Some(self.moves.swap_remove(index))
    }

    #[inline(always)]
    fn defer(&mut self, capture: ScoredMove) {
        self.moves.push(capture);
        let last = self.moves.len() - 1;
        self.moves.swap(self.bad_captures, last);
        self.bad_captures += 1;
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::super::Rules;
    use super::super::history::{MoveHistory, PieceTo};
    use super::*;
    use crate::shogi::testing::random_boards;
    use crate::shogi::{Position, Promotions};

    #[test]
    fn every_move_comes_once_whatever_the_tt_move_and_killer() {
        let history = bytemuck::zeroed_box::<MoveHistory>();
        let mut killer = None;
        for (index, board) in random_boards(12, 10).enumerate() {
            let mut expected = board.legal_moves();
            let tt_move = expected.get(index % 40).copied();
            let scorer = MoveScorer {
                position: &Position::new(board.clone()),
                policy: OrderingPolicy::embedded(),
                history: &history,
                prior_moves: [PieceTo::NONE; 3],
                rules: &Rules { promotions: Promotions::Every, ..Rules::default() },
            };
            let mut picker = MovePicker::new(tt_move, killer);
            if index % 5 == 0 {
                picker.filter_quiets(QuietFilter::HangingDropsLast);
            }
            let mut picked: Vec<Move> =
                std::iter::from_fn(|| dispatch!(Level::new(), simd => picker.next(simd, &scorer))).collect();
            assert!(tt_move.is_none() || picked.first() == tt_move.as_ref());
            if index % 2 == 0 {
                killer = picked.get(index % 20).copied();
            }
            picked.sort_by_key(|mv| mv.bits());
            expected.sort_by_key(|mv| mv.bits());
            assert_eq!(picked, expected, "{board}");
        }
    }
}
