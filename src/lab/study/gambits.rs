//! What gambits gain: in games that are played out, and on the move itself.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::duel::{self, EngineSetup};
use crate::difficulty::{Counters, final_score};
use crate::eval::Score;
use crate::lab::game::PlayerAction;
use crate::lab::judge::{JudgeSetup, score_of};
use crate::lab::markdown::{percent, table};
use crate::lab::player::Player;
use crate::lab::usi_client::Program;
use crate::platform::ProgressSink;
use crate::play::{Decision, Engine, Event, GambitParts, Reason, Resign, Settings, Turn};
use crate::policy::Rating;
use crate::search::{Control, Effort, Limits, Rules};
use crate::shogi::{Move, Position};

/// How often the opponent is asked for its reply to each move.
const REPLIES: u32 = 8;

/// What the gambits go by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Arm {
    /// No gambits
    Off,
    /// The bonus, the opponent model and both counters
    All,
    /// The bonus alone
    Bonus,
    /// The bonus and the opponent model, with no comparison of the moves that are nearly as good
    Steering,
    /// That comparison alone
    Counters,
    /// The leaf counter, but no window counts
    Leaves,
    /// The window counts, but no leaf counter
    Window,
    /// Only the likely replies
    Replies,
}

pub struct GambitStudy<'a> {
    /// The side to move in each is the engine's.
    pub positions: &'a [Position],
    /// Gains are over the first.
    pub arms: &'a [Arm],
    pub nodes: u64,
    /// None for the plain search.
    pub opponent: Option<&'a Program>,
    pub opponent_nodes: u64,
    /// What the engine is told of its opponent.
    pub opponent_rating: Option<Rating>,
}

/// A move, and the win rates that the judge gives it against the best reply and against the opponent's.
#[derive(Clone, Copy)]
struct JudgedMove {
    mv: Move,
    /// Whether the engine announced it as a gambit. Other moves differ between arms only by chance.
    is_gambit: bool,
    in_theory: f64,
    in_practice: f64,
}

/// What a thread keeps from position to position.
struct Participants {
    engine: Engine,
    opponent: Box<dyn Player>,
    judge: Box<dyn Player>,
}

/// The win rate of the side to move, by a judge that remembers nothing.
fn win_rate(judge: &mut dyn Player, nodes: u64, position: &Position) -> Result<f64> {
    judge.new_game()?;
    let score: Score = match final_score(position, Rules::default()) {
        Some(score) => score,
        None => score_of(judge.choose(position, Effort::Nodes(nodes))?).context("the judge gave no score")?,
    };
    Ok(score.win_rate())
}

fn gains<T>(own: &[T], first: &[T], value: impl Fn(&T) -> f64) -> String {
    percent(&own.iter().zip(first).map(|(own, first)| value(own) - value(first)).collect::<Vec<_>>())
}

