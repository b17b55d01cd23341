//! Handing out a position's moves, likeliest first, and generating no more of them than are asked for.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::params;
use super::ranking::{Interest, Ranked, RankedMoves, Surroundings};
use crate::policy::{Glance, Logit, Scene, Softmax};
use crate::shogi::{Move, Position};

/// Beyond this, one shortfall is as bad as another.
const LARGEST_SHORTFALL: i32 = 40_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    TableMove,
    GenerateCaptures,
    SoundCaptures,
    Killer,
    GenerateQuiets,
    /// The quiet moves and the doubtful captures, in one order.
    Rest,
}

pub(super) struct Picker<'m> {
    step: Step,
    table_move: Option<Move>,
    killer: Option<Move>,
    /// Whether all captures come before any quiet move, and judging them is left to the caller.
    trusts_captures: bool,
    /// None once no more quiet moves are wanted.
    interest: Option<Interest>,
    moves: RankedMoves,
    /// The first so many of `moves` are doubtful captures that have been put aside.
    aside: usize,
    /// The best rank among the rest, and that of the last one handed out.
    ranks: Option<(i32, i32)>,
    guide: Option<&'m Softmax>,
}

impl<'m> Picker<'m> {
    /// For every move. `table_move` must be legal.
    #[inline(always)]
    pub fn new(table_move: Option<Move>, killer: Option<Move>) -> Self {
        Self {
            step: Step::TableMove,
            table_move,
            killer,
            trusts_captures: false,
            interest: Some(Interest::All),
            moves: RankedMoves::new(),
            aside: 0,
            ranks: None,
            guide: None,
        }
    }

    /// Orders the quiet moves by the large move model as well.
    #[inline(always)]
    pub fn follow(&mut self, guide: &'m Softmax) {
        self.guide = Some(guide);
    }

    #[inline(never)]
    fn consult(&mut self, guide: &Softmax, position: &Position) {
        let scene = Scene::of(position);
        let logit = |ranked: &Ranked| ranked.mv().map(|mv| (mv, guide.logit(&scene, &scene.act(mv))));
        let logits: Vec<(Move, Logit)> = self.moves.iter().filter_map(logit).collect();
        let likeliest = logits.iter().map(|&(_, logit)| logit).max().unwrap_or_default();
        for (ranked, (mv, logit)) in self.moves.iter_mut().zip(logits) {
            *ranked =
                Ranked::new(mv, ranked.rank() - logit.below(likeliest) * params::guide_order() / Logit::ONE);
        }
    }

    /// Hands out every capture before any quiet move, sound or not.
    #[inline(always)]
    pub fn trust_captures(&mut self) {
        self.trusts_captures = true;
    }

    /// It counts only until the quiet moves have been generated.
    #[inline(always)]
    pub fn limit_interest(&mut self, interest: Interest) {
        self.interest = Some(interest);
    }

    #[inline(always)]
    pub fn skip_quiets(&mut self, position: &Position) {
        if self.interest.take().is_some() && self.step == Step::Rest {
            let victims = position.board().occupied();
            self.moves.retain(|ranked| ranked.mv().is_some_and(|mv| victims.contains(mv.to())));
        }
    }

    /// How far the last move's rank fell short of the best, if it was ranked among the quiet moves.
    #[inline(always)]
    pub fn shortfall(&self) -> Option<i32> {
        self.ranks.map(|(best, last)| (best - last).min(LARGEST_SHORTFALL))
    }

