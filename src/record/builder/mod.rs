//! Putting a game together as it is read. Every format's parser uses this for legality, variations, fouls and limits.

mod cut_off;
mod endings;
mod variations;

use std::fmt::Display;
use std::time::Duration;

use super::Ending;
use super::game::{Action, Game, GameEntry, NOTE};
use crate::platform::LineError;
use crate::shogi::{Board, ByColor, Color, Move, Position, Square};
use variations::OpenVariation;

const LONGEST_LINE: usize = 10_000;
pub(super) const MOST_ENTRIES: usize = 500_000;
pub(super) const DEEPEST_NESTING: usize = 100;
/// Lines of comments, headers and faults, and whatever else a format lets in that is not a move.
pub(super) const MOST_NOTES: usize = 1_000_000;
const MOST_WARNINGS: usize = 100;

pub(super) fn too_deep(line: usize) -> LineError {
    LineError::new(line, &format!("variations are nested more than {DEEPEST_NESTING} deep"))
}

pub(super) fn too_many_notes(line: usize) -> LineError {
    LineError::new(line, &format!("a game may have {MOST_NOTES} comments, headers, faults and empty entries"))
}

/// One game's text, and where in its file it starts.
#[derive(Clone, Copy)]
pub(super) struct GameText<'a> {
    pub text: &'a str,
    pub first_line: usize,
    /// Whether the file stops with it, and with no line break.
    pub is_open_ended: bool,
}

impl<'a> GameText<'a> {
    pub fn lines(self) -> impl Iterator<Item = (usize, &'a str)> {
        (self.first_line..).zip(self.text.lines())
    }

    /// The word that the last line ends with. It is empty if a space follows it.
    pub fn last_word(self) -> &'a str {
        self.text.trim_end_matches('\n').rsplit(char::is_whitespace).next().unwrap_or("")
    }
}

/// A move that could not be played. Only a foul ending can excuse it.
struct Foul {
    line: usize,
    spelling: String,
}

pub(super) struct GameBuilder {
    game: Game,
    /// At the end of the line being read.
    position: Position,
    /// For each variation that the line is within, outermost first: the plies before it.
    branches: Vec<usize>,
    /// The variation being read. None in the main line.
    variation: Option<OpenVariation>,
    entries: usize,
    notes: usize,
    /// The warnings beyond those that are kept.
    more_warnings: usize,
    foul: Option<Foul>,
    /// The line of the file that is being read.
    pub line: usize,
    /// The number that the record gives its first move.
    pub first_number: usize,
}

/// Text as one line, so that it cannot turn into moves in the file that it is next written to.
fn one_line(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}'), " ")
}

impl GameBuilder {
    pub fn new() -> Self {
        let start = Board::start();
        let (headers, comments, main_line, warnings) = Default::default();
        Self {
            position: Position::new(start.clone()),
            game: Game {
                names: ByColor::default(),
                headers,
                start,
                first_number: 1,
                comments,
                main_line,
                warnings,
            },
            branches: Vec::new(),
            variation: None,
            entries: 0,
            notes: 0,
            more_warnings: 0,
            foul: None,
            line: 1,
            first_number: 1,
        }
    }

    /// The game was taken up from a diagram, after so many moves.
    pub fn continues_from(&mut self, moves: usize) {
        self.game.first_number = u32::try_from(moves).unwrap_or(0).saturating_add(1);
    }

    pub fn fault(&self, cause: impl Display) -> LineError {
        LineError::new(self.line, &cause.to_string())
    }

    pub fn warn(&mut self, cause: impl Display) {
        self.warn_at(self.line, cause);
    }

    fn warn_at(&mut self, line: usize, cause: impl Display) {
        self.notes += 1;
        if self.game.warnings.len() < MOST_WARNINGS {
            self.game.warnings.push(LineError::new(line, &cause.to_string()));
        } else {
            self.more_warnings += 1;
        }
    }

    /// Counts things that are not moves towards their limit, and refuses a game that has gone beyond any.
    pub fn count_notes(&mut self, count: usize) -> Result<(), LineError> {
        self.notes += count;
        self.refuse_excess()
    }

    /// Sets the starting board. It must come before the first entry.
    pub fn start_from(&mut self, start: Board) {
        self.game.first_number = start.move_number().max(1);
        self.position = Position::new(start.clone());
        self.game.start = start;
    }

    pub fn board(&self) -> &Board {
        self.position.board()
    }

