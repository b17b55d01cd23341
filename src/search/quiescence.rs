//! Quiescence search: playing out captures and check evasions until the static evaluation can be trusted.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::move_picker::MovePicker;
use super::node::StaticEval;
use super::params;
use super::transposition_table::{Bound, TtEntry};
use super::worker::{SearchResult, Worker};
use crate::eval::Score;
use crate::shogi::{Material, Move};

/// After this many plies of quiescence only recaptures are tried. Captured pieces come back as interpositions, so
/// unlike in chess the captures need not run out.
const RECAPTURES_ONLY_FROM: u32 = 6;

impl Worker<'_> {
    /// `plies` counts those already played in quiescence.
    #[simd]
    pub fn quiescence<S: Simd, const PV: bool>(
        &mut self,
        simd: S,
        mut alpha: Score,
        beta: Score,
        plies: u32,
    ) -> SearchResult {
        self.horizon_nodes += u64::from(plies == 0);
        if let Some(score) = self.enter::<PV>(alpha, beta) {
            return Ok(score);
        }
        let (key, in_check) = (self.board().key(), self.board().in_check());
        // Transposition table cutoff. A known mate ends a PV node too, since no capture would find it again.
        let entry = self.tt.probe(key, self.ply);
        let mates = |entry: &TtEntry| entry.is_lower_bound() && entry.score.mate_plies() > Some(0);
        if let Some(entry) = entry.filter(|entry| mates(entry) || (!PV && entry.bounds(beta))) {
            return Ok(entry.score);
        }
        let tt_pv = entry.is_some_and(|entry| entry.tt_pv);

        // Stand pat: out of check, the mover may take the static evaluation and capture nothing.
        let (mut eval, mut best) = (StaticEval::default(), Score::mated_in(self.ply));
        if !in_check {
            eval = match self.static_eval(simd, key, entry.as_ref()) {
                Ok(eval) => eval,
                Err(mate) => return Ok(mate),
            };
            best = entry
                .filter(|entry| entry.bounds(eval.corrected) && !entry.score.is_decisive())
                .map_or(eval.corrected, |entry| entry.score);
            if best >= beta {
                if entry.is_none() {
                    self.tt.store(key, self.ply, TtEntry::unsearched(eval.raw, tt_pv));
                }
                return Ok(best.blend(beta, params::stand_pat_blend()));
            }
            alpha = alpha.max(best);
        }

        let mut picker =
            MovePicker::new(entry.and_then(|entry| entry.mv).filter(|&mv| self.board().is_legal(mv)), None);
        picker.skip_see();
        if !in_check {
            picker.skip_quiets();
        }
        let (mut best_move, mut searched) = (None, 0);
        while let Some(mv) = self.pick(simd, &mut picker) {
            if !best.is_loss() {
                let futility = (!in_check).then(|| eval.corrected + params::quiescence_futility());
                if let Some(at_most) = self.prune_capture(mv, futility, alpha, searched, plies) {
                    best = best.max(at_most);
                    continue;
                }
            }
            searched += 1;
            self.make(simd, mv)?;
            let score = -self.quiescence::<S, PV>(simd, -beta, -alpha, plies + 1)?;
            self.unmake(score);
            best = best.max(score);
            // Once one evasion holds, the quiet ones are not worth trying.
            if !best.is_loss() {
                picker.skip_quiets();
            }
            if score > alpha {
                (alpha, best_move) = (score, Some(mv));
                if PV {
                    self.update_pv(mv);
                }
                if score >= beta {
                    break;
                }
            }
        }

        let bound = if best >= beta { Bound::Lower } else { Bound::Upper };
        let entry = TtEntry { mv: best_move, score: best, bound, depth: 0, static_eval: eval.raw, tt_pv };
        self.tt.store(key, self.ply, entry);
        Ok(best)
    }

    /// Move count pruning, futility (delta) pruning and SEE pruning. For a move that is pruned, returns the most that
    /// it could have scored. `futility` is the static evaluation plus a margin, and None in check.
    #[inline(always)]
    fn prune_capture(
        &self,
        mv: Move,
        futility: Option<Score>,
        alpha: Score,
        searched: i32,
        plies: u32,
    ) -> Option<Score> {
        let board = self.board();
        let is_recapture = self.stack(-1).mv.is_some_and(|last| last.to() == mv.to());
        if let Some(futility) = futility.filter(|_| !is_recapture) {
            if plies >= RECAPTURES_ONLY_FROM {
                return Some(-Score::INFINITE);
            }
            if !board.gives_check(mv) {
                if searched >= params::quiescence_moves() {
                    return Some(-Score::INFINITE);
                }
                let at_most = futility + board.gain(mv).0;
                if at_most <= alpha {
                    return Some(Score::estimate(at_most.points()));
                }
                if futility <= alpha && !board.see_ge(mv, Material(1)) {
                    return Some(Score::estimate(futility.points()));
                }
            }
        }
        (!board.see_ge(mv, Material(-params::quiescence_see()))).then_some(-Score::INFINITE)
    }
}
