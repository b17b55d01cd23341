//! Reading PSN, with a numbered move to a line or with the moves running on.

use std::cmp::Reverse;
use std::ops::Range;

use super::moves::PsnMove;
use super::tags::{PsnResult, PsnTags};
use super::tokens::{PsnToken, PsnTokens};
use crate::platform::LineError;
use crate::record::builder::{DEEPEST_NESTING, GameBuilder, GameText, MOST_ENTRIES, too_deep};
use crate::record::notation::declines_promotion;
use crate::record::{Ending, Game};

struct PsnParser {
    builder: GameBuilder,
    /// The moves before the start, by its SFEN.
    earlier_moves: usize,
}

pub fn read(text: GameText) -> Result<Game, LineError> {
    let (mut builder, mut tags, mut tokens) = (GameBuilder::new(), PsnTags::default(), PsnTokens::new(text));
    loop {
        let mut ahead = tokens;
        let token = ahead.take()?;
        builder.line = ahead.line;
        match token {
            Some(PsnToken::Tag(key, value)) => tags.read(&mut builder, key, value)?,
            Some(PsnToken::Comment(text)) => comment(&mut builder, text),
            _ => break,
        }
        tokens = ahead;
    }
    if let Some(start) = tags.take_start()? {
        builder.start_from(start);
    }
    let earlier_moves = (builder.board().move_number() as usize).saturating_sub(1);
    let mut parser = PsnParser { builder, earlier_moves };
    parser.read_line(tokens, tags.result, false)?;
    parser.read_blocks(tokens)?;
    parser.builder.finish()
}

fn comment(builder: &mut GameBuilder, text: &str) {
    text.trim().lines().for_each(|line| builder.comment(line.trim()));
}

/// Passes over a variation whose bracket has just been opened.
fn skip_variation(tokens: &mut PsnTokens) -> Result<(), LineError> {
    let (line, mut depth) = (tokens.line, 1);
    while depth > 0 {
        match tokens.take()?.ok_or_else(|| LineError::new(line, "a variation has no closing ')'"))? {
            PsnToken::Open => depth += 1,
            PsnToken::Close => depth -= 1,
            _ => {}
        }
        if depth > DEEPEST_NESTING {
            return Err(too_deep(line));
        }
    }
    Ok(())
}

/// Passes on to the next `Variation:`. Returns its number, and the numbers of the moves on the way.
fn skip_to_block(tokens: &mut PsnTokens) -> Result<(Option<usize>, Range<usize>), LineError> {
    let mut numbers: Option<Range<usize>> = None;
    loop {
        match tokens.take()? {
            None => return Ok((None, numbers.unwrap_or_default())),
            Some(PsnToken::Block(number)) => return Ok((Some(number), numbers.unwrap_or_default())),
            Some(PsnToken::Number(number)) => numbers.get_or_insert(number..0).end = number.saturating_add(1),
            Some(_) => {}
        }
    }
}

impl PsnParser {
    /// Reads the variations that are listed below the main line, as those of KIF are.
    fn read_blocks(&mut self, mut tokens: PsnTokens) -> Result<(), LineError> {
        let (mut next, main_line) = skip_to_block(&mut tokens)?;
        if main_line.start == self.earlier_moves + 1 {
            self.builder.first_number = main_line.start;
        }
        // The numbers of the moves of a broken variation and of its own variations.
        let mut broken = 0..0;
        while let Some(number) = next {
            let (block, numbers);
            (block, self.builder.line) = (tokens, tokens.line);
            (next, numbers) = skip_to_block(&mut tokens)?;
            if broken.start < number && number <= broken.end {
                broken.end = broken.end.max(numbers.end);
                self.builder.skip_variation(number, "it branches from a broken one")?;
            } else if let Err(fault) =
                self.builder.branch(number).and_then(|()| self.read_line(block, None, false))
            {
                broken = number..numbers.end;
                self.builder.drop_variation(fault)?;
            } else {
                broken = 0..0;
            }
        }
        Ok(())
    }

