//! The line that states a result, such as まで77手で時間切れにより先手の勝ち.

use super::words::{marked_side, split_number, split_side};
use crate::platform::LineError;
use crate::record::Ending;
use crate::record::builder::GameBuilder;
use crate::shogi::Color;

/// Where a line has several of these words, the first of them counts.
const REASONS: [(&str, Ending); 21] = [
    ("反則勝", Ending::FoulWin),
    ("反則", Ending::FoulLoss),
    ("時間切", Ending::TimeUp),
    ("切れ負", Ending::TimeUp),
    ("不戦勝", Ending::DefaultWin),
    ("不戦敗", Ending::DefaultLoss),
    ("千日手", Ending::Repetition),
    ("持将棋", Ending::Impasse),
    ("引き分け", Ending::Draw),
    ("引分", Ending::Draw),
    ("中断", Ending::Interruption),
    ("封じ手", Ending::SealedMove),
    ("入玉", Ending::Declaration),
    ("宣言", Ending::Declaration),
    ("トライ", Ending::Declaration),
    ("切断", Ending::DefaultLoss),
    ("接続切れ", Ending::DefaultLoss),
    ("最大手数", Ending::MoveLimit),
    ("不詰", Ending::NoMate),
    ("詰", Ending::Mate),
    ("投了", Ending::Resignation),
];

/// Whether a line with no まで states a result all the same, as 先手の勝ち does.
pub fn is_stated(line: &str) -> bool {
    let line = line.trim().trim_end_matches('。');
    (split_side(line).is_some() || REASONS.iter().any(|(word, _)| line.starts_with(word)))
        && ["勝ち", "負け", "不戦勝", "不戦敗", "投了"].iter().any(|word| line.ends_with(word))
        && line.chars().count() <= 20
}

/// The sides that `text` names, each with the text that follows its name.
fn mentions(text: &str) -> impl DoubleEndedIterator<Item = (Color, &str)> {
    text.char_indices().filter_map(|(at, _)| {
        split_side(&text[at..]).or_else(|| Some((marked_side(&text[at..])?, &text[at..])))
    })
}

/// The side that is said in so many words to have won, or whose opponent is said to have lost.
fn stated_winner(builder: &GameBuilder, text: &str) -> Option<Color> {
    let (before, verdict) = text.split_at(text.find(['勝', '負', '敗'])?);
    // A player's own name may stand for the side.
    let by_name = || {
        let name = |side| {
            builder
                .name(side)
                .filter(|name| name.len() < before.len() && before.contains(&format!("{name}の")))
        };
        Color::ALL
            .into_iter()
            .filter(|&side| name(side).is_some())
            .max_by_key(|&side| name(side).map(str::len))
    };
    let side = mentions(before).next_back().map(|(side, _)| side).or_else(by_name)?;
    Some(if verdict.starts_with('勝') { side } else { !side })
}

/// Ends the line as `text` says. `may_be_cut` is whether the file stops right after it.
pub fn apply(builder: &mut GameBuilder, text: &str, may_be_cut: bool) -> Result<(), LineError> {
    let (count, words) = match split_number(text.trim_start_matches([' ', '\u{3000}', '、', ','])) {
        Some((count, words)) => (Some(count), words.trim_start_matches([' ', '手', 'で', '、'])),
        None => (None, text),
    };
    let (words, mover) = (words.trim().trim_end_matches('。'), builder.board().side_to_move());
    // A result at the foot of the file may be the main line's.
    let next_number = builder.first_number.saturating_add(builder.plies());
    let is_elsewhere = count.is_some_and(|count| count.saturating_add(1) != next_number);
    if is_elsewhere && builder.is_in_variation() && builder.ending().is_some() {
        return Ok(());
    }
    let reason = REASONS.iter().find(|(word, _)| words.contains(word)).map(|row| row.1);
    let winner = match (stated_winner(builder, words), mentions(words).next(), reason) {
        (Some(winner), ..) => winner,
        (None, Some((side, _)), Some(reason)) if reason.winner(mover).is_some() => {
            // 先手の反則 may be what is left of 先手の反則勝ち.
            if may_be_cut && reason != Ending::Resignation {
                builder.warn(format!(
                    "the text stops right after '{words}'; if it is cut off, the winner may be wrong"
                ));
            }
            match reason.winner(side).filter(|_| builder.ending().is_none() && reason != Ending::Mate) {
                Some(winner) => winner,
                None => return builder.end(reason),
            }
        }
        (None, _, Some(reason)) => return builder.end(reason),
        (None, _, None) if words.contains("勝ち") && builder.ending().is_none() => !mover,
        (None, _, None) => {
            if !words.is_empty() && builder.ending().is_none() {
                builder.warn(format!("the result '{words}' is not understood, and is left out"));
            }
            return Ok(());
        }
    };
    let earlier = builder.ending();
    builder.award(winner, reason, "the まで line")?;
    let is_default = matches!(builder.ending(), Some(Ending::DefaultWin | Ending::DefaultLoss));
    if is_default && builder.ending() != earlier && !words.contains("不戦") {
        builder.comment(words);
    }
    Ok(())
}
