//! Whether what a review says is so, by another engine's judgement.

use anyhow::Result;
use rayon::prelude::*;

use crate::difficulty::{ERROR, INACCURACY};
use crate::lab::judge::{Judge, JudgeSetup};
use crate::lab::markdown::table;
use crate::lab::player::Player;
use crate::lab::rated_players::{Cohort, games_of};
use crate::platform::ProgressSink;
use crate::policy::Rating;
use crate::record::{Game, ScoreSheet};
use crate::review::{Grade, Ply, ReasonKind, Review, Reviewer, Roster};
use crate::stats::{Proportion, mean};

/// A move that the review calls an error is one if the judge finds that it loses this much.
const REAL_LOSS: f64 = 0.04;
/// Every move is judged with this share of the nodes, and only those that may be errors with all of them.
const SCREENING_SHARE: u64 = 10;
const PARTS: usize = 5;

/// What the review said of a move, and the win rate that the judge finds it lost.
struct CheckedPly {
    grade: Grade,
    find_rate: f64,
    has_reason: bool,
    loss: f64,
}

fn check(judge: &mut dyn Player, nodes: u64, game: &ScoreSheet, review: &Review) -> Result<Vec<CheckedPly>> {
    let mut quick = Judge::new(judge, nodes / SCREENING_SHARE, game)?;
    let screen = |(plies, ply)| Ok(quick.score_and_loss(plies)?.map(|(_, loss)| (ply, loss)));
    let screened: Vec<_> = review
        .plies
        .iter()
        .enumerate()
        .rev()
        .map(screen)
        .filter_map(Result::transpose)
        .collect::<Result<_>>()?;
    let mut deep = Judge::new(judge, nodes, game)?;
    let settle = |(ply, loss): (&Ply, f64)| {
        let again =
            if ply.grade.is_error() || loss >= ERROR { deep.score_and_loss(ply.number - 1)? } else { None };
        Ok(CheckedPly {
            grade: ply.grade,
            find_rate: ply.find_rate,
            has_reason: ply.reason.as_ref().is_some_and(|reason| reason.kind != ReasonKind::Positional),
            loss: again.map_or(loss, |again| again.1),
        })
    };
    screened.into_iter().map(settle).collect()
}

/// Among the moves that are `chosen`, the share that are `hits`.
fn share(
    games: &[Vec<CheckedPly>],
    chosen: impl Fn(&CheckedPly) -> bool,
    hits: fn(&CheckedPly) -> bool,
) -> Proportion {
    Proportion::of_groups(games.iter().map(|game| {
        let cases = game.iter().filter(|ply| chosen(ply));
        (cases.clone().filter(|ply| hits(ply)).count() as u64, cases.count() as u64)
    }))
}

fn tables(games: &[Vec<CheckedPly>]) -> String {
    let is_blunder = |ply: &CheckedPly| ply.loss >= Grade::BLUNDER;
    let claims = [
        (
            "Errors that lose 4 points or more",
            share(games, |ply| ply.grade.is_error(), |ply| ply.loss >= REAL_LOSS),
        ),
        (
            "Errors with a reason other than positional",
            share(games, |ply| ply.grade.is_error(), |ply| ply.has_reason),
        ),
        ("The judge's blunders that are called errors", share(games, is_blunder, |ply| ply.grade.is_error())),
        (
            "The judge's errors that are called errors",
            share(games, |ply| ply.loss >= ERROR, |ply| ply.grade.is_error()),
        ),
        (
            "Inaccuracies that lose 2 points or more",
            share(games, |ply| ply.grade == Grade::Inaccuracy, |ply| ply.loss >= REAL_LOSS / 2.0),
        ),
    ];
    let claims =
        claims.map(|(name, share)| vec![name.to_owned(), share.cases.to_string(), share.to_string()]);
    let row = |part: usize| {
        let is_in = |ply: &CheckedPly| ((ply.find_rate * PARTS as f64) as usize).min(PARTS - 1) == part;
        let rates: Vec<f64> =
            games.iter().flatten().filter(|ply| is_in(ply)).map(|ply| ply.find_rate).collect();
        let (rate, found) = (100.0 * mean(&rates)?, share(games, is_in, |ply| ply.loss < INACCURACY));
        Some(vec![(part + 1).to_string(), rates.len().to_string(), format!("{rate:.1}%"), found.to_string()])
    };
    let rates = table(["Fifth", "Moves", "Mean find rate", "Found a good move"], (0..PARTS).filter_map(row));
    format!("{}\n{rates}\nThere were {} games.\n", table(["Moves", "Number", "Share"], claims), games.len())
}

/// Reviews `wanted` games that no model has learned from, and has `judge` check the grades and the find rates.
pub fn reviews(
    games: &[Game],
    wanted: usize,
    reviewer: &Reviewer,
    judge: &JudgeSetup,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Result<String> {
    let sheets: Vec<ScoreSheet> = games.iter().map(ScoreSheet::from).collect();
    let mut chosen = games_of(Cohort::HeldOut, &sheets, Some(Rating(0.0)), 1, seed);
    chosen.truncate(wanted);
    progress.begin(2 * chosen.len(), "reviews and checks");
    let mut roster = Roster::new(reviewer.models.rating.clone(), None);
    let game_of = |sheet| sheets.element_offset(sheet).map(|nth| (sheet, &games[nth]));
    let reviewed: Vec<_> = (chosen.iter().filter_map(|sides| game_of(sides[0].game)))
        .map(|(sheet, game)| {
            let players = roster.enter(std::slice::from_ref(sheet), &()).swap_remove(0);
            (sheet, reviewer.review(game, players, &()))
        })
        .inspect(|_| progress.advance())
        .collect();
    let checked = |(sheet, review): &(&ScoreSheet, Review)| {
        check(&mut *judge.player()?, judge.nodes, sheet, review).inspect(|_| progress.advance())
    };
    Ok(tables(&reviewed.par_iter().map(checked).collect::<Result<Vec<_>>>()?))
}
