//! Taking an earlier review out of a record, and nothing that a person or another program wrote.

use crate::record::Game;

// The comments that a review writes. In them, `#` stands for a number, `@` for moves and `?` for a rank.
const ANALYSES: [&str; 2] = [
    "*解析 0  候補1 時間 00:00.0 深さ #/# ノード数 # 評価値 # 読み筋 @",
    "*解析 0  候補1 時間 00:00.0 深さ #/# ノード数 # 評価値 # 読み筋",
];
const REMARKS: [&str; 4] = ["詰み逃し：@", "勝率 #%。代えて @", "勝負手：狙いは @", "プロならここで投了"];
const SUMMARIES: [&str; 3] = [
    "Shobute：相関係数 #、名局度 #%",
    "▲推定レーティング #（?、90%区間 #～#）",
    "△推定レーティング #（?、90%区間 #～#）",
];

const MOVE_LETTERS: &str =
    "▲△ \u{3000}()123456789１２３４５６７８９一二三四五六七八九同歩香桂銀金角飛玉と馬龍成不打左右直上寄引";

/// Whether the whole of `comment` has one of these forms.
fn fits(comment: &str, forms: &[&str]) -> bool {
    let step = |rest, sign| match sign {
        '#' => after_run(rest, |letter| letter.is_ascii_digit() || "-.".contains(letter)),
        '@' => after_run(rest, |letter| MOVE_LETTERS.contains(letter)),
        '?' => after_run(rest, |letter| letter != '、'),
        _ => rest.strip_prefix(sign),
    };
    forms.iter().any(|form| form.chars().try_fold(comment, step) == Some(""))
}

/// What follows the letters that `text` starts with, if at least one belongs.
fn after_run(text: &str, belongs: impl Fn(char) -> bool) -> Option<&str> {
    Some(text.trim_start_matches(belongs)).filter(|rest| rest.len() < text.len())
}

fn analyses(comments: &[String]) -> impl DoubleEndedIterator<Item = usize> {
    (0..comments.len()).filter(|&index| fits(&comments[index], &ANALYSES))
}

/// How many reviews the game holds. `ShogiGUI`'s line for a move that took it no time has the form of ours, but ours
/// are under every move.
fn reviews(game: &Game) -> usize {
    let moves = game.main_line.iter().take(game.moves().count());
    let mut counts: Vec<usize> = moves.map(|entry| analyses(&entry.comments).count()).collect();
    // The game may have been played on since, or some comments deleted.
    let on_first_move = counts.first().copied().unwrap_or(0);
    counts.sort_unstable();
    on_first_move.max(counts.get(counts.len().saturating_sub(1) / 2).copied().unwrap_or(0))
}

pub fn remove(game: &mut Game) {
    game.comments.retain(|comment| !fits(comment, &SUMMARIES));
    let reviews = reviews(game);
    for entry in &mut game.main_line {
        // A review adds to the comments, so what stands above its first line is not its own.
        let Some(first) = analyses(&entry.comments).rev().take(reviews).last() else { continue };
        let mut later = entry.comments.split_off(first);
        later.retain(|comment| !fits(comment, &ANALYSES) && !fits(comment, &REMARKS));
        entry.comments.append(&mut later);
    }
}
