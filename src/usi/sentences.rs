//! Sentences for people. The English is ASCII, which every client takes, and avoids the words `score` and `pv`, which
//! clients look for.

use super::output::score_text;
use crate::eval::Score;
use crate::language::Text;
use crate::play::{AnsweredGambit, Reason, Remark, Style};
use crate::policy::Rating;
use crate::record::notation::{running_move, western_move};
use crate::search::Line;
use crate::shogi::{Board, Move, Position, Square};

/// What a position is called from each probability of an error.
const GRADES: [(f64, &str, &str); 4] = [
    (0.4, "とても難しい局面", "Very hard"),
    (0.15, "難しい局面", "Hard"),
    (0.05, "やや難しい局面", "Tricky"),
    (0.0, "易しい局面", "Easy"),
];

/// A move as books print it. `last` is where the move before it went.
fn spelled(board: &Board, mv: Move, last: Option<Square>) -> Text {
    Text::new(running_move(board, mv, last), western_move(board, mv))
}

fn next_move(position: &Position, mv: Move) -> Text {
    spelled(position.board(), mv, position.earlier(1).map(|(_, last)| last.to()))
}

fn reply(board: &Board, mv: Move, reply: Move) -> Text {
    spelled(&board.after(mv), reply, Some(mv.to()))
}

/// That a move is a style's.
pub fn styled(style: Style, rating: Rating) -> Text {
    let rank = rating.rank();
    if style == Style::Human {
        let ja = format!("{}の指し手です。最善手とは限りません。", rank.japanese());
        Text::new(ja, format!("playing as {rank}, not at full strength"))
    } else {
        Text::new(
            "接待の指し手です。最善手とは限りません。",
            "playing for a close game, not at full strength",
        )
    }
}

pub fn opening() -> Text {
    Text::new("指定された戦型に沿って指しています。", "keeping to the chosen opening")
}

/// A score in brackets, unless scores are hidden.
fn aside(score: Score, is_hidden: bool) -> String {
    if is_hidden { String::new() } else { format!(" ({})", score_text(score)) }
}

/// What was chosen over what, and why.
pub fn choice(position: &Position, [chosen, over]: [&Line; 2], reason: Reason, is_hidden: bool) -> Text {
    let (kind, why, ja) = match reason {
        Reason::Gambit(_) => {
            ("gambit", "shobute! This sets a trap, so take care", "は勝負手です。罠にご注意ください。")
        }
        Reason::Resistance => (
            "resistance",
            "there is a mate, but it is easy to miss",
            "で粘ります。詰みはありますが、見つけにくいはずです。",
        ),
        Reason::Natural => (
            "natural",
            "the game is lost, and that check or sacrifice would only delay it",
            "と指します。敗勢ですが、無駄な王手や捨て駒はしません。",
        ),
        Reason::Katachizukuri => ("katachizukuri", "a last attack before resigning", "は形づくりです。"),
    };
    let scored = |line: &Line| format!("{}{}", line.moves[0], aside(line.score, is_hidden));
    let is_alone = is_hidden || over.moves[0] == chosen.moves[0];
    let instead = if is_alone { String::new() } else { format!(" over {}", scored(over)) };
    Text::new(
        next_move(position, chosen.moves[0]).ja + ja,
        format!("{kind} {}{instead}: {why}", scored(chosen)),
    )
}

/// Gives a gambit away, once it has been answered.
pub fn trap(answered: &AnsweredGambit, is_hidden: bool) -> Text {
    let &AnsweredGambit { ref board, gambit, trap, worked } = answered;
    let (ja, en) = if worked { ("成功しました", "worked") } else { ("不発でした", "failed") };
    let [bait, right] = [trap.reply, trap.right].map(|mv| reply(board, gambit, mv).ja);
    let score = aside(trap.score, is_hidden);
    Text::new(
        format!("勝負手{}は{ja}。罠は{bait}で、正解は{right}でした。", spelled(board, gambit, None).ja),
        format!(
            "trap {gambit} {en}: the bait was {}{score}, and the right reply was {}",
            trap.reply, trap.right
        ),
    )
}

/// How many players of a rating go wrong, in round numbers.
fn difficulty(error: f64, rating: Rating) -> Text {
    let (rank, rank_ja) = (rating.rank(), rating.rank().japanese());
    let (_, grade_ja, grade) = GRADES.into_iter().find(|grade| error >= grade.0).unwrap_or(GRADES[3]);
    let (some, of, go) = match error {
        ..0.02 => {
            let ja = format!("{grade_ja}：{rank_ja}ならまず間違えません。");
            return Text::new(ja, format!("{grade}: hardly any player of {rank} goes wrong here."));
        }
        ..0.08 => (1.0, 5.0 * (0.2 / error).round(), "goes"),
        ..0.55 => (1.0, error.recip().round(), "goes"),
        _ => ((10.0 * error).round().min(9.0), 10.0, "go"),
    };
    Text::new(
        format!("{grade_ja}：{rank_ja}の{of}人に{some}人が間違えます。"),
        format!("{grade}: {some} in {of} players of {rank} {go} wrong here."),
    )
}

pub fn remark(position: &Position, remark: &Remark) -> Text {
    let board = position.board();
    let mut parts = vec![match remark.error {
        Some(error) => difficulty(error, remark.rating),
        None if board.legal_moves().len() == 1 => {
            Text::new("この一手です。", "Forced: there is only one move.")
        }
        None => Text::new(
            "大差の局面：どう指しても苦しい形勢です。",
            "Far behind: no move loses much more than another.",
        ),
    }];
    parts.extend(remark.only_move.map(|mv| {
        let Text { ja, en } = next_move(position, mv);
        Text::new(format!("正解は{ja}だけです。"), format!("Only {en} holds."))
    }));
    parts.extend(remark.traps.iter().map(|&[mv, bait]| {
        let (bait, mv) = (reply(board, mv, bait), next_move(position, mv));
        let ja = format!("{}には罠があり、{}は悪手です。", mv.ja, bait.ja);
        Text::new(ja, format!("{} sets a trap: {} is a mistake.", mv.en, bait.en))
    }));
    Text::joined(&parts, "", " ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::testing::mv;

    #[test]
    fn a_probability_is_said_in_round_numbers() {
        let said = [0.0, 0.031, 0.2, 0.54, 0.56, 1.0].map(|error| difficulty(error, Rating(1300.0)).en);
        let starts = [
            "Easy: hardly any",
            "Easy: 1 in 30",
            "Hard: 1 in 5",
            "Very hard: 1 in 2",
            "Very hard: 6 in 10",
            "Very hard: 9 in 10",
        ];
        assert!(
            said.iter().zip(starts).all(|(said, start)| said.starts_with(&format!("{start} player"))),
            "{said:?}"
        );
    }

    #[test]
    fn a_remark_names_its_moves_as_books_do() {
        let position = "startpos moves 2g2f 8c8d 2f2e 8d8e".parse().unwrap();
        let (only_move, traps) = (Some(mv("2e2d")), vec![[mv("2e2d"), mv("2c2d")]]);
        let Text { ja, en } =
            remark(&position, &Remark { rating: Rating(1300.0), error: Some(0.2), only_move, traps });
        assert_eq!(
            ja,
            "難しい局面：3級の5人に1人が間違えます。正解は▲２四歩だけです。▲２四歩には罠があり、△同歩は悪手です。"
        );
        assert_eq!(
            en,
            "Hard: 1 in 5 players of 3 kyu goes wrong here. Only P-2d holds. P-2d sets a trap: Px2d is a mistake."
        );
    }
}
