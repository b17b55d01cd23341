//! Judging what a game's moves lost, by a deep search of Shobute's or of another engine's.

use std::collections::BTreeMap;
use std::ops::Neg;

use anyhow::Result;

use super::game::PlayerAction;
use super::player::{Player, SearchPlayer};
use super::usi_client::{Program, UsiClient};
use crate::difficulty::MoveLoss;
use crate::eval::{EvalModel, Score};
use crate::lab::player::Effort;
use crate::record::ScoreSheet;

/// Who judges, and with how many nodes for each position.
pub struct JudgeSetup {
    /// None for Shobute's own search.
    pub program: Option<Program>,
    pub nodes: u64,
}

impl JudgeSetup {
    pub fn player(&self) -> Result<Box<dyn Player>> {
        Ok(match &self.program {
            Some(program) => Box::new(UsiClient::start(program)?),
            None => Box::new(SearchPlayer::new(&EvalModel::embedded(), Effort::Nodes(self.nodes))),
        })
    }
}

/// Its player remembers the game's positions, so when it is asked from the end backwards it has hindsight.
pub struct Judge<'a> {
    player: &'a mut dyn Player,
    nodes: u64,
    game: &'a ScoreSheet,
    /// By the plies played.
    verdicts: BTreeMap<usize, PlayerAction>,
}

impl<'a> Judge<'a> {
    pub fn new(player: &'a mut dyn Player, nodes: u64, game: &'a ScoreSheet) -> Result<Self> {
        player.new_game()?;
        Ok(Self { player, nodes, game, verdicts: BTreeMap::new() })
    }

    fn verdict(&mut self, plies: usize) -> Result<PlayerAction> {
        if let Some(&known) = self.verdicts.get(&plies) {
            return Ok(known);
        }
        let position = self.game.position(plies);
        let action = if position.board().is_mated() {
            PlayerAction::Lose
        } else {
            self.player.choose(&position, Effort::Nodes(self.nodes))?
        };
        Ok(*self.verdicts.entry(plies).or_insert(action))
    }

    /// The score before a move, and the win rate that the move gave up. None if the judge gave a move with no score.
    pub fn score_and_loss(&mut self, plies: usize) -> Result<Option<(Score, f64)>> {
        let before = self.verdict(plies)?;
        let is_best = matches!(before, PlayerAction::Play(best, _) if best == self.game.moves[plies]);
        let after =
            if is_best { score_of(before) } else { score_of(self.verdict(plies + 1)?).map(Score::neg) };
        let loss = score_of(before).zip(after).map(|(before, after)| MoveLoss { before, after });
        Ok(loss.map(|loss| (loss.before, loss.without_gain().win_rate())))
    }
}

fn score_of(action: PlayerAction) -> Option<Score> {
    match action {
        PlayerAction::Play(_, score) => score,
        PlayerAction::Lose => Some(Score::mated_in(0)),
        PlayerAction::Win => Some(Score::mate_in(1)),
    }
}
