//! `shobute analyze --kif`: what it adds to a record, and what it takes out.

use std::fs;

use crate::analyze::BLUNDER;
use crate::commands::{printed, shobute};
use crate::convert::{GAME, convert};

#[test]
fn the_kif_keeps_the_files_own_comments_and_gains_one_to_graph_under_each_move() {
    let folder = tempfile::tempdir().unwrap();
    printed(shobute(folder.path(), "analyze - --nodes 1000 --kif out.kifu").write_stdin(GAME));
    let kif = fs::read_to_string(folder.path().join("out.kifu")).unwrap();
    assert!(
        kif.contains("*角道を開ける\n*二行目\n**解析 0  候補1 時間 ") && kif.contains("*変化の注"),
        "{kif}"
    );
    assert_eq!(kif.lines().filter(|line| line.starts_with("**解析") && line.contains(" 評価値 ")).count(), 6);
}

pub fn annotated(game: &str, nodes: u32) -> String {
    let folder = tempfile::tempdir().unwrap();
    printed(
        shobute(folder.path(), &format!("analyze - --nodes {nodes} --kif out.kifu --lang ja"))
            .write_stdin(game),
    );
    fs::read_to_string(folder.path().join("out.kifu")).unwrap()
}

#[test]
fn a_second_review_replaces_the_first_and_nothing_else() {
    let others =
        "*プロならここで投了\n**解析 0  候補1 時間 00:00.0 深さ 1/1 ノード数 9 評価値 7 読み筋 △同　飛(42)\n";
    let game = convert(BLUNDER, "kif").replace("  12 ", &format!("{others}  12 "));
    let (first, second) = (annotated(&game, 300), annotated(&game, 1000));
    assert!(first.contains("*代えて：") && first.contains("Shobute：") && first.contains(others), "{first}");
    assert_eq!(annotated(&first, 1000), second);
    assert!(!second.replace(others, "").contains("読み筋 △同"), "{second}");

    let later = "*勝負手：狙いは ▲５五角だった\n**解析 0 ○ 候補1 時間 00:01.2 深さ 9/9 ノード数 9 評価値 7\n";
    assert!(annotated(&first.replace("  13 ", &format!("{later}  13 ")), 300).contains(later));
}

#[test]
fn a_persons_note_on_the_engine_is_kept() {
    let note = "*Shobute：感想：先手よし。\n";
    let game = convert(BLUNDER, "kif").replace("   1 ", &format!("{note}   1 "));
    assert!(annotated(&annotated(&game, 100), 100).contains(note));
}

#[test]
fn a_review_by_the_first_release_is_replaced_too() {
    let game = convert(BLUNDER, "kif");
    let analysis = "**解析 0  候補1 時間 00:00.0 深さ 5/9 ノード数 300 評価値 -900 読み筋 △４四飛(42)\n*勝率 -31%。代えて ▲５六歩 △８二玉\n";
    let with_comments = |line: &str| {
        let is_move = line.starts_with("  ") && !line.contains("投了");
        let head =
            if line.starts_with("手数-") { "*Shobute：相関係数 0.91、名局度 48%\n" } else { "" };
        format!("{line}\n{head}{}", if is_move { analysis } else { "" })
    };
    assert_eq!(annotated(&game.lines().map(with_comments).collect::<String>(), 300), annotated(&game, 300));
}

/// `kif` with another program's line for each move, above its other comments or below them.
fn with_others(kif: &str, is_above: bool) -> String {
    let (mut text, mut pending) = (String::new(), String::new());
    for line in kif.lines() {
        if is_above || !line.starts_with('*') {
            text += &std::mem::take(&mut pending);
        }
        text = text + line + "\n";
        if let Some(Ok(number @ ..=16)) = line.get(..4).map(|start| start.trim().parse::<u32>()) {
            let nodes = 41 + 7 * number;
            pending = format!(
                "**解析 0  候補1 時間 00:00.0 深さ 99/99 ノード数 {nodes} 評価値 7 読み筋 ▲９六歩(97)\n"
            );
        }
    }
    text
}

/// How many analysis lines are the other program's, and how many are not.
fn analyses(kif: &str) -> [usize; 2] {
    let others = kif.matches("深さ 99/99").count();
    [others, kif.matches("**解析 ").count() - others]
}

fn engines(kif: &str) -> Vec<&str> {
    kif.lines().filter_map(|line| line.strip_prefix("**Engines ")).collect()
}

#[test]
fn the_engine_is_named_once_under_a_number_that_no_other_has() {
    let name = concat!("Shobute ", env!("CARGO_PKG_VERSION"));
    assert_eq!(engines(&annotated(&annotated(BLUNDER, 100), 100)), [format!("0 {name}")]);
    let theirs = with_others(&convert(BLUNDER, "kif"), true).replace("   1 ", "**Engines 0 Other\n   1 ");
    let kif = annotated(&annotated(&theirs, 100), 200);
    assert_eq!(engines(&kif), ["0 Other", &format!("1 {name}")]);
    assert_eq!((analyses(&kif), kif.matches("**解析 1 ").count()), ([16, 16], 16));
}

#[test]
fn another_programs_lines_are_kept_though_they_took_no_time() {
    let without =
        |kif: &str, start: &str| kif.split_inclusive('\n').filter(|line| !line.starts_with(start)).collect();
    let ours = annotated(BLUNDER, 100);
    // The second release named no engine, and a GUI that analyses afresh takes out the lines that were there.
    let unnamed: String = without(&ours, "**Engines");
    for kif in [convert(BLUNDER, "kif"), without(&unnamed, "**解析"), unnamed, ours] {
        for is_above in [true, false] {
            let again = annotated(&with_others(&kif, is_above), 50);
            assert_eq!(analyses(&again), [16, 16], "{again}");
        }
    }
}

#[test]
fn the_lines_of_searches_that_ended_early_are_replaced_too() {
    let game = "sfen 9/1k7/9/1P7/9/9/9/9/8K b 2Gr 1 moves G*8c 8b8a G*8b";
    let first = annotated(game, 5000);
    assert_eq!(annotated(&first, 5000), first);
}
