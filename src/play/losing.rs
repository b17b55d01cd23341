//! How to lose: with natural moves, a presentable last position, and a resignation at the right time.

use crate::eval::Score;
use crate::mate::mate_in_three;
use crate::policy::{Category, MoveFeatures, PositionFeatures, SeeClass, Softmax};
use crate::search::Rules;
use crate::shogi::{Bitboard, Board, EnteringKingRule, Move, Position};

/// From this standing down, a game is lost unless the opponent blunders.
pub const LOST: Score = Score::from_bits(-2000);
/// With this few plies to go before a draw, anything may happen.
const NEAR_THE_LIMIT: u32 = 60;
const NATURAL_MOVES: usize = 8;
/// A move that is less likely than this is not an attack that a master would make for form's sake.
const LEAST_LIKELY_ATTACK: f64 = 0.05;

/// A check that wins nothing and gives something, or a piece given away.
pub fn is_spiteful(act: &MoveFeatures) -> bool {
    act.see.is_sacrifice() || (act.checks && act.see < SeeClass::Even)
}

/// Whether `mv` would be a check that wins nothing, straight after another.
fn prolongs_checks(position: &Position, act: &MoveFeatures) -> bool {
    act.checks
        && act.see <= SeeClass::Even
        && position.earlier(1).is_some_and(|(before, _)| before.in_check())
}

pub fn is_natural(position: &Position, act: &MoveFeatures) -> bool {
    !is_spiteful(act) && !prolongs_checks(position, act)
}

/// The likeliest of the natural moves.
pub fn natural_moves(position: &Position, policy: &Softmax) -> Vec<Move> {
    let ranked = policy.ranked(&PositionFeatures::of(position)).into_iter().map(|(act, _)| act);
    ranked.filter(|act| is_natural(position, act)).map(|act| act.mv).take(NATURAL_MOVES).collect()
}

/// Whether the side that has just moved would mate if it moved again.
fn is_threatened(board: &Board) -> bool {
    !board.in_check() && {
        let mut passed = Position::new(board.clone());
        passed.pass();
        mate_in_three(passed.board()).is_some()
    }
}

fn is_attack(scene: &PositionFeatures, act: &MoveFeatures) -> bool {
    let categories = scene.categories(act);
    [Category::DropsByEnemyKing, Category::NearsEnemyKing, Category::CaptureByKing]
        .into_iter()
        .any(|category| categories.has(category))
}

/// The moves that would leave a presentable final position (形づくり): mate threats, or failing those a natural
/// attack. There are none if the mover is being checked, or has made such a move already.
pub fn katachizukuri_moves(position: &Position, policy: &Softmax) -> Vec<Move> {
    let has_made_one = position.earlier(2).is_some_and(|(before, mv)| {
        let earlier = Position::new(before.clone());
        let scene = PositionFeatures::of(&earlier);
        is_attack(&scene, &scene.of_move(mv)) || is_threatened(&before.after(mv))
    });
    if position.board().in_check() || has_made_one {
        return Vec::new();
    }
    let scene = PositionFeatures::of(position);
    let mut ranked = policy.ranked(&scene);
    ranked.retain(|(act, _)| !act.checks && !is_spiteful(act));
    let among = |count: usize, fits: &dyn Fn(&MoveFeatures, f64) -> bool| -> Vec<Move> {
        ranked.iter().take(count).filter(|(act, chance)| fits(act, *chance)).map(|(act, _)| act.mv).collect()
    };
    let threats = among(2 * NATURAL_MOVES, &|act, _| is_threatened(&position.board().after(act.mv)));
    if threats.is_empty() {
        among(NATURAL_MOVES, &|act, chance| chance >= LEAST_LIKELY_ATTACK && is_attack(&scene, act))
    } else {
        threats
    }
}

/// Whether the rules offer a way out that the score may not show: a declaration, a repetition or the move limit.
pub fn has_a_way_out(position: &Position, rules: Rules, score: Score) -> bool {
    let (board, us) = (position.board(), position.board().side_to_move());
    let has_entered = rules.entering_king != EnteringKingRule::None
        && board.king(us).is_some_and(|king| Bitboard::promotion_zone(us).contains(king));
    let plies_left = rules.last_move_number.and_then(|last| last.checked_sub(board.move_number()));
    plies_left.is_some_and(|plies| plies < NEAR_THE_LIMIT)
        || (has_entered && !score.is_loss())
        || board.legal_moves().into_iter().any(|mv| position.has_been(&board.after(mv)))
}
