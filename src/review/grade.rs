//! How good a move was, in a word.

use serde::Serialize;

use crate::difficulty::{ERROR, INACCURACY, MoveLoss};
use crate::language::Text;

/// A game that stays beyond this score, for the same side, has not been changed by a move.
const DECIDED: i32 = 1500;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Grade {
    Book,
    Best,
    Good,
    Inaccuracy,
    Mistake,
    Blunder,
}

impl Grade {
    /// The win rate that a blunder gives up, at least.
    pub const BLUNDER: f64 = 0.2;
    pub const ALL: [Self; 6] =
        [Self::Book, Self::Best, Self::Good, Self::Inaccuracy, Self::Mistake, Self::Blunder];

    /// For a move that is not the best.
    pub fn of(fall: MoveLoss) -> Self {
        let loss = fall.win_rate();
        if loss < INACCURACY || fall.after.points() >= DECIDED || fall.before.points() <= -DECIDED {
            Self::Good
        } else if loss < ERROR {
            Self::Inaccuracy
        } else if loss < Self::BLUNDER {
            Self::Mistake
        } else {
            Self::Blunder
        }
    }

    pub fn is_blamed(self) -> bool {
        self >= Self::Inaccuracy
    }

    /// Whether it is a mistake or a blunder.
    pub fn is_error(self) -> bool {
        self >= Self::Mistake
    }

    pub fn name(self) -> Text {
        let (ja, en) = match self {
            Self::Book => ("定跡", "Book"),
            Self::Best => ("最善", "Best"),
            Self::Good => ("良い手", "Good"),
            Self::Inaccuracy => ("疑問手", "Inaccuracy"),
            Self::Mistake => ("悪手", "Mistake"),
            Self::Blunder => ("大悪手", "Blunder"),
        };
        Text::new(ja, en)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::Score;

    #[test]
    fn a_fall_counts_by_win_rate_and_not_at_all_in_a_decided_game() {
        let grade = |before, after| {
            Grade::of(MoveLoss { before: Score::estimate(before), after: Score::estimate(after) })
        };
        assert_eq!(
            [-100, -150, -300, -600].map(|got| grade(0, got)),
            [Grade::Good, Grade::Inaccuracy, Grade::Mistake, Grade::Blunder]
        );
        assert_eq!([grade(3000, 1500), grade(-1500, -3000)], [Grade::Good; 2]);
        assert_eq!(grade(3000, -3000), Grade::Blunder);
    }
}
