//! Playing one game, and keeping its positions.

use anyhow::Result;

use super::plan::SelfplayPlan;
use crate::lab::game::{PlayerAction, play_game};
use crate::lab::player::Player;
use crate::lab::positions::packed::{Outcome, ScoredPosition};
use crate::shogi::Position;

/// A game is drawn after this many plies beyond its opening.
const LONGEST: u32 = 256;
/// A lead ends no game before this many plies, or the large handicaps would give no positions.
const SHORTEST: usize = 12;

/// What one game adds to the file.
pub struct GameRecords {
    /// As `PackedSfenValue`s.
    pub bytes: Vec<u8>,
    /// The positions that are left out because their move came with no exact score.
    pub dropped: u64,
}

pub fn play(position: Position, player: &mut dyn Player, plan: &SelfplayPlan) -> Result<GameRecords> {
    player.new_game()?;
    let last_move_number = position.board().move_number().saturating_add(LONGEST - 1);
    let (mut scored, mut dropped) = (Vec::new(), 0);
    let game = play_game(position, last_move_number, |position| {
        let action = player.choose(position, plan.effort)?;
        dropped += u64::from(matches!(action, PlayerAction::Play(_, None)));
        let PlayerAction::Play(mv, Some(score)) = action else { return Ok(action) };
        if !score.is_decisive() {
            scored.push((position.board().clone(), mv, score));
        }
        let is_over =
            score.is_decisive() || (score.points().abs() >= plan.winning_lead && scored.len() >= SHORTEST);
        let adjudication = if score.points() > 0 { PlayerAction::Win } else { PlayerAction::Lose };
        Ok(if is_over { adjudication } else { action })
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
