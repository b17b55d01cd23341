//! A review as comments in the game's record.

mod earlier;

use super::findings::Review;
use super::rating::Estimate;
use crate::record::Game;
use crate::record::game::Cursor;
use crate::record::notation::{ki2_move, kif_move, side_mark};

/// The game with, under each move, the line that `ShogiGUI` and `ShogiHome` draw their graphs from. It takes
/// the place of an earlier review.
pub fn annotate(game: &Game, review: &Review) -> Game {
    let mut annotated = game.clone();
    earlier::remove(&mut annotated);
    if let (Some(correlation), Some(masterpiece)) = (review.correlation, review.masterpiece) {
        let percent = 100.0 * masterpiece;
        annotated.comments.push(format!("Shobute：相関係数 {correlation:.3}、名局度 {percent:.0}%"));
    }
    for (side, estimate) in review.ratings().into_iter().filter(|(_, estimate)| estimate.positions > 0) {
        let Estimate { rating, rank_ja, low, high, .. } = estimate;
        let comment = format!("推定レーティング {rating}（{rank_ja}、90%区間 {low}～{high}）");
        annotated.comments.push(format!("{}{comment}", side_mark(side)));
    }
    let mut at = Cursor::new(&game.start);
    for (entry, ply) in annotated.main_line.iter_mut().zip(&review.plies) {
        let before = at.clone();
        at.play(ply.mv);
        let (line, nodes, score) = (&ply.analysis.line, ply.analysis.nodes, ply.score.graphed());
        // ShogiHome reads the line without the move before it, and drops it if it starts with 同.
        let moves = Cursor { last: None, ..at.clone() }.spell(&line.moves, |board, mv, last| {
            format!("{}{}", side_mark(board.side_to_move()), kif_move(board, mv, last))
        });
        // The time is left at zero so that the file is the same on every run.
        let depths = format!("{}/{}", line.depth, line.sel_depth);
        let analysis = format!(
            "*解析 0  候補1 時間 00:00.0 深さ {depths} ノード数 {nodes} 評価値 {score} 読み筋 {}",
            moves.join(" ")
        );
        entry.comments.push(analysis.trim_end().to_owned());
        if let Some(mate) = &ply.missed_mate {
            entry.comments.push(format!("詰み逃し：{}", before.spell(mate, ki2_move).join(" ")));
        } else if review.costliest.contains(&ply.number) {
            let better = before.spell(&ply.best_line, ki2_move).join(" ");
            entry.comments.push(format!("勝率 -{:.0}%。代えて {better}", 100.0 * ply.win_rate_loss));
        }
        if let Some(gambit) = ply.gambit {
            let hope = before.spell(&[ply.mv, gambit.reply], ki2_move).join(" ");
            entry.comments.push(format!("勝負手：狙いは {hope}"));
        }
        if review.master_resigns == Some(ply.number) {
            entry.comments.push("プロならここで投了".to_owned());
        }
    }
    annotated
}
