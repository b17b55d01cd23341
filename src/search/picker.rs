//! Handing out a position's moves, likeliest first, and generating no more of them than are asked for.

use arrayvec::ArrayVec;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::history::{Context, History, QuietHistory, QuietKey};
use super::params;
use crate::policy::{Logit, Scene, Softmax};
use crate::shogi::{
    Bitboard, Board, MAX_MOVES, Material, Move, MoveSink, Origin, Piece, PieceKind, Position, Promotions,
    Square, Stage, geometry,
};

/// A move below its rank, in one number, so that finding the best is a vectorised maximum.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked(i32);

impl Ranked {
    #[inline(always)]
    fn new(mv: Move, rank: i32) -> Self {
        Self((rank / 4).clamp(-32_767, 32_767) << 16 | i32::from(mv.bits()))
    }

    #[inline(always)]
    fn rank(self) -> i32 {
        4 * (self.0 >> 16)
    }

    #[inline(always)]
    fn mv(self) -> Option<Move> {
        Move::from_bits(self.0 as u16)
    }
}

type RankedMoves = ArrayVec<Ranked, MAX_MOVES>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    TableMove,
    GenerateCaptures,
    GoodCaptures,
    Killer,
    GenerateQuiets,
    Quiets,
    BadCaptures,
    GenerateEvasions,
    Evasions,
    Done,
}

/// What the picker reads. It is lent for each move, because the search changes it in between.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub position: &'a Position,
    pub history: &'a History,
    pub context: Context,
    pub promotions: Promotions,
}

pub(super) struct Picker<'m> {
    step: Step,
    table_move: Option<Move>,
    killer: Option<Move>,
    /// Whether to hand out captures alone, unless in check, and leave judging them to the caller.
    captures_only: bool,
    skip_quiets: bool,
    moves: RankedMoves,
    /// The first `bad` of `moves` are captures that lose material, and the first `retried` of those are spent.
    bad: usize,
    retried: usize,
    guide: Option<&'m Softmax>,
    /// What the guide has said of each quiet move, and of the likeliest.
    logits: Vec<(Move, Logit)>,
    likeliest: Logit,
}

impl<'m> Picker<'m> {
    /// For every move. `table_move` must be legal.
    #[inline(always)]
    pub fn new(table_move: Option<Move>, killer: Option<Move>) -> Self {
        let (step, moves) = (Step::TableMove, ArrayVec::new());
        Self {
            step,
            table_move,
            killer,
            captures_only: false,
            skip_quiets: false,
            moves,
            bad: 0,
            retried: 0,
            guide: None,
            logits: Vec::new(),
            likeliest: Logit::default(),
        }
    }

    /// Orders the quiet moves by a move model as well as by history.
    #[inline(always)]
    pub fn follow(&mut self, guide: &'m Softmax) {
        self.guide = Some(guide);
    }

    /// How much less likely a move is than the likeliest quiet one, if the guide has been asked.
    #[inline(always)]
    pub fn surprise(&self, mv: Move) -> Option<i32> {
        self.logits.iter().find(|(known, _)| *known == mv).map(|(_, logit)| logit.below(self.likeliest))
    }

    #[inline(never)]
    fn consult(&mut self, guide: &Softmax, position: &Position) {
        let (scene, quiets) = (Scene::of(position), &mut self.moves[self.bad..]);
        let moves = quiets.iter().filter_map(|ranked| ranked.mv());
        self.logits.reserve(quiets.len());
        self.logits.extend(moves.map(|mv| (mv, guide.logit(&scene, &scene.act(mv)))));
        self.likeliest = self.logits.iter().map(|&(_, logit)| logit).max().unwrap_or_default();
        for (ranked, &(mv, logit)) in quiets.iter_mut().zip(&self.logits) {
            *ranked = Ranked::new(
                mv,
                ranked.rank() - logit.below(self.likeliest) * params::guide_order() / Logit::ONE,
            );
        }
    }

    /// Leaves out all but captures and answers to check.
    #[inline(always)]
    pub fn captures_only(&mut self) {
        self.captures_only = true;
    }

