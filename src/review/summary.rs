//! Reviews as a few lines of text.

use std::fmt::Write;

use super::findings::{Review, Stretch};
use crate::record::Game;
use crate::record::game::Cursor;
use crate::record::notation::western_move;
use crate::shogi::Move;

/// The plies of a better line that are shown.
const SHOWN_PLIES: usize = 5;

fn figure(value: Option<f64>, decimals: usize, unit: &str) -> String {
    value.map_or("not defined".to_owned(), |value| format!("{value:.decimals$}{unit}"))
}

fn title(review: &Review) -> String {
    let (black, white) =
        (review.black.as_deref().unwrap_or("sente"), review.white.as_deref().unwrap_or("gote"));
    format!("{black} v {white}{}", review.event.as_ref().map_or(String::new(), |event| format!(", {event}")))
}

pub fn summary(game: &Game, review: &Review) -> String {
    let result = review.winner.map_or(String::new(), |winner| format!(", {winner} won"));
    let mut text = format!("{}\n{} moves{result}\n\n", title(review), review.plies.len());
    let rank = review
        .percentile
        .map_or(String::new(), |share| format!(" (harder to judge than {share:.0}% of professional games)"));
    let masterpiece = figure(review.masterpiece.map(|chance| 100.0 * chance), 0, "%");
    _ = writeln!(text, "Masterpiece   {masterpiece}{rank}");
    _ = writeln!(text, "Correlation   {}", figure(review.correlation, 3, ""));
    _ = writeln!(text, "RMS velocity  {}", figure(review.rms_speed, 0, " points a move"));
    for (side, estimate) in review.ratings().into_iter().filter(|(_, estimate)| estimate.positions > 0) {
        _ = writeln!(text, "Rating        {side} {estimate}");
    }
    for Stretch { first, last, correlation } in &review.hardest {
        _ = writeln!(text, "Hard stretch  moves {first}-{last} (correlation {correlation:.2})");
    }
    let mut at = Cursor::new(&game.start);
    for ply in &review.plies {
        let spell = |moves: &[Move]| at.spell(moves, |board, mv, _| western_move(board, mv)).join(" ");
        let played = format!("{}. {} by {}", ply.number, spell(&[ply.mv]), ply.side);
        if let Some(mate) = &ply.missed_mate {
            _ = writeln!(text, "Missed mate   {played}; mate in {} by {}", mate.len(), spell(&mate[..1]));
        } else if review.costliest.contains(&ply.number) {
            let better = spell(&ply.best_line[..ply.best_line.len().min(SHOWN_PLIES)]);
            let loss = 100.0 * ply.win_rate_loss;
            _ = writeln!(text, "Costly move   {played}, win rate -{loss:.0}%; better {better}");
        }
        if let Some(gambit) = ply.gambit {
            let reply = spell(&[ply.mv, gambit.reply]);
            _ = writeln!(text, "Gambit move   {played}, hoping for {reply}");
        }
        if review.master_resigns == Some(ply.number) {
            _ = writeln!(text, "Resignation   a master would have resigned after {played}");
        }
        at.play(ply.mv);
    }
    text
}

/// A table of games, the likeliest masterpiece first.
#[derive(Default)]
pub struct Ranking(Vec<(f64, String)>);

impl Ranking {
    pub fn add(&mut self, source: &str, review: &Review) {
        let masterpiece = figure(review.masterpiece.map(|chance| 100.0 * chance), 1, "%");
        let [percentile, correlation, speed] =
            [(review.percentile, 0), (review.correlation, 3), (review.rms_speed, 0)]
                .map(|(value, decimals)| figure(value, decimals, ""));
        let (moves, title) = (review.plies.len(), title(review));
        let row = format!(
            "{masterpiece:>11}  {percentile:>11}  {correlation:>11}  {speed:>11}  {moves:5}  {source}: {title}"
        );
        self.0.push((review.masterpiece.unwrap_or(-1.0), row));
    }

    pub fn games(&self) -> usize {
        self.0.len()
    }

    pub fn table(mut self) -> String {
        self.0.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut text = "rank  masterpiece   percentile  correlation     velocity  moves  game\n".to_owned();
        for ((_, row), rank) in self.0.iter().zip(1..) {
            _ = writeln!(text, "{rank:4}  {row}");
        }
        text
    }
}
