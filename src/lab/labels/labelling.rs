//! Labelling the moves of games.

use std::collections::HashSet;
use std::path::Path;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Context, Result};
use rand::RngExt;

use super::file::{LabelledGame, LabelledMove};
use crate::difficulty::{Analyzer, ErrorEvidence, Momentum};
use crate::eval::{EvalModel, Score};
use crate::lab::game_lines::GameLineWriter;
use crate::lab::judge::{Judge, JudgeSetup};
use crate::lab::player::Player;
use crate::lab::rated_players::RatedSide;
use crate::lab::sampling::generator;
use crate::lab::workers;
use crate::platform::ProgressSink;
use crate::search::Limits;
use crate::shogi::{ByColor, Position};

/// A move in the first plies, or from a static score this low, seldom loses anything.
const OPENING_PLIES: usize = 10;
const HOPELESS: Score = Score::from_bits(-2500);
/// The share of such moves that are labelled all the same.
const DULL_SHARE: f64 = 0.125;
/// How many of a player's next moves count as later ones.
const LATER_MOVES: usize = 2;

pub struct Labelling {
    /// The nodes of the evidence's main search are drawn from this range, evenly in their logarithm.
    pub nodes: [u64; 2],
    /// The share of positions whose evidence is gathered without the moves that led to them.
    pub bare_share: f64,
    pub judge: JudgeSetup,
}

impl Labelling {
    /// The evidence for each move that is worth a label, by the plies before it.
    fn evidence(&self, analyzer: &mut Analyzer, sides: &[RatedSide]) -> Vec<(usize, ErrorEvidence)> {
        let (mut found, mut seen) = (Vec::new(), ByColor([Vec::new(), Vec::new()]));
        let (mut rng, [least, most]) =
            (generator(sides[0].game.checksum().into(), 0), self.nodes.map(|nodes| nodes as f64));
        sides[0].game.replay(|position, _| {
            let (board, mover) = (position.board(), position.board().side_to_move());
            let Some(rated) = sides.iter().find(|rated| rated.side == mover) else { return };
            let is_dull = position.plies() < OPENING_PLIES
                || analyzer.evaluator.score_and_stability(board).0 <= HOPELESS;
            if is_dull && !rng.random_bool(DULL_SHARE) {
                return;
            }
            let nodes = (least * libm::pow(most / least, rng.random())).round() as u64;
            let bare = rng.random_bool(self.bare_share).then(|| Position::new(board.clone()));
            let shown = bare.as_ref().unwrap_or(position);
            let (report, evidence) =
                ErrorEvidence::with_analysis(analyzer, shown, Limits::nodes(nodes), rated.rating);
            seen[mover].push(report.observation(board));
            let momentum = Momentum::of(&seen[mover], mover).filter(|_| bare.is_none());
            found.extend(evidence.map(|evidence| (position.plies(), ErrorEvidence { momentum, ..evidence })));
        });
        found
    }

    fn label(
        &self,
        analyzer: &mut Analyzer,
        player: &mut dyn Player,
        sides: &[RatedSide],
    ) -> Result<LabelledGame> {
        let (game, mut moves) = (sides[0].game, Vec::<LabelledMove>::new());
        let mut judge = Judge::new(player, self.judge.nodes, game)?;
        for (plies, evidence) in self.evidence(analyzer, sides).into_iter().rev() {
            let Some((judged, loss)) = judge.score_and_loss(plies)? else { continue };
            let is_later =
                |later: &&LabelledMove| (1..=LATER_MOVES).any(|nth| later.plies == plies + 2 * nth);
            let later_loss = moves.iter().filter(is_later).fold(0.0, |sum, later| sum + later.loss);
            let (played, won) = (game.moves[plies], game.winner.map(|winner| winner == game.mover(plies)));
            moves.push(LabelledMove { plies, evidence, played, judged, loss, later_loss, won });
        }
        moves.reverse();
        Ok(LabelledGame { game: game.checksum(), moves })
    }

    /// Labels, on every thread of the pool, those of `games` that `output` does not have yet. Each game is given as its
    /// sides to label. Returns how many moves the file then has.
    pub fn run(&self, games: &[Vec<RatedSide>], output: &Path, progress: &dyn ProgressSink) -> Result<usize> {
        let name = || output.display().to_string();
        let (mut done, moves) = (HashSet::new(), AtomicUsize::new(0));
        let note = |game: LabelledGame| {
            done.insert(game.game);
            moves.fetch_add(game.moves.len(), Relaxed);
        };
        let writer = GameLineWriter::open(output, note).with_context(name)?;
        let left: Vec<_> = games.iter().filter(|sides| done.insert(sides[0].game.checksum())).collect();
        progress.begin(left.len(), "games");
        let set_up = || Ok((Analyzer::new(&EvalModel::embedded(), 1), self.judge.player()?));
        workers::share(0..left.len() as u64, set_up, |(analyzer, player), nth| {
            let game = self.label(analyzer, &mut **player, left[nth as usize])?;
            writer.add(&game).with_context(name)?;
            moves.fetch_add(game.moves.len(), Relaxed);
            progress.advance();
            Ok(())
        })?;
        Ok(moves.into_inner())
    }
}
