//! Whether a person's expected loss foretells how real games went on.

use std::ops::RangeInclusive;

use anyhow::{Context, Result};
use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::difficulty::{Analyzer, AnalyzerPool, Counters, ErrorEvidence, ErrorModel, Losses};
use crate::lab::markdown::table;
use crate::lab::rated_players::{Cohort, RatedSide, games_of};
use crate::lab::sampling::generator;
use crate::platform::ProgressSink;
use crate::policy::Rating;
use crate::record::ScoreSheet;
use crate::search::{Effort, Limits};
use crate::stats::{area_under_curve, bootstrap};

/// Where a gambit's victim stands.
pub(super) const AHEAD: RangeInclusive<i32> = 300..=2200;
const SCREENING_NODES: u64 = 300;
/// The weight of the two moves after the next. Much of what they lose would be lost in any other position too.
const LATER_WEIGHT: f64 = 0.3;

/// A position in which a person was ahead and to move.
struct Lead {
    evidence: ErrorEvidence,
    was_lost: bool,
}

fn lead_at(analyzer: &mut Analyzer, rated: &RatedSide, plies: usize) -> Option<Lead> {
    let (position, winner) = (rated.game.position(plies), rated.game.winner?);
    let limits = analyzer.limits();
    let mut search = |limits| {
        Some(analyzer.analyze_within(&position, limits))
            .filter(|found| AHEAD.contains(&found.line.score.points()))
    };
    // A short search rules out most positions cheaply.
    let analysis = search(Limits::nodes(SCREENING_NODES)).and_then(|_| search(limits))?;
    let evidence = analyzer.error_evidence(&position, &analysis, rated.rating, None)?;
    let momentum = analyzer.momentum(&position, &analysis);
    Some(Lead { evidence: ErrorEvidence { momentum, ..evidence }, was_lost: winner != rated.side })
}

/// Takes a position in which a held-out person was ahead from each of `wanted` games, and asks what best foretells that
/// the other side came back to win: its win rate, or that plus what the person is expected to lose.
pub fn continuations(
    games: &[ScoreSheet],
    unrated: Option<Rating>,
    wanted: usize,
    nodes: u64,
    model: &ErrorModel,
    seed: u64,
    progress: &dyn ProgressSink,
) -> Result<String> {
    let mut games = games_of(Cohort::HeldOut, games, unrated, usize::MAX, seed);
    games.truncate(wanted);
    let analyzers = AnalyzerPool::new(Effort::Nodes(nodes));
    progress.begin(games.len(), "games");
    let of_game = |(nth, sides): (usize, &Vec<RatedSide>)| {
        let mut turns: Vec<_> =
            sides.iter().flat_map(|rated| rated.plies().map(move |plies| (rated, plies))).collect();
        turns.shuffle(&mut generator(seed, nth as u64));
        progress.advance();
        turns.into_iter().find_map(|(rated, plies)| analyzers.with(|own| lead_at(own, rated, plies)))
    };
    let leads: Vec<Lead> = games.par_iter().enumerate().filter_map(of_game).collect();

    let row = |counters: Counters| {
        let case = |Lead { evidence, was_lost }: &Lead| {
            let (rate, losses) =
                ((-evidence.score).win_rate(), Losses::mean(&model.by_move(evidence, counters)));
            vec![[rate, rate + losses.next + LATER_WEIGHT * losses.later].map(|value| (value, *was_lost))]
        };
        let cases: Vec<_> = leads.iter().map(case).collect();
        let areas = |cases: &mut dyn Iterator<Item = &[(f64, bool); 2]>| {
            let (mut plain, mut summed): (Vec<_>, Vec<_>) =
                cases.map(|&[plain, summed]| (plain, summed)).unzip();
            area_under_curve(&mut plain).zip(area_under_curve(&mut summed))
        };
        let (plain, summed) = areas(&mut cases.iter().flatten())?;
        let gain = bootstrap(&cases, |cases| areas(cases).map(|(plain, summed)| summed - plain))?;
        Some(vec![
            format!("{counters:?}"),
            format!("{plain:.3}"),
            format!("{summed:.3}"),
            format!("{gain:.3}"),
        ])
    };
    let rows = Counters::ALL.into_iter().map(row).collect::<Option<Vec<_>>>();
    let rows = rows.with_context(|| format!("{} games of held-out players are too few", leads.len()))?;
    let table = table(["Counters", "AUC of the score", "Of the sum", "Gain"], rows);
    let lost = leads.iter().filter(|lead| lead.was_lost).count();
    Ok(format!("{table}\nThe player who was ahead lost {lost} of {} games.\n", leads.len()))
}
