//! The lines that `81Dojo`'s server adds to CSA.

use crate::platform::LineError;
use crate::record::Ending;
use crate::record::builder::GameBuilder;
use crate::shogi::Color;

/// Reads what follows `I+` or `I-`: a rating, starred while it is provisional, and more that is not kept.
pub fn read_player(builder: &mut GameBuilder, side: Color, fields: &str) {
    let rating = fields.split(',').next().unwrap_or("").trim_start_matches('*');
    if rating.parse::<u32>().is_ok_and(|rating| rating > 0) {
        builder.header(if side == Color::Black { "先手レーティング" } else { "後手レーティング" }, rating);
    }
}

/// The `#` lines that end a game: a reason such as `#TIME_UP`, and then a result such as `#SENTE_WIN`.
#[derive(Default)]
pub struct DojoResult {
    reason: Option<Ending>,
}

impl DojoResult {
    /// `word` follows the `#`.
    pub fn read(&mut self, builder: &mut GameBuilder, word: &str) -> Result<(), LineError> {
        let mover = builder.board().side_to_move();
        match word.to_ascii_uppercase().as_str() {
            "SENTE_WIN" => return builder.award(Color::Black, self.reason.take(), "#SENTE_WIN"),
            "GOTE_WIN" => return builder.award(Color::White, self.reason.take(), "#GOTE_WIN"),
            "DRAW" => {
                let reason = self.reason.take().filter(|reason| reason.winner(mover).is_none());
                return builder.overrule(reason.unwrap_or(Ending::Draw), "#DRAW");
            }
            // It does not say who left.
            "DISCONNECT" => self.reason = Some(Ending::Interruption),
            "OUTE_SENNICHITE" => self.reason = Some(Ending::FoulWin),
            _ => match Ending::from_word(word, mover) {
                // The words of a client's log, which do not say whose it is.
                _ if ["WIN", "LOSE"].contains(&word) => {}
                Some(reason) => self.reason = Some(reason),
                None => builder.warn(format!("'#{word}' is not understood, and is left out")),
            },
        }
        Ok(())
    }

    /// Ends the game by a reason that no result followed.
    pub fn finish(self, builder: &mut GameBuilder) -> Result<(), LineError> {
        self.reason.map_or(Ok(()), |reason| builder.end(reason))
    }
}
