//! A USI client for the real binary.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use shobute::shogi::Position;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_shobute");
/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_mins(2);

pub struct Client {
    child: Child,
    lines: Receiver<String>,
}

/// What a `go` printed.
#[derive(Debug)]
pub struct Answer {
    pub best: String,
    pub lines: Vec<String>,
}

/// The word after `key` in a line.
pub fn field<'a>(line: &'a str, key: &str) -> &'a str {
    line.split(' ').skip_while(|&word| word != key).nth(1).unwrap_or_else(|| panic!("no {key} in '{line}'"))
}

impl Answer {
    /// The line before `bestmove`.
    pub fn score_line(&self) -> &str {
        &self.lines[self.lines.len() - 2]
    }

    /// Such as `cp 12` or `mate -3`.
    pub fn score(&self) -> String {
        let unit = field(self.score_line(), "score");
        format!("{unit} {}", field(self.score_line(), unit))
    }

    pub fn number(&self, key: &str) -> i64 {
        field(self.score_line(), key).parse().unwrap()
    }

    pub fn says(&self, text: &str) -> bool {
        self.lines.iter().any(|line| line.starts_with("info string") && line.contains(text))
    }

    pub fn assert_legal_in(&self, position: &str) {
        let mut position: Position = position.parse().unwrap();
        for mv in self.score_line().split_once(" pv ").unwrap().1.split(' ') {
            position.play(mv.parse().unwrap()).unwrap();
        }
    }
}

impl Client {
    pub fn launch(program: &Path, folder: &Path) -> Self {
        Self::spawn(Command::new(program).current_dir(folder))
    }

    pub fn spawn(command: &mut Command) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let output = BufReader::new(child.stdout.take().unwrap());
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { child, lines }
    }

    /// An engine with one thread, a small hash and no book, that has said `readyok`.
    pub fn ready() -> Self {
        let mut client = Self::launch(Path::new(PROGRAM), &std::env::temp_dir());
        client.set("Threads", "1").set("USI_Hash", "4").set("USI_OwnBook", "false");
        assert_eq!(client.sync(), [""; 0]);
        client
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.child.stdin.as_ref().unwrap().write_all(bytes).unwrap();
        self
    }

    pub fn send(&mut self, line: &str) -> &mut Self {
        self.send_bytes(format!("{line}\n").as_bytes())
    }

    pub fn set(&mut self, name: &str, value: &str) -> &mut Self {
        self.send(&format!("setoption name {name} value {value}"))
    }

    /// The lines up to and including the first that starts with `last`. Each must be fit for any client.
    pub fn until(&mut self, last: &str) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        while !lines.last().is_some_and(|line| line.starts_with(last)) {
            let line =
                self.lines.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("no '{last}' after {lines:?}"));
            assert!(line.is_ascii() && !line.contains('\r'), "{line}");
            assert!(!line.starts_with("info") || !line.contains("  "), "{line}");
            lines.push(line);
        }
        lines
    }

    /// Whatever comes before the answer to `isready`.
    pub fn sync(&mut self) -> Vec<String> {
        let mut lines = self.send("isready").until("readyok");
        lines.pop();
        lines
    }

    /// Reads up to `bestmove`, which must follow a score line for that move.
    pub fn answer(&mut self) -> Answer {
        let lines = self.until("bestmove");
        let answer = Answer { best: field(&lines[lines.len() - 1], "bestmove").to_owned(), lines };
        assert_eq!(field(answer.score_line(), "pv"), answer.best, "{answer:?}");
        answer
    }

    pub fn go(&mut self, position: &str, arguments: &str) -> Answer {
        self.send(&format!("position {position}")).send(&format!("go {arguments}")).answer()
    }

    /// Checks that a search which has printed a score is holding back its answer.
    pub fn assert_holding(&mut self) -> &mut Self {
        let mut lines = self.until("info depth");
        std::thread::sleep(Duration::from_millis(100));
        lines.extend(self.sync());
        assert!(!lines.iter().any(|line| line.starts_with("bestmove")), "{lines:?}");
        self
    }

    /// Closes the input, and returns the rest of the output. The engine must end cleanly and in silence.
    pub fn finish(&mut self) -> Vec<String> {
        drop(self.child.stdin.take());
        let rest = std::iter::from_fn(|| self.lines.recv_timeout(PATIENCE).ok()).collect();
        let mut errors = String::new();
        self.child.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
        assert!(self.child.wait().unwrap().success() && errors.is_empty(), "{errors}");
        rest
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
