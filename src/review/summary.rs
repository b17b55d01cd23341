//! Reviews as text for a terminal.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::explanation::Explanation;
use super::findings::Review;
use super::overview::{Fact, game_facts, result, side_facts, title};
use super::player::PlayerReport;
use crate::language::{Language, Text};
use crate::platform::printable;
use crate::record::Game;
use crate::record::game::Cursor;
use crate::record::notation::side_mark;
use crate::shogi::Color;

/// The plies of a line that fit a terminal's width.
const PRINTED_PLIES: usize = 8;

fn heading(review: &Review, language: Language) -> String {
    let event = review.event.as_ref().map_or(String::new(), |event| format!(", {event}"));
    printable(&format!("{}{event}", title(review).get(language)))
}

/// One game's facts, and then each move that there is something to learn from.
pub fn summary(game: &Game, review: &Review, language: Language) -> String {
    let mut text = format!("{}\n{}\n", heading(review, language), result(review).get(language));
    let fact = |Fact { label, value }: Fact| {
        format!("{}{}{}", label.get(language), language.pick("：", ": "), value.get(language))
    };
    for fact in game_facts(review).into_iter().map(fact) {
        _ = writeln!(text, "{fact}");
    }
    for side in Color::ALL {
        _ = writeln!(text, "\n{}{}", side_mark(side), review.side_name(side).get(language));
        for fact in side_facts(review, side).into_iter().map(fact) {
            _ = writeln!(text, "  {fact}");
        }
    }
    let mut at = Cursor::new(&game.start);
    for ply in &review.plies {
        let is_notable = ply.grade.is_error()
            || ply.allows_mate
            || ply.missed_mate.is_some()
            || ply.gambit.is_some()
            || review.should_resign(ply).is_some();
        if is_notable {
            let played = &at.names(&[ply.mv])[0];
            _ = writeln!(
                text,
                "\n{}{}{}",
                review.move_number(ply.number),
                language.pick("手目 ", ". "),
                played.get(language)
            );
            for line in Explanation::of(review, ply, &at).lines(&at, PRINTED_PLIES) {
                _ = writeln!(text, "  {}", line.get(language));
            }
        }
        at.play(ply.mv);
    }
    text
}

/// `cells`, each set to the right of a column as wide as its heading, and then `rest`.
fn row(headings: &[&str], cells: &[String], rest: &str) -> String {
    let cell = |(heading, cell): (&&str, &String)| {
        format!("{}{cell}  ", " ".repeat(heading.width().saturating_sub(cell.width())))
    };
    format!("{}{rest}", headings.iter().zip(cells).map(cell).collect::<String>()).trim_end().to_owned() + "\n"
}

/// A table of games, the likeliest masterpiece first, and then the hardest to judge.
#[derive(Default)]
pub struct Ranking(Vec<([Option<f64>; 2], [usize; 3], Text)>);

impl Ranking {
    pub fn add(&mut self, source: &str, review: &Review) {
        let [black, white] =
            Color::ALL.map(|side| review.plies_of(side).filter(|ply| ply.grade.is_error()).count());
        let name = Text::from_fn(|language| format!("{}: {}", printable(source), heading(review, language)));
        let measures = [review.masterpiece.map(|chance| 100.0 * chance), review.percentile];
        self.0.push((measures, [review.plies.len(), black, white], name));
    }

    pub fn games(&self) -> usize {
        self.0.len()
    }

    pub fn table(mut self, language: Language) -> String {
        self.0.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
        let headings = language.pick(
            ["順位", "名局度", "難解さ", "手数", "先手悪手", "後手悪手"],
            ["rank", "masterpiece", "percentile", "moves", "sente's errors", "gote's errors"],
        );
        let mut text = row(&headings, &headings.map(str::to_owned), language.pick("棋譜", "game"));
        for (([masterpiece, percentile], counts, name), rank) in self.0.iter().zip(1..) {
            let figure =
                |value: &Option<f64>, unit| value.map_or("-".to_owned(), |value| format!("{value:.0}{unit}"));
            let figures = [format!("{rank}"), figure(masterpiece, "%"), figure(percentile, "")];
            text += &row(
                &headings,
                &[figures, counts.map(|count| count.to_string())].concat(),
                name.get(language),
            );
        }
        text
    }
}

/// Where one player's points go.
pub fn player_summary(report: &PlayerReport, language: Language) -> String {
    let mut text = format!("\n{}\n{}\n", printable(report.title.get(language)), report.rank.get(language));
    let headings = report.headings.each_ref().map(|heading| heading.get(language));
    for breakdown in &report.breakdowns {
        text += "\n";
        text += &row(&headings, &headings.map(str::to_owned), breakdown.title.get(language));
        for part in &breakdown.parts {
            text += &row(&headings, &part.cells, part.name.get(language));
        }
    }
    text
}
