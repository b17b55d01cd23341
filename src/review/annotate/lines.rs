//! The comments that GUIs draw their graphs from. `Engines` lines at the head of a game give each engine a number,
//! which its analysis lines repeat.

use std::collections::BTreeSet;

use crate::record::Game;
use crate::record::game::Cursor;
use crate::record::notation::{kif_move, side_mark};
use crate::review::findings::Ply;

pub const NAME: &str = "Shobute";

/// The number of the engine that a comment names, or gives an analysis by.
pub fn engine_number(comment: &str) -> Option<usize> {
    let rest = comment.strip_prefix("*Engines ").or_else(|| comment.strip_prefix("*解析 "))?;
    rest.split(' ').next()?.parse().ok()
}

/// Whether a comment is an engine's figures, as GUIs and servers write them, and so is not meant to be read.
pub fn is_figures(comment: &str) -> bool {
    let Some((label, rest)) = comment.strip_prefix('*').and_then(|text| text.split_once(' ')) else {
        return false;
    };
    let mut words = rest.split_whitespace();
    words.next().is_some_and(|number| number.parse::<i64>().is_ok())
        && match label {
            "" => words.all(|word| word.is_ascii() && word.starts_with(['+', '-', '%', '#'])),
            _ => ["Engines", "解析", "対局", "検討"].contains(&label),
        }
}

/// The lowest number that no other engine has in this game.
pub fn free_number(game: &Game) -> usize {
    let comments = game.comments.iter().chain(game.main_line.iter().flat_map(|entry| &entry.comments));
    let used: BTreeSet<usize> = comments.filter_map(|comment| engine_number(comment)).collect();
    (0..used.len()).find(|number| !used.contains(number)).unwrap_or(used.len())
}

pub fn engine(number: usize) -> String {
    format!("*Engines {number} {NAME} {}", env!("CARGO_PKG_VERSION"))
}

/// `at` is the position after `ply`.
pub fn analysis(number: usize, at: &Cursor, ply: &Ply) -> String {
    // ShogiHome reads the line without the move before it, and drops it if it starts with 同.
    let moves = Cursor { last: None, ..at.clone() }.spell(&ply.line.moves, |board, mv, last| {
        format!("{}{}", side_mark(board.side_to_move()), kif_move(board, mv, last))
    });
    let (depths, nodes, score) =
        (format!("{}/{}", ply.line.depth, ply.line.sel_depth), ply.nodes, ply.score.graphed());
    // The time is left at zero so that the file is the same on every run.
    let text = format!(
        "*解析 {number}  候補1 時間 00:00.0 深さ {depths} ノード数 {nodes} 評価値 {score} 読み筋 {}",
        moves.join(" ")
    );
    text.trim_end().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_alone_does_not_make_a_comment_an_engines() {
        assert!(
            ["* -30 +7776FU -3334FU", "* 0", "*解析 0 ○ 候補1", "*Engines 1 Other"]
                .into_iter()
                .all(is_figures)
        );
        assert!(!["*急所の一手*", "* 3 plans here", "* note", "解析 0"].into_iter().any(is_figures));
    }
}
