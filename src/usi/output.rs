//! Writing to the client.

use std::fmt::{Display, Write as _};
use std::io::{self, Write as _};
use std::time::Duration;

use crate::difficulty::Difficulty;
use crate::eval::Score;
use crate::language::{Language, Text};
use crate::platform::Encoding;
use crate::search::Report;

/// A message is cut to this many characters, however long the input that it quotes.
const LONGEST_MESSAGE: usize = 400;
/// A search prints this many iterations' lines freely, and then at most one set in each `PAUSE`. A flood can
/// freeze Shogidokoro until it loses on time.
const FREE_LINES: usize = 40;
const PAUSE: Duration = Duration::from_millis(200);

/// Prints one or more lines, with nothing from another thread between them.
pub fn send(text: impl Display) {
    send_in(Encoding::Utf8, &text.to_string());
}

fn send_in(encoding: Encoding, text: &str) {
    let mut client = io::stdout().lock();
    text.lines().for_each(|line| log::debug!("< {line}"));
    let mut bytes = encoding.encode(text.to_owned()).0;
    bytes.push(b'\n');
    // If the client has gone, the end of its input follows and ends the session.
    if let Err(error) = client.write_all(&bytes) {
        log::debug!("cannot write to the client: {error}");
    }
}

/// Prints a sentence for people, and any warnings after it, as one `info string`.
pub fn say(sentence: &Text, warnings: &[String], (language, encoding): (Language, Encoding)) {
    let start = format!("info string {}", sentence.get(language));
    send_in(
        encoding,
        &warnings.iter().fold(start, |line, warning| format!("{line} | {}", printable(warning))),
    );
}

pub fn info_string(message: impl Display) {
    joined_info_string(&[message]);
}

/// Prints the messages, if there are any, as one `info string`.
pub fn joined_info_string(messages: &[impl Display]) {
    if !messages.is_empty() {
        send(format_args!("info string {}", messages.iter().map(printable).collect::<Vec<_>>().join(" | ")));
    }
}

/// Clients disagree on encodings, so all but printable ASCII is escaped.
fn printable(message: impl Display) -> String {
    let words = message.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    let mut text = String::new();
    for letter in words.chars() {
        if letter == ' ' || letter.is_ascii_graphic() {
            text.push(letter);
        } else {
            text.extend(letter.escape_unicode());
        }
    }
    if text.len() > LONGEST_MESSAGE {
        // The cause tends to be at one end or the other.
        text.replace_range(LONGEST_MESSAGE / 2..text.len() - LONGEST_MESSAGE / 2, "...");
    }
    text
}

pub fn nodes_per_second(nodes: u64, elapsed: Duration) -> u64 {
    (u128::from(nodes) * 1_000_000 / elapsed.as_micros().max(1)) as u64
}

pub fn score_text(score: Score) -> String {
    score.mate_plies().map_or_else(|| format!("cp {}", score.points()), |plies| format!("mate {plies}"))
}

/// The score line for the move of zero-based `rank`.
pub fn score_line(report: &Report, rank: usize, numbered: bool) -> String {
    let moves = report.lines[rank].moves.iter();
    moves.fold(line_heading(report, rank, numbered), |text, mv| format!("{text} {mv}"))
}

/// Stands in for the score line of a style that is playing a person, who is not to see its score or its plan.
pub fn bare_line(report: &Report, mv: impl Display) -> String {
    format!("info nodes {} time {} pv {mv}", report.nodes, report.elapsed.as_millis())
}

/// The start of a score line, up to and including the word `pv`.
pub fn line_heading(report: &Report, rank: usize, numbered: bool) -> String {
    let (line, Report { nodes, elapsed, hashfull, .. }) = (&report.lines[rank], report);
    let depth = line.depth.max(1);
    let mut text = format!("info depth {depth} seldepth {}", line.sel_depth.max(line.moves.len()));
    if numbered {
        _ = write!(text, " multipv {}", rank + 1);
    }
    let (score, speed, time) =
        (score_text(line.score), nodes_per_second(*nodes, *elapsed), elapsed.as_millis());
    _ = write!(text, " score {score} nodes {nodes} nps {speed} hashfull {hashfull} time {time} pv");
    text
}

pub fn difficulty_line(difficulty: &Difficulty) -> String {
    let Difficulty { leaf_ratio, leaf_score, stability, velocity, window } = *difficulty;
    let (leaf_score, stability, velocity) =
        (leaf_score.points(), stability.deviation(), velocity.round() as i32);
    let mut text = format!(
        "difficulty leaf_ratio {leaf_ratio:.3} leaf_score {leaf_score} stability {stability:.0} velocity {velocity}"
    );
    if let Some(count) = window {
        let (nodes, depth, branching) = (count.nodes, count.depth, count.branching());
        _ = write!(text, " window_nodes {nodes} window_depth {depth} branching {branching:.2}");
    }
    text
}

/// Prints one search's progress, at a rate that clients can take.
pub struct ProgressPrinter {
    numbered: bool,
    printed: usize,
    last: Duration,
}

impl ProgressPrinter {
    pub fn new(numbered: bool) -> Self {
        Self { numbered, printed: 0, last: Duration::ZERO }
    }

    fn lines(&self, report: &Report) -> Vec<String> {
        (0..report.lines.len()).map(|rank| score_line(report, rank, self.numbered)).collect()
    }

    /// The lines to come before `bestmove`. The last must be the move's own, and a GUI ends a list where a rank
    /// repeats, so they run from the worst move to the best.
    pub fn closing_lines(&self, report: &Report) -> String {
        self.lines(report).into_iter().rev().collect::<Vec<_>>().join("\n")
    }

    pub fn offer(&mut self, report: &Report) {
        if self.printed >= FREE_LINES && report.elapsed < self.last + PAUSE {
            return;
        }
        let lines = self.lines(report);
        send(lines.join("\n"));
        (self.printed, self.last) = (self.printed + lines.len(), report.elapsed);
    }
}