impl GambitStudy<'_> {
    fn player(&self, arm: Arm) -> EngineSetup {
        let plain = EngineSetup::plain(Limits::nodes(self.nodes));
        let all = GambitParts::ALL;
        let gambit_parts = match arm {
            Arm::Off | Arm::All => all,
            Arm::Bonus => GambitParts { opponent_model: false, comparison: false, ..all },
            Arm::Steering => GambitParts { comparison: false, ..all },
            Arm::Counters => GambitParts { bonus: false, opponent_model: false, ..all },
            Arm::Leaves => GambitParts { counters: Counters::Leaves, ..all },
            Arm::Window => GambitParts { counters: Counters::Window, ..all },
            Arm::Replies => GambitParts { counters: Counters::Neither, ..all },
        };
        let (gambit, opponent_rating) = (arm != Arm::Off, self.opponent_rating);
        // The usual table is too small for the searches that gambits need.
        let hash_megabytes = ((self.nodes >> 15).min(256) as usize).max(plain.settings.hash_megabytes);
        let settings = Settings { hash_megabytes, gambit, opponent_rating, gambit_parts, ..plain.settings };
        EngineSetup { settings, ..plain }
    }

    /// Each arm's score in games that are played out from the positions. Where it would resign, it is made to play on.
    pub fn games(&self, practical_model: Option<&Path>, progress: &dyn ProgressSink) -> Result<String> {
        let opponent = EngineSetup::plain(Limits::nodes(self.opponent_nodes));
        let play = |&arm: &Arm| {
            let mut player = self.player(arm);
            (player.settings.resign, player.settings.practical_model) =
                (Resign::Cautious, practical_model.map(Path::to_owned));
            duel::each(self.positions, progress, |duel, position, seed| {
                self.opponent.map(|program| duel.set_opponent(program)).transpose()?;
                let played = duel.play(position.clone(), [&player, &opponent], seed)?;
                Ok((played.points(position.board().side_to_move()), duel.resignation.is_some()))
            })
        };
        let games: Vec<Vec<(f64, bool)>> = self.arms.iter().map(play).collect::<Result<_>>()?;
        let row = |(arm, own): (&Arm, &Vec<(f64, bool)>)| {
            let points: Vec<f64> = own.iter().map(|game| game.0).collect();
            let resigned = own.iter().filter(|game| game.1);
            let saved =
                format!("{} of {}", resigned.clone().filter(|game| game.0 > 0.0).count(), resigned.count());
            vec![
                format!("{arm:?}"),
                own.len().to_string(),
                percent(&points),
                gains(own, &games[0], |game| game.0),
                saved,
            ]
        };
        let heading = ["Gambits", "Games", "Score, %", "Gain", "Saved after it would have resigned"];
        Ok(table(heading, self.arms.iter().zip(&games).map(row)))
    }

    fn players(&self, judge: &JudgeSetup) -> Result<Participants> {
        let opponent = JudgeSetup { program: self.opponent.cloned(), nodes: self.opponent_nodes }.player()?;
        Ok(Participants { engine: Engine::default(), opponent, judge: judge.player()? })
    }

    fn judge(
        &self,
        players: &mut Participants,
        nodes: u64,
        position: &Position,
        chosen: JudgedMove,
    ) -> Result<JudgedMove> {
        let position = position.after(chosen.mv);
        let in_theory = 1.0 - win_rate(&mut *players.judge, nodes, &position)?;
        if final_score(&position, Rules::default()).is_some() {
            return Ok(JudgedMove { in_theory, in_practice: in_theory, ..chosen });
        }
        let (mut known, mut sum) = (HashMap::new(), 0.0);
        for nth in 1..=REPLIES {
            players.opponent.new_seeded_game(nth)?;
            sum += match players.opponent.choose(&position, Effort::Nodes(self.opponent_nodes))? {
                PlayerAction::Play(reply, _) => {
                    let judged = || win_rate(&mut *players.judge, nodes, &position.after(reply));
                    let rate = known.get(&reply).copied().map_or_else(judged, Ok)?;
                    *known.entry(reply).or_insert(rate)
                }
                action => f64::from(action == PlayerAction::Lose),
            };
        }
        Ok(JudgedMove { in_theory, in_practice: sum / f64::from(REPLIES), ..chosen })
    }

    /// Each arm's move. Where all agree there is no gain to judge, and the win rates are left at 0.
    fn moves_in(
        &self,
        players: &mut Participants,
        judge_nodes: u64,
        position: &Position,
    ) -> Result<Vec<JudgedMove>> {
        let choose = |&arm: &Arm| {
            let EngineSetup { settings, limits } = self.player(arm);
            players.engine.prepare(&settings);
            let (turn, mut is_gambit) = (Turn::new(position.clone(), limits), false);
            let mut listen = |event: Event| {
                is_gambit |= matches!(event, Event::Choice { reason: Reason::Gambit(_), .. });
            };
            match players.engine.think(&turn, &settings, &Control::default(), &mut listen) {
                Decision::Play(report) => Ok(JudgedMove {
                    mv: report.lines[0].moves[0],
                    is_gambit,
                    in_theory: 0.0,
                    in_practice: 0.0,
                }),
                _ => Err(anyhow::anyhow!("the game is over in {}", position.board())),
            }
        };
        let moves: Vec<JudgedMove> = self.arms.iter().map(choose).collect::<Result<_>>()?;
        let mut judged: Vec<JudgedMove> = Vec::new();
        for &chosen in &moves {
            judged.push(match judged.iter().find(|known| known.mv == chosen.mv) {
                Some(&known) => JudgedMove { is_gambit: chosen.is_gambit, ..known },
                None if moves.iter().all(|other| other.mv == chosen.mv) => chosen,
                None => self.judge(players, judge_nodes, position, chosen)?,
            });
        }
        Ok(judged)
    }

    /// What each arm's first move gains, against the opponent's replies and against the best reply.
    pub fn first_moves(&self, judge: &JudgeSetup, progress: &dyn ProgressSink) -> Result<String> {
        progress.begin(self.positions.len(), "positions");
        let of_position = |players: &mut Result<Participants>, position| {
            let players = players.as_mut().map_err(|cause| anyhow::anyhow!("{cause:#}"))?;
            self.moves_in(players, judge.nodes, position).inspect(|_| progress.advance())
        };
        let rows: Vec<_> =
            self.positions.par_iter().map_init(|| self.players(judge), of_position).collect::<Result<_>>()?;
        let row = |(nth, arm): (usize, &Arm), only_gambits: bool| {
            let pairs = rows.iter().map(|moves| (moves[nth], moves[0]));
            let (own, first): (Vec<_>, Vec<_>) =
                pairs.filter(|(own, _)| own.is_gambit || !only_gambits).unzip();
            let changed = own.iter().zip(&first).filter(|(own, first)| own.mv != first.mv).count();
            let [in_practice, in_theory] = [
                gains(&own, &first, |judged| judged.in_practice),
                gains(&own, &first, |judged| judged.in_theory),
            ];
            let name = format!("{arm:?}{}", if only_gambits { ", where it announced one" } else { "" });
            let cells = vec![name, own.len().to_string(), changed.to_string(), in_practice, in_theory];
            (!own.is_empty()).then_some(cells)
        };
        let headings = ["Gambits", "Positions", "Moves changed", "Gain, %", "Against the best reply"];
        Ok(table(
            headings,
            self.arms.iter().enumerate().flat_map(|arm| [row(arm, false), row(arm, true)]).flatten(),
        ))
    }
}
