//! Playing one game, and keeping its positions.

use anyhow::Result;

use super::plan::SelfplayPlan;
use crate::eval::Score;
use crate::lab::game::{PlayerAction, play_game};
use crate::lab::player::Effort;
use crate::lab::player::Player;
use crate::lab::positions::packed::{Outcome, ScoredPosition, is_quiet};
use crate::shogi::Position;

/// A game is drawn after this many plies beyond its opening.
const LONGEST: u32 = 256;
/// A lead ends no game before this many plies, or the large handicaps would give no positions.
const SHORTEST: u32 = 12;

/// What one game adds to the file.
pub struct GameRecords {
    /// As `PackedSfenValue`s.
    pub bytes: Vec<u8>,
    /// The positions that are left out because their move came with no exact score.
    pub dropped: u64,
}

/// The action of a search of one ply, unless the position is due to be scored and is quiet enough to learn from.
fn quick_action(position: &Position, player: &mut dyn Player, is_due: bool) -> Result<Option<PlayerAction>> {
    let action = player.choose(position, Effort::Depth(1))?;
    let can_teach = matches!(action, PlayerAction::Play(mv, _) if is_quiet(position.board(), Some(mv)));
    Ok((!(is_due && can_teach)).then_some(action))
}

/// A repetition's score depends on the moves before, and the search finds a mate in one whatever the evaluator says.
fn is_worth_keeping(score: Score) -> bool {
    score.mate_plies().map_or(!score.is_decisive(), |plies| plies != 1)
}

fn adjudication(score: Score) -> PlayerAction {
    if score.points() > 0 { PlayerAction::Win } else { PlayerAction::Lose }
}

pub fn play(position: Position, player: &mut dyn Player, plan: &SelfplayPlan) -> Result<GameRecords> {
    player.new_game()?;
    let first_move_number = position.board().move_number();
    let (mut scored, mut dropped, mut quick_moves) = (Vec::new(), 0, 0);
    let game = play_game(position, first_move_number.saturating_add(LONGEST - 1), |position| {
        let is_due = quick_moves >= plan.quick_moves;
        if plan.quick_moves > 0
            && let Some(action) = quick_action(position, player, is_due)?
        {
            quick_moves += 1;
            // One ply misjudges too many fights to end a game on a mere lead.
            return Ok(match action {
                PlayerAction::Play(_, Some(score)) if score.is_decisive() => adjudication(score),
                _ => action,
            });
        }
        quick_moves = 0;
        let action = player.choose(position, plan.effort)?;
        dropped += u64::from(matches!(action, PlayerAction::Play(_, None)));
        let PlayerAction::Play(mv, Some(score)) = action else { return Ok(action) };
        if is_worth_keeping(score) {
            scored.push((position.board().clone(), mv, score));
        }
        let is_long_enough = position.board().move_number() - first_move_number + 1 >= SHORTEST;
        let has_winning_lead = is_long_enough && score.points().abs() >= plan.winning_lead;
        Ok(if score.is_decisive() || has_winning_lead { adjudication(score) } else { action })
    })?;
    let records = scored.into_iter().filter_map(|(board, mv, score)| {
        let outcome = match game.winner {
            Some(winner) if winner == board.side_to_move() => Outcome::Win,
            Some(_) => Outcome::Loss,
            None => Outcome::Draw,
        };
        ScoredPosition { board, teacher_score: score.to_bits(), best_move: Some(mv), outcome }.pack()
    });
    Ok(GameRecords { bytes: records.flatten().collect(), dropped })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mates_are_kept_but_not_a_mate_in_one_or_a_repetition() {
        let kept = [Score::estimate(-4000), Score::mate_in(3), Score::mated_in(2)];
        let left_out = [Score::mate_in(1), Score::SUPERIOR, -Score::SUPERIOR];
        assert!(kept.into_iter().all(is_worth_keeping));
        assert!(!left_out.into_iter().any(is_worth_keeping));
    }
}
