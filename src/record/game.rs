//! A game as a record holds it, whatever its format.

use std::time::Duration;

use super::Ending;
use super::notation::{running_move, side_mark, western_move};
use crate::language::Text;
use crate::platform::LineError;
use crate::shogi::{Board, ByColor, Color, Handicap, Move, Position, Square};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Play(Move),
    End(Ending),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GameEntry {
    pub action: Action,
    /// How long the mover thought.
    pub time: Option<Duration>,
    /// The comments, one line of text each.
    pub comments: Vec<String>,
    /// Variations that start with another entry in this one's place.
    pub forks: Vec<Vec<GameEntry>>,
}

impl GameEntry {
    pub(super) fn new(action: Action) -> Self {
        Self { action, time: None, comments: Vec::new(), forks: Vec::new() }
    }

    /// The comments for CSA and JKF, with the true reason for a win that they can only call a declaration.
    pub(super) fn csa_comments(&self) -> Vec<String> {
        let is_default_win = self.action == Action::End(Ending::DefaultWin);
        let reason = is_default_win.then(|| Ending::DefaultWin.kif_word().to_owned());
        reason.into_iter().chain(self.comments.iter().cloned()).collect()
    }
}

/// Every move in it is legal, an ending comes only last in its line, and no text has a line break.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Game {
    pub names: ByColor<Option<String>>,
    /// The other headers, under KIF's names for them.
    pub headers: Vec<(String, String)>,
    pub start: Board,
    /// What the record calls its first move. It is only shown to people.
    pub first_number: u32,
    /// The comments on the start.
    pub comments: Vec<String>,
    pub main_line: Vec<GameEntry>,
    /// What was left out in reading.
    pub warnings: Vec<LineError>,
}

pub const EVENT: &str = "棋戦";
/// A note of several lines has a header for each.
pub(super) const NOTE: &str = "備考";

pub(super) fn moves_of(line: &[GameEntry]) -> impl Iterator<Item = Move> {
    line.iter().map_while(|entry| match entry.action {
        Action::Play(mv) => Some(mv),
        Action::End(_) => None,
    })
}

pub(super) fn ending_of(line: &[GameEntry]) -> Option<Ending> {
    match line.last()?.action {
        Action::End(ending) => Some(ending),
        Action::Play(_) => None,
    }
}

impl Game {
    pub fn moves(&self) -> impl Iterator<Item = Move> {
        moves_of(&self.main_line)
    }

    /// The position after the first `plies` moves of the main line.
    pub fn position(&self, plies: usize) -> Position {
        let mut position = Position::new(self.start.clone());
        self.moves().take(plies).for_each(|mv| position.make(mv));
        position
    }

    pub fn ending(&self) -> Option<Ending> {
        ending_of(&self.main_line)
    }

    pub fn winner(&self) -> Option<Color> {
        let first = self.start.side_to_move();
        self.ending()?.winner(if self.main_line.len() % 2 == 1 { first } else { !first })
    }

    pub fn header(&self, key: &str) -> Option<&str> {
        self.headers.iter().find(|(known, _)| known == key).map(|(_, value)| value.as_str())
    }

    /// When it was played, as the record has it.
    pub fn date(&self) -> Option<&str> {
        self.header("開始日時").or_else(|| self.header("対局日"))
    }

    /// Each side's main time, if a header gives it and it is not zero.
    pub fn main_time(&self) -> Option<Duration> {
        let keys = ["持ち時間", "TIME", "TIME_LIMIT"];
        let (_, text) = self.headers.iter().find(|(key, _)| keys.contains(&key.as_str()))?;
        let text = text.split(['+', '＋', '秒']).next()?.trim().trim_start_matches('各');
        let number = |digits: &str| digits.trim().parse::<u32>().ok().map(u64::from);
        let seconds = match (text.split_once("時間").or(text.split_once(':')), text.split_once('分')) {
            (Some((hours, minutes)), _) => {
                3600 * number(hours)? + 60 * minutes.split('分').next().and_then(number).unwrap_or(0)
            }
            (None, Some((minutes, _))) => 60 * number(minutes)?,
            (None, None) => number(text)?,
        };
        (seconds > 0).then(|| Duration::from_secs(seconds))
    }

    pub fn has_variations(&self) -> bool {
        self.main_line.iter().any(|entry| !entry.forks.is_empty())
    }

    /// What Japanese records call each side.
    pub fn side_names(&self) -> ByColor<&'static str> {
        match Handicap::of(&self.start) {
            None | Some(Handicap::Even) => ByColor(["先手", "後手"]),
            Some(_) => ByColor(["下手", "上手"]),
        }
    }
}

/// Where in a game an entry stands: what a writer needs to spell it.
#[derive(Clone, Debug)]
pub struct Cursor {
    pub board: Board,
    /// Where the last move went.
    pub last: Option<Square>,
    /// The moves since the start.
    pub plies: usize,
    /// Each side's time so far.
    pub used: ByColor<Duration>,
}

impl Cursor {
    pub fn new(start: &Board) -> Self {
        Self { board: start.clone(), last: None, plies: 0, used: ByColor::default() }
    }

    pub fn play(&mut self, mv: Move) {
        (self.board, self.last, self.plies) = (self.board.after(mv), Some(mv.to()), self.plies + 1);
    }

    /// Spells legal moves that follow one another from here.
    pub fn spell(
        &self,
        moves: &[Move],
        spell: impl Fn(&Board, Move, Option<Square>) -> String,
    ) -> Vec<String> {
        let mut at = self.clone();
        let step = |&mv: &Move| {
            let text = spell(&at.board, mv, at.last);
            at.play(mv);
            text
        };
        moves.iter().map(step).collect()
    }

    /// The same as a line of text has them, in each language.
    pub fn names(&self, moves: &[Move]) -> Vec<Text> {
        let western =
            |board: &Board, mv, _| format!("{}{}", side_mark(board.side_to_move()), western_move(board, mv));
        let both = self.spell(moves, running_move).into_iter().zip(self.spell(moves, western));
        both.map(|(ja, en)| Text { ja, en }).collect()
    }

    /// The mover's time once `entry` is over.
    pub fn used_after(&self, entry: &GameEntry) -> Duration {
        self.used[self.board.side_to_move()].saturating_add(entry.time.unwrap_or_default())
    }

    pub fn advance(&mut self, entry: &GameEntry) {
        let mover = self.board.side_to_move();
        self.used[mover] = self.used_after(entry);
        if let Action::Play(mv) = entry.action {
            self.play(mv);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Reader;

    #[test]
    fn the_main_time_is_read_as_each_site_writes_it() {
        for (header, seconds) in [
            ("10分切れ負け", Some(600)),
            ("各8時間", Some(28_800)),
            ("1時間30分", Some(5400)),
            ("00:25+00", Some(1500)),
            ("15分+60秒", Some(900)),
            ("0分+30秒", None),
            ("なし", None),
        ] {
            let text = format!("持ち時間：{header}\n手数----指手---------消費時間--\n   1 ７六歩(77)\n");
            let game = Reader::new(text.as_bytes()).unwrap().next().unwrap().unwrap();
            assert_eq!(game.main_time().map(|time| time.as_secs()), seconds, "{header}");
        }
    }
}