    #[inline(always)]
    pub fn skip_quiets(&mut self) {
        self.skip_quiets = true;
    }

    #[simd]
    pub fn next<S: Simd>(&mut self, _: S, around: &Surroundings) -> Option<Move> {
        let board = around.position.board();
        loop {
            match self.step {
                Step::TableMove => {
                    self.step =
                        if board.in_check() { Step::GenerateEvasions } else { Step::GenerateCaptures };
                    if self
                        .table_move
                        .is_some_and(|mv| !self.captures_only || board.in_check() || board.is_capture(mv))
                    {
                        return self.table_move;
                    }
                }
                Step::GenerateCaptures | Step::GenerateEvasions => {
                    let evading = self.step == Step::GenerateEvasions;
                    self.generate_captures(around, if evading { 100_000 } else { 0 });
                    self.step = if evading { Step::GenerateQuiets } else { Step::GoodCaptures };
                }
                Step::GoodCaptures => match self.take_best() {
                    Some(best) if self.captures_only || board.exchange_wins(best.mv()?, Material(-100)) => {
                        return best.mv();
                    }
                    Some(best) => self.put_aside(best),
                    None => self.step = if self.captures_only { Step::Done } else { Step::Killer },
                },
                Step::Killer => {
                    self.step = Step::GenerateQuiets;
                    let is_new_quiet = |&mv: &Move| Some(mv) != self.table_move && !board.is_capture(mv);
                    self.killer =
                        self.killer.filter(|mv| !self.skip_quiets && is_new_quiet(mv) && board.is_legal(*mv));
                    if self.killer.is_some() {
                        return self.killer;
                    }
                }
                Step::GenerateQuiets if self.skip_quiets => self.step = Step::Quiets,
                Step::GenerateQuiets => {
                    board.generate(
                        Stage::Quiets,
                        around.promotions,
                        &mut QuietRanker::new(around, &mut self.moves),
                    );
                    self.step = if board.in_check() { Step::Evasions } else { Step::Quiets };
                    if let Some(guide) = self.guide.filter(|_| !board.in_check()) {
                        self.consult(guide, around.position);
                    }
                }
                Step::Quiets if self.skip_quiets => self.step = Step::BadCaptures,
                Step::Quiets => match self.take_best() {
                    Some(best) if best.mv() == self.killer => {}
                    Some(best) => return best.mv(),
                    None => self.step = Step::BadCaptures,
                },
                Step::BadCaptures => {
                    let next = self.moves[..self.bad].get(self.retried)?;
                    self.retried += 1;
                    return next.mv();
                }
                Step::Evasions => return self.take_best()?.mv(),
                Step::Done => return None,
            }
        }
    }

    /// Dearest victim first, then by history, then cheapest attacker.
    #[inline(always)]
    fn generate_captures(&mut self, around: &Surroundings, head_start: i32) {
        let (board, Surroundings { history, promotions, .. }) = (around.position.board(), *around);
        board.generate(Stage::Captures, promotions, &mut |mv| self.moves.push(Ranked::new(mv, 0)));
        for ranked in &mut self.moves {
            if let Some(mv) = ranked.mv()
                && let Some(victim) = board.captured(mv)
            {
                let risk = Material::of_capture(board.moving_piece(mv).kind()).0.min(2500);
                *ranked = Ranked::new(
                    mv,
                    head_start + 8 * board.gain(mv).0 + history.rate_capture(board, mv, victim) / 2
                        - risk / 2,
                );
            }
        }
    }

    /// Removes the best move that is left, passing over the table's.
    #[inline(always)]
    fn take_best(&mut self) -> Option<Ranked> {
        loop {
            let waiting = &self.moves[self.bad..];
            let best = Ranked(waiting.iter().fold(i32::MIN, |best, ranked| best.max(ranked.0)));
            // Eight at a time, which compiles to one comparison.
            #[expect(clippy::needless_bitwise_bool, reason = "a branch would keep it from being vectorised")]
            let has_best =
                |eight: &[Ranked; 8]| eight.iter().fold(false, |found, &ranked| found | (ranked == best));
            let passed = 8 * waiting.as_chunks().0.iter().take_while(|eight| !has_best(eight)).count();
            let index = passed + waiting[passed..].iter().position(|&ranked| ranked == best)?;
            self.moves.swap_remove(self.bad + index);
            if best.mv() != self.table_move {
                return Some(best);
            }
        }
    }

