//! Reading the client's commands.

use std::iter::Peekable;
use std::str::{FromStr, SplitWhitespace};
use std::time::Duration;

use crate::search::{Clock, Depth, Limits, MAX_DEPTH, TimeLimit};
use crate::shogi::{ByColor, Color, Move};

#[derive(Debug, PartialEq, Eq)]
pub enum Command<'a> {
    Usi,
    IsReady,
    SetOption {
        name: &'a str,
        value: &'a str,
    },
    NewGame,
    Position(&'a str),
    Go(Go),
    PonderHit(Go),
    /// `stop`, and `gameover`, which asks no more of an engine.
    Stop,
    Quit,
    Diagram,
    Eval,
    Bench,
    #[cfg(feature = "tuning")]
    Tunables,
}

/// The arguments of `go` or `ponderhit`.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Go {
    pub ponder: bool,
    pub infinite: bool,
    pub mate: bool,
    pub perft: Option<u8>,
    pub moves: Vec<Move>,
    /// What could not be understood. The rest still counts, because a `go` must be answered.
    pub faults: Vec<String>,
    depth: Option<Depth>,
    nodes: Option<u64>,
    pub move_time: Option<Duration>,
    clocks: Option<ByColor<Clock>>,
}

/// The first word, and the rest without the space around it.
fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

impl<'a> Command<'a> {
    /// None for a blank line.
    pub fn parse(line: &'a str) -> Option<Result<Self, String>> {
        let (word, rest) = split_word(line);
        Some(Ok(match word {
            "" => return None,
            "usi" => Self::Usi,
            "isready" => Self::IsReady,
            "setoption" => return Some(Self::set_option(rest)),
            "usinewgame" => Self::NewGame,
            "position" => Self::Position(rest),
            "go" => Self::Go(Go::parse(rest)),
            "ponderhit" => Self::PonderHit(Go::parse(rest)),
            "stop" | "gameover" => Self::Stop,
            "quit" => Self::Quit,
            "d" => Self::Diagram,
            "eval" => Self::Eval,
            "bench" => Self::Bench,
            #[cfg(feature = "tuning")]
            "usi_tunables" => Self::Tunables,
            _ => return Some(Err(format!("unknown command '{word}'"))),
        }))
    }

    fn set_option(text: &'a str) -> Result<Self, String> {
        let (keyword, rest) = split_word(text);
        let (name, rest) = split_word(rest);
        match (keyword, split_word(rest)) {
            ("name", ("value" | "", value)) if !name.is_empty() => Ok(Self::SetOption { name, value }),
            _ => Err(format!("expected 'setoption name NAME value VALUE', not 'setoption {text}'")),
        }
    }
}

/// Takes the next word only if it is a `T`.
fn next_parsed<T: FromStr>(words: &mut Peekable<SplitWhitespace>) -> Option<T> {
    words.peek()?.parse().ok().inspect(|_| _ = words.next())
}

/// Takes the next word only if it is a number. Lishogi-Bot writes `100.0`, so a fraction is allowed and dropped.
fn next_number(words: &mut Peekable<SplitWhitespace>) -> Option<i64> {
    let number = words.peek()?.parse::<f64>().ok().filter(|number| number.is_finite())?;
    words.next().map(|_| number as i64)
}

impl Go {
    fn parse(text: &str) -> Self {
        let mut go = Self::default();
        let mut words = text.split_whitespace().peekable();
        while let Some(word) = words.next() {
            match word {
                "ponder" => go.ponder = true,
                "infinite" => go.infinite = true,
                "mate" => {
                    go.mate = true;
                    go.move_time = next_number(&mut words).map(|ms| Duration::from_millis(ms.max(0) as u64));
                }
                "searchmoves" => go.moves.extend(std::iter::from_fn(|| next_parsed::<Move>(&mut words))),
                _ => {
                    let outcome = go.set(word, next_number(&mut words));
                    go.faults.extend(outcome.err());
                }
            }
        }
        go
    }

    fn set(&mut self, field: &str, number: Option<i64>) -> Result<(), String> {
        let number = || number.ok_or_else(|| format!("'{field}' needs a number"));
        let side = if field.starts_with('w') { Color::White } else { Color::Black };
        match field {
            "btime" | "wtime" => self.clocks.get_or_insert_default()[side].remaining = number()?,
            "binc" | "winc" => self.clocks.get_or_insert_default()[side].increment = number()?,
            "byoyomi" => {
                let byoyomi = number()?;
                self.clocks.get_or_insert_default().0.iter_mut().for_each(|clock| clock.byoyomi = byoyomi);
            }
            "movetime" => self.move_time = Some(Duration::from_millis(number()?.max(0) as u64)),
            "depth" => self.depth = Some(number()?.clamp(1, MAX_DEPTH.into()) as Depth),
            "nodes" => self.nodes = Some(number()?.max(1) as u64),
            "perft" => self.perft = Some(number()?.clamp(0, 32) as u8),
            _ => return Err(format!("unknown argument '{field}'")),
        }
        Ok(())
    }

    pub fn limits(&self, mover: Color) -> Limits {
        // Some clients send empty clocks along with a depth or a node count.
        let is_counted = self.depth.is_some() || self.nodes.is_some();
        let clocks = self.clocks.filter(|&clocks| !is_counted || clocks != ByColor::default());
        let time =
            self.move_time.map(TimeLimit::Fixed).or(clocks.map(|clocks| TimeLimit::Clock(clocks[mover])));
        Limits { depth: self.depth, nodes: self.nodes, time }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clock_fields_come_in_any_order_and_belong_to_their_side() {
        let go = Go::parse("winc 5000 byoyomi 0 wtime -4000 btime 70");
        let clock = |remaining, increment| Some(TimeLimit::Clock(Clock { remaining, increment, byoyomi: 0 }));
        assert_eq!(go.limits(Color::White).time, clock(-4000, 5000));
        assert_eq!(go.limits(Color::Black).time, clock(70, 0));
    }

    #[test]
    fn any_number_may_have_a_fraction() {
        let go = Go::parse("movetime 100.0 nodes 1e3 btime 70.9");
        assert_eq!((go.move_time, go.nodes), (Some(Duration::from_millis(100)), Some(1000)));
        assert_eq!((go.clocks.unwrap()[Color::Black].remaining, go.faults.len()), (70, 0));
        assert_eq!(Go::parse("mate 250.0").move_time, Some(Duration::from_millis(250)));
        assert_eq!(Go::parse("movetime NaN").move_time, None);
    }

    #[test]
    fn a_bad_argument_does_not_spoil_the_others() {
        let go = Go::parse("depth searchmoves 7g7f P*5e nodes 9 hurry 3");
        assert_eq!(go.limits(Color::Black), Limits { nodes: Some(9), ..Limits::default() });
        assert_eq!(go.moves.len(), 2);
        assert_eq!(go.faults, ["'depth' needs a number", "unknown argument 'hurry'"]);
    }

    #[test]
    fn an_options_value_is_the_rest_of_the_line() {
        let parse = |line| Command::parse(line).unwrap();
        let spaced = parse("setoption name A value my  value.bin \r");
        assert_eq!(spaced, Ok(Command::SetOption { name: "A", value: "my  value.bin" }));
        assert_eq!(parse("setoption name A value"), Ok(Command::SetOption { name: "A", value: "" }));
        assert!(parse("setoption A 1").is_err());
    }
}
