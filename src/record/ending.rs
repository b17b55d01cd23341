//! How games end, and what each format calls it.

use crate::shogi::Color;

/// How a game ended, from the point of view of the side whose turn it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Resignation,
    Mate,
    TimeUp,
    FoulLoss,
    /// The other side has just broken a rule.
    FoulWin,
    Declaration,
    DefaultWin,
    DefaultLoss,
    Repetition,
    Impasse,
    Draw,
    MoveLimit,
    NoMate,
    Interruption,
    SealedMove,
}

use Ending::*;

/// Each ending's word in KIF and in CSA. Where a format has none, it borrows that of an earlier row.
const WORDS: [(Ending, &str, &str); 15] = [
    (Resignation, "投了", "TORYO"),
    (Mate, "詰み", "TSUMI"),
    (TimeUp, "切れ負け", "TIME_UP"),
    (FoulLoss, "反則負け", "ILLEGAL_MOVE"),
    (FoulWin, "反則勝ち", "ILLEGAL_ACTION"),
    (Declaration, "入玉勝ち", "KACHI"),
    (Repetition, "千日手", "SENNICHITE"),
    (Impasse, "持将棋", "JISHOGI"),
    (NoMate, "不詰", "FUZUMI"),
    (Interruption, "中断", "CHUDAN"),
    (Draw, "持将棋", "HIKIWAKE"),
    (MoveLimit, "持将棋", "MAX_MOVES"),
    (SealedMove, "封じ手", "CHUDAN"),
    // ShogiHome reads ILLEGAL_ACTION with the wrong winner, and CSA has no other word for a win of the side to move.
    (DefaultWin, "不戦勝", "KACHI"),
    (DefaultLoss, "不戦敗", "TORYO"),
];

/// Words that are read and never written: those of playing sites, of PSN, of USI lines and of shogi-server.
const OTHER_WORDS: [(Ending, &[&str]); 12] = [
    (Resignation, &["resign", "resigns", "toryo"]),
    (Mate, &["詰", "checkmate", "mate"]),
    (TimeUp, &["時間切れ", "時間切れ負け", "time-up", "time up", "timeup", "timeout"]),
    (FoulLoss, &["反則", "反則手", "illegal", "illegal move", "uchifuzume", "oute_kaihimore"]),
    (Declaration, &["入玉宣言", "宣言勝ち", "トライ", "win", "kachi"]),
    (DefaultLoss, &["接続切れ", "切断", "disconnection"]),
    (Repetition, &["rep_draw", "repetition", "sennichite"]),
    (Impasse, &["impasse"]),
    (Draw, &["引き分け", "引分", "draw"]),
    (MoveLimit, &["最大手数", "max_moves"]),
    (NoMate, &["不詰み"]),
    (Interruption, &["エラー", "待った", "break", "interrupt", "suspend", "error", "matta", "abnormal"]),
];

impl Ending {
    pub fn winner(self, mover: Color) -> Option<Color> {
        match self {
            Resignation | Mate | TimeUp | FoulLoss | DefaultLoss => Some(!mover),
            FoulWin | Declaration | DefaultWin => Some(mover),
            Repetition | Impasse | Draw | MoveLimit | NoMate | Interruption | SealedMove => None,
        }
    }

    pub(super) fn is_foul(self) -> bool {
        matches!(self, FoulLoss | FoulWin)
    }

    pub(super) fn foul_by(offender: Color, mover: Color) -> Self {
        if offender == mover { FoulLoss } else { FoulWin }
    }

    /// A win that the record gives no reason for, such as one by the other side's leaving.
    pub(super) fn default_by(loser: Color, mover: Color) -> Self {
        if loser == mover { DefaultLoss } else { DefaultWin }
    }

    /// The ending that is nearest to `reason` among those that `winner` wins by.
    pub(super) fn won_by(winner: Color, reason: Option<Self>, mover: Color) -> Self {
        match reason {
            Some(reason) if reason.winner(mover) == Some(winner) => reason,
            // Only perpetual check makes a repetition a win.
            Some(FoulLoss | FoulWin | Repetition) => Self::foul_by(!winner, mover),
            Some(Impasse) if winner == mover => Declaration,
            None if winner != mover => Resignation,
            _ => Self::default_by(!winner, mover),
        }
    }

    /// Reads a comment such as 時間切れにて終局 on the last move. A foul is that move's.
    pub(super) fn from_comment(comment: &str) -> Option<Self> {
        let ending = Self::from_word(comment.trim().strip_suffix("にて終局")?, Color::Black)?;
        Some(if ending.is_foul() { FoulWin } else { ending })
    }

    /// Reads any format's word, but for the `%` before CSA's.
    pub(super) fn from_word(word: &str, mover: Color) -> Option<Self> {
        match word {
            "+ILLEGAL_ACTION" => return Some(Self::foul_by(Color::Black, mover)),
            "-ILLEGAL_ACTION" => return Some(Self::foul_by(Color::White, mover)),
            _ => {}
        }
        let is_word = |known: &&str| known.eq_ignore_ascii_case(word);
        let usual = WORDS.iter().find(|(_, kif, csa)| is_word(kif) || is_word(csa)).map(|row| row.0);
        usual.or_else(|| OTHER_WORDS.iter().find(|(_, words)| words.iter().any(is_word)).map(|row| row.0))
    }

    fn words(self) -> (&'static str, &'static str) {
        let (_, kif, csa) = WORDS.iter().find(|row| row.0 == self).expect("every ending has a row");
        (kif, csa)
    }

    pub fn kif_word(self) -> &'static str {
        self.words().0
    }

    pub(super) fn csa_word(self, mover: Color) -> &'static str {
        match (self.words().1, mover) {
            ("ILLEGAL_ACTION", Color::Black) => "-ILLEGAL_ACTION",
            ("ILLEGAL_ACTION", Color::White) => "+ILLEGAL_ACTION",
            (word, _) => word,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_winner_survives_each_format() {
        for ((ending, ..), mover) in WORDS.into_iter().flat_map(|row| Color::ALL.map(|mover| (row, mover))) {
            for word in [ending.kif_word(), ending.csa_word(mover)] {
                let read = Ending::from_word(word, mover).unwrap();
                assert_eq!(read.winner(mover), ending.winner(mover), "{word}");
            }
        }
    }
}
