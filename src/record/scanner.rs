//! Telling a game's format by its contents, and finding where its text ends.

use super::builder::GameText;
use super::{Game, csa, jkf, kif, link, psn, usen, usi_line};
use crate::platform::LineError;
use crate::shogi::Move;

/// A game's format, and what has been seen of its text.
pub(super) struct GameScanner {
    format: FormatScanner,
    /// The length of the lines that have been looked at.
    seen: usize,
}

enum FormatScanner {
    Usi(usi_line::UsiScanner),
    Usen,
    Link,
    Csa(csa::CsaScanner),
    Kif(kif::KifScanner),
    Jkf(jkf::JkfScanner),
    Psn(psn::PsnScanner),
}

impl FormatScanner {
    /// The format of a game that starts where `text` does. None if no game does.
    fn opened_by(text: &str) -> Option<Self> {
        // Before the line's end is looked for, since one line may hold any number of these.
        if text.starts_with('{') {
            return Some(Self::Jkf(jkf::JkfScanner::default()));
        }
        Some(match text.lines().next()?.trim() {
            "" | "/" => return None,
            line if line.starts_with('#') && kif::KifLine::of(line) != kif::KifLine::Signature => {
                return None;
            }
            // Before CSA, whose rows start as P1g-1f does.
            line if psn::opens(line) => Self::Psn(psn::PsnScanner::default()),
            line if csa::opens(line) => Self::Csa(csa::CsaScanner::default()),
            line if link::opens(line) => Self::Link,
            line if usen::opens(line) => Self::Usen,
            line if usi_line::opens(line) => Self::Usi(usi_line::UsiScanner::default()),
            _ => Self::Kif(kif::KifScanner::default()),
        })
    }

    /// Takes the line that is `at` bytes into the game. If it shows that another has started, returns where.
    fn next_game(&mut self, at: usize, line: &str) -> Option<usize> {
        match self {
            Self::Usen | Self::Link | Self::Jkf(_) => (at > 0).then_some(at),
            Self::Usi(scanner) => scanner.starts_next_game(line).then_some(at),
            Self::Psn(scanner) => scanner.starts_next_game(line).then_some(at),
            Self::Csa(scanner) => scanner.next_game(at, line),
            // Whatever no other format claims is taken for KIF, so it must not swallow their games.
            Self::Kif(scanner) => scanner.next_game(at, line, |is_game| match Self::opened_by(line) {
                None | Some(Self::Kif(_)) => false,
                // Below a game, a link is only its source.
                Some(Self::Link) => !is_game,
                Some(_) => true,
            }),
        }
    }
}

impl GameScanner {
    pub fn opened_by(text: &str) -> Option<Self> {
        Some(Self { format: FormatScanner::opened_by(text)?, seen: 0 })
    }

    /// The game's length, if `text` shows it. Each call's `text` is that of the last call with more lines.
    pub fn end_in(&mut self, text: &str) -> Option<usize> {
        if let FormatScanner::Jkf(scanner) = &mut self.format {
            return scanner.end_in(text);
        }
        text[self.seen..].split_inclusive('\n').find_map(|line| {
            let at = self.seen;
            self.seen += line.len();
            self.format.next_game(at, line).filter(|&end| end > 0)
        })
    }

    /// Whether `text` is a few words, and not what is left of a game.
    pub fn is_title(&self, text: &str) -> bool {
        matches!(&self.format, FormatScanner::Kif(scanner) if !scanner.is_game())
            && text.len() < 400
            && !text.contains(['{', '}', '~'])
            && !text
                .split_whitespace()
                .any(|word| word.matches('/').count() > 2 || word.parse::<Move>().is_ok())
    }

    pub fn read(self, text: GameText) -> Result<Game, LineError> {
        match self.format {
            FormatScanner::Usi(_) => usi_line::read(text),
            FormatScanner::Usen => usen::read(text),
            FormatScanner::Link => link::read(text),
            FormatScanner::Csa(_) => csa::read(text),
            FormatScanner::Kif(_) => kif::read(text),
            FormatScanner::Jkf(scanner) => scanner.refuse_excess(text).and_then(|()| jkf::read(text)),
            FormatScanner::Psn(_) => psn::read(text),
        }
    }
}
