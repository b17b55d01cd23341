//! Writing to the client.

use std::fmt::{Display, Write as _};
use std::io::{self, Write as _};
use std::time::Duration;

use crate::difficulty::Difficulty;
use crate::eval::Score;
use crate::play::{AnsweredGambit, Reason};
use crate::search::{Line, Report};

/// A message is cut to this many characters, however long the input that it quotes.
const LONGEST_MESSAGE: usize = 400;
/// A search prints this many iterations' lines freely, and then at most one set in each `PAUSE`. A flood can
/// freeze Shogidokoro until it loses on time.
const FREE_LINES: usize = 40;
const PAUSE: Duration = Duration::from_millis(200);

/// Prints one or more lines, with nothing from another thread between them.
pub fn send(text: impl Display) {
    let (text, mut client) = (format!("{text}\n"), io::stdout().lock());
    text.lines().for_each(|line| log::debug!("< {line}"));
    // If the client has gone, the end of its input follows and ends the session.
    if let Err(error) = client.write_all(text.as_bytes()) {
        log::debug!("cannot write to the client: {error}");
    }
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

fn score_text(score: Score) -> String {
    score.mate_plies().map_or_else(|| format!("cp {}", score.points()), |plies| format!("mate {plies}"))
}

/// The score line for the move of zero-based `rank`.
pub fn score_line(report: &Report, rank: usize, numbered: bool) -> String {
    let moves = report.lines[rank].moves.iter();
    moves.fold(line_heading(report, rank, numbered), |text, mv| format!("{text} {mv}"))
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

fn move_and_score(line: &Line) -> String {
    format!("{} ({})", line.moves[0], score_text(line.score))
}

/// Says what was chosen over what, and why. It avoids the words `score` and `pv`, which clients look for.
pub fn choice_line(chosen: &Line, over: &Line, reason: Reason) -> String {
    let (kind, why) = match reason {
        Reason::Gambit(_) => ("gambit", "shobute! This sets a trap, so take care"),
        Reason::Resistance => ("resistance", "there is a mate, but it is easy to miss"),
        Reason::Natural => ("natural", "the game is lost, and that check or sacrifice would only delay it"),
        Reason::Katachizukuri => ("katachizukuri", "a last attack before resigning"),
    };
    let is_same = over.moves[0] == chosen.moves[0];
    let instead = if is_same { String::new() } else { format!(" over {}", move_and_score(over)) };
    format!("{kind} {}{instead}: {why}", move_and_score(chosen))
}

/// Gives a gambit away, once it has been answered.
pub fn trap_line(AnsweredGambit { gambit, trap, worked }: AnsweredGambit) -> String {
    let (outcome, bait, score) =
        (if worked { "worked" } else { "failed" }, trap.reply, score_text(trap.score));
    format!("trap {gambit} {outcome}: the bait was {bait} ({score}), and the right reply was {}", trap.right)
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
