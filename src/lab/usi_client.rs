//! A client for another USI engine, which plays self-play games or is the opponent in a study.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use super::game::PlayerAction;
use super::player::Player;
use crate::eval::Score;
use crate::lab::player::Effort;
use crate::platform::decode_line;
use crate::search::Depth;
use crate::shogi::Position;

/// An engine that takes this long over one answer has hung.
const TIMEOUT: Duration = Duration::from_mins(5);
/// These are set before the user's own options, if the engine has them. Each thread runs an engine of its own.
const DEFAULT_OPTIONS: [(&str, &str); 5] = [
    ("Threads", "1"),
    ("USI_Hash", "16"),
    ("USI_OwnBook", "false"),
    ("USI_AnalyseMode", "true"),
    // Without this, YaneuraOu prints none of a short search's iterations but the last, which may end on a bound.
    ("PvInterval", "0"),
];

const SEED_OPTION: &str = "RandomSeed";

#[derive(Clone, Debug)]
pub struct Program {
    pub path: PathBuf,
    /// Names and values.
    pub options: Vec<(String, String)>,
}

/// Ends its engine when it is dropped.
pub struct UsiClient {
    /// As the engine gives it.
    pub name: String,
    /// Whether it is given each game's seed. One among the user's options stands instead.
    takes_seed: bool,
    path: PathBuf,
    child: Child,
    input: ChildStdin,
    lines: Receiver<String>,
}

/// The words of a line that follow `key`.
fn after<'a>(line: &'a str, key: &'a str) -> impl Iterator<Item = &'a str> {
    line.split_whitespace().take_while(|&word| word != "string").skip_while(move |&word| word != key).skip(1)
}

/// The score in an `info` line, if it is the best move's and is not a mere bound.
fn score_in(line: &str) -> Option<Score> {
    let mut words = after(line, "score");
    let (unit, number) = (words.next()?, words.next()?);
    let is_bound = words.next().is_some_and(|word| word.ends_with("bound"));
    match unit {
        _ if is_bound || after(line, "multipv").next().is_some_and(|rank| rank != "1") => None,
        "cp" => number.parse().ok().map(|points: i32| {
            // Engines give wins by the rules as scores beyond any judgement.
            let score = Score::estimate(points);
            let win = if points > 0 { Score::SUPERIOR } else { -Score::SUPERIOR };
            if score.points() == points { score } else { win }
        }),
        "mate" => {
            // The length may be left out.
            let plies = number.trim_start_matches('-').parse::<u8>();
            let win = plies.map_or(Score::SUPERIOR, |plies| Score::mate_in(plies.into()));
            Some(if number.starts_with('-') { -win } else { win })
        }
        _ => None,
    }
}

impl UsiClient {
    pub fn start(program: &Program) -> Result<Self> {
        Self::launch(program)
            .and_then(|mut client| client.handshake(&program.options).map(|()| client))
            .with_context(|| program.path.display().to_string())
    }

