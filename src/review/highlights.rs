//! Picking out a few moments of a game.

use super::findings::{HardPosition, Ply};
use crate::difficulty::Trends;
use crate::eval::Score;
use crate::shogi::Color;
use crate::stats::{deviation, mean};

/// How many moments, and how many of each side's moves, are picked out.
const HIGHLIGHTS: usize = 3;
/// A stretch is hard to judge if its correlation is lower than this.
const HARD: f64 = 0.5;
/// A side is beyond saving if its score never rises above this again.
const LOST: Score = Score::from_bits(-2000);

/// The positions that are hardest to judge. Each is where the two scores are furthest apart in a stretch of low
/// correlation. A stretch in which the score hardly moves, or in which the game is over, correlates badly too but says
/// nothing.
pub fn hardest(trends: &Trends) -> Vec<HardPosition> {
    let stretch = |first: usize| {
        let scores = trends.stretch(first);
        let is_live =
            scores.len() == Trends::STRETCH && deviation(&scores)? >= 75.0 && mean(&scores)?.abs() <= 1500.0;
        Some((first, trends.local_correlation(first).filter(|&correlation| is_live && correlation < HARD)?))
    };
    let mut stretches: Vec<(usize, f64)> = (1..trends.root.len()).filter_map(stretch).collect();
    stretches.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut chosen: Vec<(usize, f64)> = Vec::new();
    for stretch in stretches {
        if chosen.len() < HIGHLIGHTS
            && chosen.iter().all(|other| other.0.abs_diff(stretch.0) >= Trends::STRETCH)
        {
            chosen.push(stretch);
        }
    }
    chosen.sort_by_key(|stretch| stretch.0);
    let gap = |ply: usize| (trends.root[ply].value - trends.leaf[ply].value).abs();
    let moment = |(first, correlation): (usize, f64)| {
        let ply = (first..first + Trends::STRETCH).max_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
        Some(HardPosition { ply, correlation })
    };
    chosen.into_iter().filter_map(moment).collect()
}

/// Each side's costliest errors, the worst first.
pub fn costliest(plies: &[Ply]) -> Vec<usize> {
    let mut costly: Vec<&Ply> = plies.iter().filter(|ply| ply.grade.is_error()).collect();
    costly.sort_by(|a, b| b.win_rate_loss.total_cmp(&a.win_rate_loss));
    let mut taken = [0; 2];
    costly.retain(|ply| {
        taken[ply.side.index()] += 1;
        taken[ply.side.index()] <= HIGHLIGHTS
    });
    costly.iter().map(|ply| ply.number).collect()
}

/// The first ply after which a master would have resigned a game that was in fact beyond saving.
pub fn master_resigns(plies: &[Ply], winner: Option<Color>) -> Option<usize> {
    let loser = !winner?;
    let lost = plies.iter().rev().take_while(|ply| ply.score.for_side(loser, Color::Black) <= LOST);
    let resigned = lost.filter(|ply| ply.side != loser).take_while(|ply| ply.resign_probability >= 0.5);
    // After a mate there is nothing left to resign.
    resigned.last().filter(|ply| !ply.line.moves.is_empty()).map(|ply| ply.number)
}
