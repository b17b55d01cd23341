//! Why an error is one, in a teacher's words.
//!
//! An idea is read from the boards of the refutation, or of the better line. It is given only if a search without it
//! wins back a fair part of the loss, or gives that up.

mod breakthrough;
mod course;
mod exchange;
mod king;
mod mate;
mod material;
mod tempo;
mod trade;
mod trial;

use serde::Serialize;

use self::course::Course;
pub use self::trial::Trial;
use super::phrases::Phrase;
use crate::language::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ReasonKind {
    Mate,
    Material,
    Breakthrough,
    King,
    Tempo,
    Positional,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ErrorReason {
    pub kind: ReasonKind,
    #[serde(flatten)]
    pub text: Text,
}

impl ErrorReason {
    fn new(kind: ReasonKind, phrase: Phrase, values: impl IntoIterator<Item = Text>) -> Self {
        Self { kind, text: phrase.with(&Vec::from_iter(values)) }
    }

    /// The plainest ideas are tried first, and each in the refutation before the better line.
    pub fn find(trial: &mut Trial) -> Self {
        type Finder = fn(&mut Trial, &Course, &Course) -> Option<ErrorReason>;
        const FINDERS: [Finder; 13] = [
            mate::forced,
            material::won,
            mate::threat,
            king::storm,
            breakthrough::promotion,
            king::attack,
            tempo::gained,
            breakthrough::pawn_goes_on,
            exchange::of_major_pieces,
            tempo::wasted,
            tempo::order,
            exchange::of_a_pawn,
            tempo::slow,
        ];
        if trial.better.is_empty() {
            return Self::new(ReasonKind::Positional, Phrase::WAS_OVER, []);
        }
        let [refutation, better] = &trial.courses();
        let mut tries =
            FINDERS.into_iter().flat_map(|find| [(find, refutation, better), (find, better, refutation)]);
        (tries.find_map(|(find, course, other)| find(trial, course, other)))
            .unwrap_or_else(|| Self::new(ReasonKind::Positional, Phrase::POSITIONAL, []))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::difficulty::{Analyzer, MoveLoss};
    use crate::eval::{EvalModel, Score};
    use crate::shogi::testing::mv;

    /// The reason for an error that takes the score from 0 to `after`.
    fn reason(position: &str, refutation: &str, better: &str, after: i32) -> String {
        let [refutation, better] =
            &[refutation, better].map(|line| line.split_whitespace().map(mv).collect::<Vec<_>>());
        let (analyzer, position) =
            (&mut Analyzer::new(&EvalModel::embedded(), 1), &position.parse().unwrap());
        let loss = MoveLoss { before: Score::ZERO, after: Score::estimate(after) };
        ErrorReason::find(&mut Trial { analyzer, position, refutation, better, loss, nodes: 4000 }).text.en
    }

    const OPEN: &str = "startpos moves 7g7f 3c3d";

    #[test]
    fn a_piece_that_hangs_is_named_whether_it_is_lost_or_left() {
        assert_eq!(
            reason(OPEN, "8h5e 2b5e 2g2f", "2g2f 8c8d", -1500),
            "It lets △Bx5e take the bishop for nothing."
        );
        assert_eq!(
            reason(&format!("{OPEN} 2g2f 2b5e"), "2f2e 5e8h+ 7i8h", "8h5e 8b1b", -1500),
            "It misses ▲Bx5e, which takes the bishop for nothing."
        );
    }

    #[test]
    fn a_spite_move_is_not_counted_as_material() {
        let position = format!("{OPEN} 8h2b+ 3a2b");
        let said = reason(&position, "9g9f 8c8d B*3c 2b3c 2g2f", "7i8h 8c8d", -1500);
        assert!(!said.contains("bishop"), "{said}");
    }

    #[test]
    fn a_piece_that_is_lost_in_both_lines_is_no_reason() {
        let said = reason(&format!("{OPEN} 8h5e 8c8d"), "2g2f 2b5e 2f2e", "9g9f 2b5e 9f9e", -300);
        assert!(!said.contains("bishop"), "{said}");
    }

    #[test]
    fn a_fork_and_a_trap_are_told_from_other_ways_to_lose_a_piece() {
        let position = "sfen 6gnk/6gsl/6ppp/9/9/9/PP3PPPP/2R2GS2/LN2KG1NL b b 1";
        assert_eq!(
            reason(position, "7h7c B*9e 5i5h 9e7c 2g2f", "5i6h 3c3d", -1500),
            "It allows △B*9e, a check that forks the rook."
        );
        // The silver's own pawns stand on the squares that it could go back to.
        let position = "sfen lnsgk1snl/1r4gb1/ppppp1ppp/5p3/9/6PSP/PPPPPP1P1/1B5R1/LNSGKG1NL b - 1";
        let position = format!("{position} moves 7g7f 1c1d 9g9f 3c3d 9f9e 3b3c");
        assert_eq!(
            reason(&position, "2f2e 2c2d 2g2f 2d2e 2f2e", "5i6h 8c8d", -800),
            "It allows △P-2d, which traps the silver."
        );
    }

    #[test]
    fn a_game_that_the_rules_had_ended_has_no_better_line_to_read() {
        let position = format!("startpos moves{}", " 5i5h 5a5b 5h5i 5b5a".repeat(3));
        assert_eq!(reason(&position, "9i9h 3c3d", "", -300), "By the rules, the game could have ended here.");
    }

    #[test]
    fn a_rook_that_gets_in_is_a_breakthrough() {
        let position = "startpos moves 2g2f 3c3d 2f2e 8c8d 2e2d 2c2d 2h2d";
        assert_eq!(
            reason(position, "9c9d 2d2c+ 4a3b", "4a3b 2d2h P*2c", -1200),
            "It allows ▲R-2c+, which makes a dragon."
        );
    }

    #[test]
    fn a_threat_with_no_defence_is_brinkmate() {
        let said = reason("sfen 1k7/9/9/1P7/9/9/8p/9/4K4 w G 1", "1g1h+ 8d8c+ 8a7a", "8a7b 5i5h", -3000);
        assert_eq!(said, "It allows ▲P-8c+, a threat of mate that has no defence (必至).");
    }
}