    pub fn last_square(&self) -> Option<Square> {
        self.position.moves().next_back().map(Move::to)
    }

    pub fn plies(&self) -> usize {
        self.position.plies()
    }

    pub fn name(&self, side: Color) -> Option<&str> {
        self.game.names[side].as_deref()
    }

    /// Adds a header, whose `key` is KIF's name for it.
    pub fn header(&mut self, key: &str, value: &str) {
        if key == NOTE && value.contains('\n') {
            return value.lines().for_each(|line| self.header(key, line));
        }
        self.notes += 1;
        let value = one_line(value).trim().to_owned();
        match key {
            _ if value.is_empty() || self.notes > MOST_NOTES => {}
            "先手" | "下手" => self.game.names[Color::Black] = Some(value),
            "後手" | "上手" => self.game.names[Color::White] = Some(value),
            _ => self.game.headers.push((one_line(key), value)),
        }
    }

    /// The line being read. A variation is always the last fork of its entry.
    fn current(&mut self) -> &mut Vec<GameEntry> {
        let (mut line, mut first) = (&mut self.game.main_line, 0);
        for &plies in &self.branches {
            line = line[plies - first].forks.last_mut().expect("a branch has a fork");
            first = plies;
        }
        line
    }

    /// Comments on the last entry.
    pub fn comment(&mut self, text: &str) {
        self.heed_comment(text);
        self.notes += text.split('\n').count();
        if self.notes > MOST_NOTES {
            return;
        }
        let lines = text.split('\n').map(|line| one_line(line).trim_end().to_owned());
        match self.current().last_mut() {
            Some(entry) => entry.comments.extend(lines),
            None => self.game.comments.extend(lines),
        }
    }

    /// Times the last entry.
    pub fn time(&mut self, seconds: f64) {
        let is_played = self.foul.is_none();
        if let Some(entry) = self.current().last_mut().filter(|_| is_played) {
            entry.time = entry.time.or(Duration::try_from_secs_f64(seconds).ok());
        }
    }

    /// Whether the last move was illegal, and has yet to be excused.
    pub fn has_foul(&self) -> bool {
        self.foul.is_some()
    }

    fn refuse_foul(&self) -> Result<(), LineError> {
        let Some(Foul { line, spelling }) = &self.foul else { return Ok(()) };
        Err(LineError::new(*line, &format!("move {}, '{spelling}', is illegal", self.plies() + 1)))
    }

    /// Refuses a game that has gone beyond a limit.
    pub fn refuse_excess(&self) -> Result<(), LineError> {
        if self.branches.len() > DEEPEST_NESTING {
            return Err(too_deep(self.line));
        }
        if self.notes > MOST_NOTES {
            return Err(too_many_notes(self.line));
        }
        if self.plies() > LONGEST_LINE || self.entries > MOST_ENTRIES {
            let cause =
                format!("a game may have {LONGEST_LINE} moves, and {MOST_ENTRIES} with its variations");
            return Err(self.fault(cause));
        }
        Ok(())
    }

    fn push(&mut self, action: Action) -> Result<(), LineError> {
        self.entries += 1;
        self.refuse_excess()?;
        self.current().push(GameEntry::new(action));
        Ok(())
    }

    /// Plays a move, or notes a foul (反則) if it is illegal. `mv` is None if no piece can do what `spelling` says.
    pub fn play(&mut self, mv: Option<Move>, spelling: &str) -> Result<(), LineError> {
        self.refuse_foul()?;
        let resumed = match self.ending() {
            None => None,
            Some(Ending::Interruption | Ending::SealedMove) => self.current().pop(),
            Some(_) => return Err(self.fault(format!("'{spelling}' comes after the end of the game"))),
        };
        let Some(mv) = mv.filter(|&mv| self.position.play(mv).is_ok()) else {
            self.foul = Some(Foul { line: self.line, spelling: spelling.to_owned() });
            return Ok(());
        };
        self.push(Action::Play(mv))?;
        if let (Some(pause), Some(entry)) = (resumed, self.current().last_mut()) {
            (entry.comments, entry.forks) = (pause.comments, pause.forks);
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Game, LineError> {
        self.close_line()?;
        self.refuse_excess()?;
        self.remove_empty_variation();
        if self.more_warnings > 0 {
            self.game
                .warnings
                .push(self.fault(format!("{} more warnings are not shown", self.more_warnings)));
        }
        Ok(self.game)
    }
}