    fn launch(Program { path, .. }: &Program) -> Result<Self> {
        // Engines look for their files in the working folder. A bare name that is no file is left to the PATH.
        let full = path.is_file().then(|| std::path::absolute(path)).transpose()?;
        let mut command = Command::new(full.as_ref().unwrap_or(path));
        if let Some(folder) = full.as_ref().and_then(|full| full.parent()) {
            command.current_dir(folder);
        }
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).context("it has no pipes")?;
        let (sender, lines) = mpsc::sync_channel(1024);
        std::thread::spawn(move || {
            let mut lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            lines.try_for_each(|line| sender.send(decode_line(&line).trim().to_owned()))
        });
        Ok(Self { name: String::new(), takes_seed: false, path: path.clone(), child, input, lines })
    }

    fn handshake(&mut self, options: &[(String, String)]) -> Result<()> {
        let (mut name, mut declared) = (String::new(), Vec::new());
        self.ask("usi", "usiok", |line| {
            line.strip_prefix("id name ").inspect(|&given| given.clone_into(&mut name));
            let option = line.strip_prefix("option name ").and_then(|rest| rest.split_once(" type "));
            declared.extend(option.map(|(option, _)| option.to_owned()));
        })?;
        self.name = name;
        let is_known = |option: &str| {
            option == "USI_Hash" || declared.iter().any(|known| known.eq_ignore_ascii_case(option))
        };
        let has_own_seed = options.iter().any(|(option, _)| option.eq_ignore_ascii_case(SEED_OPTION));
        self.takes_seed = is_known(SEED_OPTION) && !has_own_seed;
        if let Some((unknown, _)) = options.iter().find(|(option, _)| !is_known(option)) {
            bail!("it has no option '{unknown}'; its options are {}", declared.join(", "));
        }
        let usual = DEFAULT_OPTIONS.into_iter().filter(|(option, _)| is_known(option));
        let mut all = usual.chain(options.iter().map(|(option, value)| (option.as_str(), value.as_str())));
        all.try_for_each(|(option, value)| self.send(&format!("setoption name {option} value {value}")))
    }

    fn send(&mut self, command: &str) -> Result<()> {
        // The cause is dropped, since a broken pipe would pass for our own closed output, which is no failure.
        self.input.write_all(format!("{command}\n").as_bytes()).ok().context("it has quit")
    }

    /// Sends a command, and returns the line that starts with the word `answer`. `on_line` gets the lines before it.
    fn ask(&mut self, command: &str, answer: &str, mut on_line: impl FnMut(&str)) -> Result<String> {
        self.send(command)?;
        let deadline = Instant::now() + TIMEOUT;
        loop {
            let left = deadline.checked_duration_since(Instant::now()).ok_or(RecvTimeoutError::Timeout);
            match left.and_then(|left| self.lines.recv_timeout(left)) {
                Ok(line) if line.split_whitespace().next() == Some(answer) => return Ok(line),
                Ok(line) => on_line(&line),
                Err(RecvTimeoutError::Timeout) => {
                    bail!("it has not said '{answer}' in {} s", TIMEOUT.as_secs())
                }
                Err(RecvTimeoutError::Disconnected) => bail!("it has quit without saying '{answer}'"),
            }
        }
    }

    fn search(&mut self, position: &Position, effort: Effort) -> Result<PlayerAction> {
        let limit = match effort {
            Effort::Nodes(nodes) => format!("nodes {nodes}"),
            Effort::Depth(depth) => format!("depth {depth}"),
        };
        let (mut score, mut depth) = (None, None::<Depth>);
        let answer = self.ask(&format!("position {position}\ngo {limit}"), "bestmove", |line| {
            score = score_in(line).or(score);
            depth = after(line, "depth").next().and_then(|word| word.parse().ok()).or(depth);
        })?;
        // An engine that has shown only a bound is asked for its last whole iteration, which its hash makes cheap.
        if let (None, Some(depth @ 1..), Effort::Nodes(_)) = (score, depth, effort) {
            let command = format!("position {position}\ngo depth {}", (depth - 1).max(1));
            self.ask(&command, "bestmove", |line| score = score_in(line).or(score))?;
        }
        match after(&answer, "bestmove").next().unwrap_or_default() {
            "resign" => Ok(PlayerAction::Lose),
            "win" => Ok(PlayerAction::Win),
            word => match word.parse() {
                Ok(mv) if position.board().is_legal(mv) => Ok(PlayerAction::Play(mv, score)),
                _ => bail!("its move '{}' is illegal in {}", word.escape_debug(), position.board()),
            },
        }
    }
}

impl Player for UsiClient {
    fn new_game(&mut self) -> Result<()> {
        let begun = self.ask("isready", "readyok", |_| {}).and_then(|_| self.send("usinewgame"));
        begun.with_context(|| self.path.display().to_string())
    }

    fn new_seeded_game(&mut self, seed: u32) -> Result<()> {
        if self.takes_seed {
            let sent = self.send(&format!("setoption name {SEED_OPTION} value {seed}"));
            sent.with_context(|| self.path.display().to_string())?;
        }
        self.new_game()
    }

    fn choose(&mut self, position: &Position, effort: Effort) -> Result<PlayerAction> {
        self.search(position, effort).with_context(|| self.path.display().to_string())
    }
}

impl Drop for UsiClient {
    fn drop(&mut self) {
        // A wrapper script gets a moment to pass the word on to its engine, which killing it would leave behind.
        if self.send("quit").is_ok() {
            let deadline = Instant::now() + Duration::from_secs(1);
            let left = || deadline.checked_duration_since(Instant::now());
            while left().is_some_and(|left| self.lines.recv_timeout(left).is_ok()) {}
        }
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_best_moves_exact_score_counts() {
        for (line, expected) in [
            ("info depth 3 multipv 1 score cp -45 nodes 9 pv 7g7f", Some(Score::estimate(-45))),
            ("info score mate - pv resign", Some(-Score::SUPERIOR)),
            ("info score mate 7 pv G*5b", Some(Score::mate_in(7))),
            ("info score mate -4 pv 5a4a", Some(Score::mated_in(4))),
            ("info score cp 31111", Some(Score::SUPERIOR)),
            ("info score cp 45 lowerbound", None),
            ("info multipv 2 score cp 45", None),
            ("info string score cp 45", None),
        ] {
            assert_eq!(score_in(line), expected, "{line}");
        }
    }
}
