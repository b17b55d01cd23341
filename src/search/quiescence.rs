//! Playing out captures and checks until the static score can be trusted.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::params;
use super::picker::Picker;
use super::table::{Bound, Entry};
use super::worker::{Searched, Standing, Worker};
use crate::eval::Score;
use crate::shogi::{Material, Move};

/// After this many plies of quiescence only recaptures are tried. Captured pieces come back as interpositions, so
/// unlike in chess the captures need not run out.
const FREE_PLIES: u32 = 6;

impl Worker<'_> {
    /// `plies` counts those already played in quiescence.
    #[simd]
    pub fn quiesce<S: Simd, const PV: bool>(
        &mut self,
        simd: S,
        mut alpha: Score,
        beta: Score,
        plies: u32,
    ) -> Searched {
        self.frontier += u64::from(plies == 0);
        if let Some(score) = self.enter::<PV>() {
            return Ok(score);
        }
        let (key, in_check) = (self.board().key(), self.board().in_check());
        let entry = self.table.probe(key, self.ply);
        if let Some(entry) = entry.filter(|entry| !PV && entry.settles(beta)) {
            return Ok(entry.score);
        }
        let was_pv = entry.is_some_and(|entry| entry.was_pv);

        let (mut standing, mut best) = (Standing::default(), Score::mated_in(self.ply));
        if !in_check {
            standing = match self.stand(simd, key, entry.as_ref()) {
                Ok(standing) => standing,
                Err(mate) => return Ok(mate),
            };
            self.leaves.count(self.board().side_to_move(), standing.raw);
            best = entry
                .filter(|entry| entry.settles(standing.corrected) && !entry.score.is_decisive())
                .map_or(standing.corrected, |entry| entry.score);
            if best >= beta {
                if entry.is_none() {
                    self.table.store(key, self.ply, Entry::unsearched(standing.raw, was_pv));
                }
                return Ok(best.towards(beta, params::quiescence_modesty()));
            }
            alpha = alpha.max(best);
        }

        let mut picker =
            Picker::new(entry.and_then(|entry| entry.mv).filter(|&mv| self.board().is_legal(mv)), None);
        picker.trust_captures();
        if !in_check {
            picker.skip_quiets(&self.position);
        }
        let (mut best_move, mut count) = (None, 0);
        while let Some(mv) = self.pick(simd, &mut picker) {
            count += 1;
            if !best.is_loss() {
                let hope = (!in_check).then(|| standing.corrected + params::quiescence_futility());
                if let Some(at_most) = self.dismiss_capture(mv, hope, alpha, count, plies) {
                    best = best.max(at_most);
                    continue;
                }
            }
            self.make(simd, mv)?;
            let score = -self.quiesce::<S, PV>(simd, -beta, -alpha, plies + 1)?;
            self.unmake();
            best = best.max(score);
            // Once one answer to a check holds, the quiet ones are not worth trying.
            if !best.is_loss() {
                picker.skip_quiets(&self.position);
            }
            if score > alpha {
                (alpha, best_move) = (score, Some(mv));
                if PV {
                    self.extend_line(mv);
                }
                if score >= beta {
                    break;
                }
            }
        }

        let bound = if best >= beta { Bound::Lower } else { Bound::Upper };
        self.table.store(
            key,
            self.ply,
            Entry { mv: best_move, score: best, bound, depth: 0, static_score: standing.raw, was_pv },
        );
        Ok(best)
    }

    /// If a capture is not worth playing, the most that it could have scored. `hope` is the static score with a
    /// margin for what a capture does besides winning material.
    #[inline(always)]
    fn dismiss_capture(
        &self,
        mv: Move,
        hope: Option<Score>,
        alpha: Score,
        count: i32,
        plies: u32,
    ) -> Option<Score> {
        let board = self.board();
        let is_recapture = self.frame(-1).mv.is_some_and(|last| last.to() == mv.to());
        if let Some(hope) = hope.filter(|_| !is_recapture) {
            if plies >= FREE_PLIES {
                return Some(-Score::INFINITE);
            }
            if !board.gives_check(mv) {
                if count > params::quiescence_moves() {
                    return Some(-Score::INFINITE);
                }
                let at_most = hope + board.gain(mv).0;
                if at_most <= alpha {
                    return Some(Score::estimate(at_most.points()));
                }
                if hope <= alpha && !board.exchange_wins(mv, Material(1)) {
                    return Some(Score::estimate(hope.points()));
                }
            }
        }
        (!board.exchange_wins(mv, Material(-params::quiescence_exchange()))).then_some(-Score::INFINITE)
    }
}