    #[simd]
    pub fn next<S: Simd>(&mut self, simd: S, around: &Surroundings) -> Option<Move> {
        let board = around.position.board();
        loop {
            match self.step {
                Step::TableMove => {
                    self.step = Step::GenerateCaptures;
                    if self.table_move.is_some_and(|mv| self.interest.is_some() || board.is_capture(mv)) {
                        return self.table_move;
                    }
                }
                Step::GenerateCaptures => {
                    around.add_captures(&mut self.moves);
                    self.step = Step::SoundCaptures;
                }
                Step::SoundCaptures => match self.take_best() {
                    Some(best) if best.mv() == self.table_move => {}
                    Some(best) if self.trusts_captures || !Glance::judges(board, best.mv()?) => {
                        return best.mv();
                    }
                    Some(best) => self.put_aside(best),
                    None if self.interest.is_none() && self.aside == 0 => return None,
                    None => self.step = Step::Killer,
                },
                Step::Killer => {
                    self.step = Step::GenerateQuiets;
                    let is_new_quiet = |&mv: &Move| Some(mv) != self.table_move && !board.is_capture(mv);
                    let is_wanted = self.interest.is_some();
                    self.killer =
                        self.killer.filter(|mv| is_wanted && is_new_quiet(mv) && board.is_legal(*mv));
                    if self.killer.is_some() {
                        return self.killer;
                    }
                }
                Step::GenerateQuiets => {
                    (self.step, self.aside) = (Step::Rest, 0);
                    if let Some(interest) = self.interest {
                        around.add_quiets(simd, interest, &mut self.moves);
                        if let Some(guide) = self.guide.filter(|_| !board.in_check()) {
                            self.consult(guide, around.position);
                        }
                        self.ranks = Some((i32::MIN, 0));
                    }
                }
                Step::Rest => {
                    let next = self.take_best()?;
                    self.ranks = self.ranks.map(|(best, _)| (best.max(next.rank()), next.rank()));
                    if next.mv() != self.table_move && next.mv() != self.killer {
                        return next.mv();
                    }
                }
            }
        }
    }

    /// Removes the best move that has not been put aside.
    #[inline(always)]
    fn take_best(&mut self) -> Option<Ranked> {
        let waiting = &self.moves[self.aside..];
        let best = Ranked::highest(waiting);
        // Eight at a time, which compiles to one comparison.
        #[expect(clippy::needless_bitwise_bool, reason = "a branch would keep it from being vectorised")]
        let has_best =
            |eight: &[Ranked; 8]| eight.iter().fold(false, |found, &ranked| found | (ranked == best));
        let passed = 8 * waiting.as_chunks().0.iter().take_while(|eight| !has_best(eight)).count();
        let index = passed + waiting[passed..].iter().position(|&ranked| ranked == best)?;
        Some(self.moves.swap_remove(self.aside + index))
    }

    #[inline(always)]
    fn put_aside(&mut self, capture: Ranked) {
        self.moves.push(capture);
        let last = self.moves.len() - 1;
        self.moves.swap(self.aside, last);
        self.aside += 1;
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::super::history::{Arrival, History};
    use super::*;
    use crate::shogi::Promotions;
    use crate::shogi::testing::random_boards;

    #[test]
    fn every_move_comes_once_whatever_the_table_move_killer_and_guide() {
        let history = bytemuck::zeroed_box::<History>();
        let mut killer = None;
        for (index, board) in random_boards(12, 10).enumerate() {
            let mut expected = board.legal_moves();
            let table_move = expected.get(index % 40).copied();
            let around = Surroundings {
                position: &Position::new(board.clone()),
                glance: Glance::embedded(),
                history: &history,
                context: [Arrival::NONE; 3],
                promotions: Promotions::Every,
            };
            let mut picker = Picker::new(table_move, killer);
            if index % 3 == 0 {
                picker.follow(&crate::policy::MoveModel::embedded().softmax);
            }
            if index % 5 == 0 {
                picker.limit_interest(Interest::NoGifts);
            }
            let mut picked: Vec<Move> =
                std::iter::from_fn(|| dispatch!(Level::new(), simd => picker.next(simd, &around))).collect();
            assert!(table_move.is_none() || picked.first() == table_move.as_ref());
            if index % 2 == 0 {
                killer = picked.get(index % 20).copied();
            }
            picked.sort_by_key(|mv| mv.bits());
            expected.sort_by_key(|mv| mv.bits());
            assert_eq!(picked, expected, "{board}");
        }
    }
}