    /// Reads a line's moves and then its variations, each of which replaces the move before its bracket.
    fn read_line(
        &mut self,
        mut tokens: PsnTokens,
        mut result: Option<PsnResult>,
        is_bracketed: bool,
    ) -> Result<(), LineError> {
        let mut forks = Vec::new();
        let mut last_number = self.builder.plies() + 1;
        while let Some(token) = tokens.take()? {
            self.builder.line = tokens.line;
            match token {
                PsnToken::Comment(text) => comment(&mut self.builder, text),
                PsnToken::Time(seconds) => self.builder.time(seconds),
                PsnToken::Number(number) => self.check_number(number)?,
                PsnToken::Word(word) if PsnResult::parse(word).is_some() => result = PsnResult::parse(word),
                // An unfinished game, a move left to the other side, or a numbered annotation.
                PsnToken::Word(word) if word == "*" || word.starts_with("..") || word.starts_with('$') => {}
                PsnToken::Word(word) => {
                    let number = self.builder.plies() + 1;
                    if self.read_word(word, tokens.is_at_end())? {
                        last_number = number;
                    }
                }
                PsnToken::Open if forks.len() == MOST_ENTRIES => {
                    return Err(self.builder.fault(format!("a game may have {MOST_ENTRIES} variations")));
                }
                PsnToken::Open => {
                    forks.push((last_number, tokens));
                    skip_variation(&mut tokens)?;
                }
                PsnToken::Block(_) => break,
                PsnToken::Close if is_bracketed => break,
                PsnToken::Close => return Err(self.builder.fault("')' closes no variation")),
                PsnToken::Tag(key, _) => {
                    return Err(self.builder.fault(format!("the tag {key} is among the moves")));
                }
            }
        }
        result.map_or(Ok(()), |result| result.apply(&mut self.builder))?;
        self.builder.close_line()?;
        forks.sort_by_key(|&(number, _)| Reverse(number));
        for (number, tokens) in forks {
            self.builder.line = tokens.line;
            let number = number + self.builder.first_number - 1;
            (self.builder.branch(number).and_then(|()| self.read_line(tokens, None, true)))
                .or_else(|fault| self.builder.drop_variation(fault))?;
        }
        Ok(())
    }

    /// A number may count moves or, as in chess, pairs of them, from the start or from the SFEN's own number.
    fn check_number(&self, number: usize) -> Result<(), LineError> {
        let next = self.builder.plies() + 1;
        let fits = |next: usize| [next, next.div_ceil(2), next / 2 + 1].contains(&number);
        // An illegal move is not counted, and is reported by what follows it.
        if fits(next) || fits(next + self.earlier_moves) || self.builder.has_foul() {
            return Ok(());
        }
        Err(self.builder.fault(format!("move {number} stands where move {next} should")))
    }

    /// Returns whether `word` is a move or an ending, and not just a mark such as `!?`.
    fn read_word(&mut self, word: &str, is_at_end: bool) -> Result<bool, LineError> {
        let text = word.trim_end_matches(['!', '?']);
        let board = self.builder.board();
        if let Some(spelled) = PsnMove::parse(text) {
            let mv =
                spelled.resolve(board).map_err(|cause| self.builder.fault(format!("'{text}': {cause}")))?;
            let may_promote = mv.is_some_and(|mv| board.is_legal(mv) && declines_promotion(board, mv));
            if is_at_end && may_promote && !word.ends_with(['=', '!', '?']) {
                self.builder.leave_out_cut_move(text, "+ or =");
            } else {
                self.builder.play(mv, text)?;
            }
        } else if let Some(ending) = Ending::from_word(text.trim_matches(['-', '.']), board.side_to_move()) {
            self.builder.end(ending)?;
        } else if !text.is_empty() {
            return Err(self.builder.fault(format!("'{word}' is not a move")));
        }
        if text.len() < word.len() {
            self.builder.comment(&word[text.len()..]);
        }
        Ok(!text.is_empty())
    }
}