    #[inline(always)]
    fn put_aside(&mut self, capture: Ranked) {
        self.moves.push(capture);
        let last = self.moves.len() - 1;
        self.moves.swap(self.bad, last);
        self.bad += 1;
    }
}

/// Ranks quiet moves as they are generated, working out once for each piece what its moves share.
struct QuietRanker<'a> {
    board: &'a Board,
    history: QuietHistory<'a>,
    moves: &'a mut RankedMoves,
}

impl<'a> QuietRanker<'a> {
    #[inline(always)]
    fn new(around: &Surroundings<'a>, moves: &'a mut RankedMoves) -> Self {
        Self { board: around.position.board(), history: around.history.quiets(around.context), moves }
    }

    #[inline(always)]
    fn rank_all(&mut self, origin: Origin, landing: Piece, targets: Bitboard, promote: bool) {
        let (board, us) = (self.board, self.board.side_to_move());
        // A piece on the board is one of the attackers of the square that it goes to.
        let supported = match origin {
            Origin::Board(_) => board.attack_counts(us).at_least_two(),
            Origin::Hand(_) => board.attacked_by(us),
        };
        let hanging = board.attacked_by(!us) - supported;
        let checks = match board.king(!us) {
            Some(king) => {
                geometry::attacks(Piece::new(!us, landing.kind()), king, board.occupied()) - hanging
            }
            None => Bitboard::EMPTY,
        };
        let hanging_penalty = if landing.kind() == PieceKind::Pawn { 0 } else { params::order_hanging() };
        // Most moves are drops on squares that are nothing special, and those get a loop with no tests in it.
        let mut plain = Bitboard::EMPTY;
        if let Origin::Hand(kind) = origin {
            plain = targets - board.attacked_by(!us) - checks;
            for to in plain {
                let rank = self.history.rate(QuietKey::new(board, origin, landing, to, false));
                self.moves.push(Ranked::new(Move::drop(kind, to), rank));
            }
        }
        for to in targets - plain {
            let rank = self.history.rate(QuietKey::new(
                board,
                origin,
                landing,
                to,
                board.attacked_by(!us).contains(to),
            )) + params::order_promotion() * i32::from(promote)
                + params::order_check() * i32::from(checks.contains(to))
                - hanging_penalty * i32::from(hanging.contains(to));
            let mv = match origin {
                Origin::Board(from) => Move::new(from, to, promote),
                Origin::Hand(kind) => Move::drop(kind, to),
            };
            self.moves.push(Ranked::new(mv, rank));
        }
    }
}

impl MoveSink for QuietRanker<'_> {
    #[inline(always)]
    fn push(&mut self, mv: Move) {
        let rank = self.history.rate(QuietKey::of(self.board, mv));
        self.moves.push(Ranked::new(mv, rank + params::order_promotion() * i32::from(mv.is_promotion())));
    }

    #[inline(always)]
    fn push_moves(&mut self, from: Square, targets: Bitboard, promote: bool) {
        if targets.any()
            && let Some(piece) = self.board.piece_on(from)
        {
            self.rank_all(
                Origin::Board(from),
                if promote { piece.promote() } else { piece },
                targets,
                promote,
            );
        }
    }

    #[inline(always)]
    fn push_drops(&mut self, kind: PieceKind, targets: Bitboard) {
        self.rank_all(Origin::Hand(kind), Piece::new(self.board.side_to_move(), kind), targets, false);
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::super::history::Arrival;
    use super::*;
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
                history: &history,
                context: [Arrival::NONE; 3],
                promotions: Promotions::Every,
            };
            let mut picker = Picker::new(table_move, killer);
            if index % 3 == 0 {
                picker.follow(&crate::policy::MoveModel::embedded().softmax);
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
