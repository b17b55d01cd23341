//! How to lose: with natural moves, a presentable last position, and a resignation at the right time.

use crate::eval::Score;
use crate::mate::mate_in_three;
use crate::policy::{Category, MoveFeatures, PositionFeatures, SeeClass, Softmax};
use crate::search::Rules;
use crate::shogi::{Bitboard, Board, EnteringKingRule, Move, Position};

/// At this adjusted score or below, a game is lost unless the opponent blunders.
pub const LOST: Score = Score::from_bits(-2000);
/// With this few plies to go before a draw, anything may happen.
const NEAR_THE_LIMIT: u32 = 60;
pub const NATURAL_MOVES: usize = 8;
/// A move that is less likely than this is not an attack that a master would make for form's sake.
const LEAST_LIKELY_ATTACK: f64 = 0.05;

/// Whether a move is a spite check, which loses material, or gives a piece away.
pub fn is_spiteful(candidate: &MoveFeatures) -> bool {
    candidate.see.is_sacrifice() || (candidate.checks && candidate.see < SeeClass::Even)
}

/// Whether a move is a check that wins nothing, straight after another check.
fn prolongs_checks(position: &Position, candidate: &MoveFeatures) -> bool {
    candidate.checks
        && candidate.see <= SeeClass::Even
        && position.earlier(1).is_some_and(|(before, _)| before.in_check())
}

pub fn is_natural(position: &Position, candidate: &MoveFeatures) -> bool {
    !is_spiteful(candidate) && !prolongs_checks(position, candidate)
}

/// The likeliest of the natural moves.
pub fn natural_moves(position: &Position, policy: &Softmax) -> Vec<Move> {
    let ranked = policy.ranked(&PositionFeatures::of(position)).into_iter().map(|(candidate, _)| candidate);
    ranked
        .filter(|candidate| is_natural(position, candidate))
        .map(|candidate| candidate.mv)
        .take(NATURAL_MOVES)
        .collect()
}

/// Whether the side that has just moved would mate in three plies if it moved again.
fn threatens_short_mate(board: &Board) -> bool {
    board.passed().is_some_and(|passed| mate_in_three(&passed).is_some())
}

fn is_attack(features: &PositionFeatures, candidate: &MoveFeatures) -> bool {
    let categories = features.categories(candidate);
    [Category::DropsByEnemyKing, Category::NearsEnemyKing, Category::CaptureByKing]
        .into_iter()
        .any(|category| categories.has(category))
}

/// The moves that would leave a presentable final position (形づくり): mate threats, or failing those a natural
/// attack. There are none if the mover is being checked, or has made such a move already.
pub fn katachizukuri_moves(position: &Position, policy: &Softmax) -> Vec<Move> {
    let has_made_one = position.earlier(2).is_some_and(|(before, mv)| {
        let earlier = Position::new(before.clone());
        let features = PositionFeatures::of(&earlier);
        is_attack(&features, &features.of_move(mv)) || threatens_short_mate(&before.after(mv))
    });
    if position.board().in_check() || has_made_one {
        return Vec::new();
    }
    let features = PositionFeatures::of(position);
    let mut ranked = policy.ranked(&features);
    ranked.retain(|(candidate, _)| !candidate.checks && !is_spiteful(candidate));
    let among = |count: usize, fits: &dyn Fn(&MoveFeatures, f64) -> bool| -> Vec<Move> {
        ranked
            .iter()
            .take(count)
            .filter(|(candidate, probability)| fits(candidate, *probability))
            .map(|(candidate, _)| candidate.mv)
            .collect()
    };
    let threats =
        among(2 * NATURAL_MOVES, &|candidate, _| threatens_short_mate(&position.board().after(candidate.mv)));
    if threats.is_empty() {
        among(NATURAL_MOVES, &|candidate, probability| {
            probability >= LEAST_LIKELY_ATTACK && is_attack(&features, candidate)
        })
    } else {
        threats
    }
}

/// Whether the rules offer a way out that the score may not show: a declaration, a repetition or the move limit.
pub fn has_a_way_out(position: &Position, rules: Rules, score: Score) -> bool {
    let (board, us) = (position.board(), position.board().side_to_move());
    let has_entered = rules.entering_king != EnteringKingRule::None
        && board.king(us).is_some_and(|king| Bitboard::promotion_zone(us).contains(king));
    rules.plies_left(board).is_some_and(|plies| plies < NEAR_THE_LIMIT)
        || (has_entered && !score.is_loss())
        || board.legal_moves().into_iter().any(|mv| position.has_occurred(&board.after(mv)))
}
