//! Singular extension and multi-cut.

use fearless_simd::Simd;

use super::node::{Node, SearchArgs};
use super::worker::{Aborted, Worker};
use super::{Depth, params};
use crate::eval::Score;
use crate::shogi::Move;

/// What searching a node without its TT move has shown.
pub(super) enum Singularity {
    Extend(Depth),
    /// Multi-cut: another move fails high too, so the node is taken to.
    MultiCut(Score),
}

impl Worker<'_> {
    /// Checks are not extended at all, and other lines only this far: with drops, forcing moves need never run out.
    #[inline(always)]
    pub fn may_extend(&self) -> bool {
        (self.ply as Depth) < 2 * self.root_depth && !self.is_window_search
    }

    /// Extends the TT move if every other falls well short of it, by two or three plies if by far (a double or
    /// triple extension). If others come close where the node should fail high, it is reduced instead (a negative
    /// extension).
    #[inline(always)]
    pub fn singular_extension<S: Simd, const PV: bool>(
        &mut self,
        simd: S,
        node: &Node,
        mv: Move,
    ) -> Result<Singularity, Aborted> {
        let SearchArgs { beta, depth, cut_node, excluded, .. } = node.args;
        let worth_asking = Some(mv) == node.tt_move
            && depth >= params::singular_depth()
            && excluded.is_none()
            && self.may_extend();
        let Some(entry) = node.entry.filter(|entry| {
            worth_asking && entry.is_lower_bound() && entry.depth >= depth - 3 && !entry.score.is_decisive()
        }) else {
            return Ok(Singularity::Extend(0));
        };
        let threshold = entry.score - params::singular_margin() * depth / 16;
        let args = SearchArgs {
            excluded: Some(mv),
            ..SearchArgs::null_window(threshold, (depth - 1) / 2, cut_node)
        };
        let others = self.search::<S, false>(simd, args)?;
        Ok(if others < threshold {
            let is_short_by = |margin: i32| !PV && others < threshold - margin;
            let is_double = is_short_by(params::double_extension_margin());
            let is_triple = is_short_by(params::triple_extension_margin()) && !self.board().is_capture(mv);
            Singularity::Extend(1 + Depth::from(is_double) + Depth::from(is_triple))
        } else if !PV && others >= beta && !others.is_decisive() {
            Singularity::MultiCut(others)
        } else {
            Singularity::Extend(if entry.score >= beta || cut_node { -2 } else { 0 })
        })
    }
}
