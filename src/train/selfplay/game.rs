//! Playing one game, and keeping its positions.

use anyhow::Result;

use super::Plan;
use super::teacher::{Advice, Teacher};
use crate::record::packed::{Outcome, ScoredPosition};
use crate::shogi::{GameResult, Position};

/// A game is drawn after this many plies beyond its opening.
const LONGEST: u32 = 256;
/// A lead ends no game before this many plies, or the large handicaps would give no positions.
const SHORTEST: usize = 12;

/// The game's records, as `PackedSfenValue`s.
pub fn play(mut position: Position, teacher: &mut dyn Teacher, plan: &Plan) -> Result<Vec<u8>> {
    teacher.new_game()?;
    let last_move_number = position.board().move_number().saturating_add(LONGEST - 1);
    let mut scored = Vec::new();
    let result = loop {
        if let Some(result) = position.result(last_move_number) {
            break result;
        }
        let mover = position.board().side_to_move();
        let (mv, score) = match teacher.advise(&position, plan.effort)? {
            Advice::Play(mv, score) => (mv, score),
            Advice::Resign => break GameResult::WonBy(!mover),
            Advice::Declare => break GameResult::WonBy(mover),
        };
        if let Some(score) = score {
            if !score.is_decisive() {
                scored.push((position.board().clone(), mv, score));
            }
            if score.is_decisive() || (score.points().abs() >= plan.winning_lead && scored.len() >= SHORTEST)
            {
                break GameResult::WonBy(if score.points() > 0 { mover } else { !mover });
            }
        }
        position.make(mv);
    };
    let records = scored.into_iter().filter_map(|(board, mv, score)| {
        let outcome = match result {
            GameResult::WonBy(winner) if winner == board.side_to_move() => Outcome::Win,
            GameResult::WonBy(_) => Outcome::Loss,
            GameResult::Drawn => Outcome::Draw,
        };
        ScoredPosition { board, teacher_score: score.to_bits(), best_move: Some(mv), outcome }.pack()
    });
    Ok(records.flatten().collect())
}
