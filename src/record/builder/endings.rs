//! Ending a line, where its last word, a comment and a statement of the result may each have a say.

use super::{Foul, GameBuilder, one_line};
use crate::platform::LineError;
use crate::record::Ending;
use crate::record::game::{Action, GameEntry, ending_of};
use crate::shogi::Color;

/// How many of the last move's comments are searched for an ending, which any number of lines may ask for.
const COMMENTS_SEARCHED: usize = 200;

impl GameBuilder {
    pub fn ending(&mut self) -> Option<Ending> {
        ending_of(self.current())
    }

    /// The ending that a comment on the last move tells of, which is all that `81Dojo` writes for some.
    fn commented_ending(&mut self) -> Option<Ending> {
        let find = |comments: &[String]| {
            let last = &comments[comments.len().saturating_sub(COMMENTS_SEARCHED)..];
            last.iter().find_map(|comment| Ending::from_comment(comment))
        };
        let on_last_entry = self.current().last().map(|entry| find(&entry.comments));
        on_last_entry.unwrap_or_else(|| find(&self.game.comments).filter(|_| self.variation.is_none()))
    }

    /// Lets a comment explain the entry above it.
    pub(super) fn heed_comment(&mut self, text: &str) {
        if Ending::from_comment(text).is_some_and(Ending::is_foul) {
            self.excuse_foul();
        }
        // Shogidokoro writes a declared win as an impasse with this comment.
        if text.trim_start().starts_with("入玉宣言により勝ち") && self.ending() == Some(Ending::Impasse)
        {
            self.replace_ending(Ending::Declaration);
        }
    }

    /// If the last move was illegal, ends the line with it as a foul.
    fn excuse_foul(&mut self) {
        let Some(Foul { line, spelling }) = self.foul.take() else { return };
        self.warn_at(line, format!("the game ends with the foul '{spelling}'; the moves before it are kept"));
        let comments = vec![format!("反則手：{}", one_line(&spelling))];
        self.current().push(GameEntry { comments, ..GameEntry::new(Action::End(Ending::FoulLoss)) });
    }

    fn replace_ending(&mut self, ending: Ending) {
        if let Some(last) = self.current().last_mut() {
            last.action = Action::End(ending);
        }
    }

    /// Ends the line, unless it has ended already.
    pub fn end(&mut self, ending: Ending) -> Result<(), LineError> {
        if ending.is_foul() {
            self.excuse_foul();
        }
        self.refuse_foul()?;
        if self.ending().is_none() { self.push(Action::End(ending)) } else { Ok(()) }
    }

    /// Ends the line with `ending`, in place of any that it has. `source` names what says so.
    pub fn overrule(&mut self, ending: Ending, source: &str) -> Result<(), LineError> {
        let Some(earlier) = self.ending() else { return self.end(ending) };
        let mover = self.board().side_to_move();
        // Programs write these two where their format has no word for what happened.
        let is_stand_in = matches!(earlier, Ending::Interruption | Ending::Impasse);
        if earlier.winner(mover) != ending.winner(mover) && !is_stand_in {
            self.warn(format!("{source} gives another result than the moves end with, and is followed"));
        }
        self.replace_ending(ending);
        Ok(())
    }

    /// Ends the line with a win for `winner`, unless it ends so already.
    pub fn award(&mut self, winner: Color, reason: Option<Ending>, source: &str) -> Result<(), LineError> {
        if reason.is_some_and(Ending::is_foul) {
            self.excuse_foul();
        }
        let (mover, own) = (self.board().side_to_move(), self.ending());
        if own.is_some_and(|own| own.winner(mover) == Some(winner)) {
            return Ok(());
        }
        let reason = reason.or(own).or_else(|| self.commented_ending());
        self.overrule(Ending::won_by(winner, reason, mover), source)
    }

    /// To be called once a line has no more moves to come.
    pub fn close_line(&mut self) -> Result<(), LineError> {
        self.refuse_foul()?;
        self.commented_ending().map_or(Ok(()), |ending| self.end(ending))
    }
}
