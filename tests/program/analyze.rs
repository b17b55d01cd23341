//! `shobute analyze` and `shobute train masterpiece`.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::commands::{assert_refused, printed, shobute};
use crate::convert::{GAME, convert};

/// Sente throws away a bishop on move 11.
const BLUNDER: &str =
    "startpos moves 7g7f 3c3d 2g2f 4c4d 3i4h 8b4b 5i6h 5a6b 6h7h 6b7b 8h4d 4b4d 5g5f 7b8b 4i5h 7a7b resign";

fn review(game: &str, arguments: &str) -> Value {
    let mut command = shobute(Path::new("."), &format!("analyze - --json --nodes 3000 {arguments}"));
    serde_json::from_str(&printed(command.write_stdin(game))).unwrap()
}

#[test]
fn a_blunder_is_found_and_scores_are_blacks_on_any_number_of_threads() {
    let found = review(BLUNDER, "--threads 1");
    assert_eq!(review(BLUNDER, "--threads 3"), found);
    let plies = found["plies"].as_array().unwrap();
    assert_eq!((plies.len(), &found["costliest"][0], &found["winner"]), (16, &11.into(), &"white".into()));
    assert!(
        plies[10]["move"] == "8h4d"
            && plies[10]["best"] != "8h4d"
            && plies[10]["loss"].as_i64().unwrap() > 500
    );
    assert!(
        plies[11..]
            .iter()
            .all(|ply| ["score", "leaf_score"].iter().all(|key| ply[key].as_i64().unwrap() < -300))
    );
    for key in ["correlation", "correlation_raw", "rms_speed", "masterpiece", "percentile"] {
        assert!(found[key].is_f64(), "{key}");
    }
}

#[test]
fn a_very_short_game_is_not_defined() {
    for game in ["startpos", "startpos moves 7g7f 3c3d"] {
        let found = review(game, "--threads 1");
        assert!(found["correlation"].is_null() && found["masterpiece"].is_null());
        let text = printed(shobute(Path::new("."), "analyze - --nodes 1").write_stdin(game));
        assert!(text.contains("not defined") && !text.contains("NaN"), "{text}");
    }
}

#[test]
fn a_missed_mate_is_marked_and_a_slower_one_is_not() {
    let game = |moves| review(&format!("sfen 9/1k7/9/1P7/9/9/9/9/8K b 2Gr 1 moves {moves}"), "--threads 1");
    assert_eq!(game("1i1h")["plies"][0]["missed_mate"].as_array().unwrap().len(), 3);
    assert!(game("G*7b")["plies"][0]["missed_mate"].is_array());
    let mated = game("G*8c 8b8a G*8b");
    for ply in (0..3).map(|nth| &mated["plies"][nth]) {
        assert!(ply["missed_mate"].is_null() && ply["score"] == 30_000, "{ply}");
    }
}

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

fn annotated(game: &str, nodes: u32) -> String {
    let folder = tempfile::tempdir().unwrap();
    printed(shobute(folder.path(), &format!("analyze - --nodes {nodes} --kif out.kifu")).write_stdin(game));
    fs::read_to_string(folder.path().join("out.kifu")).unwrap()
}

#[test]
fn a_second_review_replaces_the_first_and_nothing_else() {
    let others =
        "*プロならここで投了\n**解析 0  候補1 時間 00:00.0 深さ 1/1 ノード数 9 評価値 7 読み筋 △同　飛(42)\n";
    let game = convert(BLUNDER, "kif").replace("  12 ", &format!("{others}  12 "));
    let (first, second) = (annotated(&game, 300), annotated(&game, 1000));
    assert!(first.contains("%。代えて ") && first.contains("Shobute：") && first.contains(others), "{first}");
    assert_eq!(annotated(&first, 1000), second);
    assert!(!second.replace(others, "").contains("読み筋 △同"), "{second}");

    let later = "*勝負手：狙いは ▲５五角だった\n**解析 0 ○ 候補1 時間 00:01.2 深さ 9/9 ノード数 9 評価値 7\n";
    assert!(annotated(&first.replace("  13 ", &format!("{later}  13 ")), 300).contains(later));
}

#[test]
fn names_and_comments_stay_text_in_the_page() {
    let folder = tempfile::tempdir().unwrap();
    let game = "先手：</script><img src=x>\n▲７六歩\n*<!-- /* script */ \"data\":null";
    printed(shobute(folder.path(), "analyze - --nodes 100 --html out.html --lang ja").write_stdin(game));
    let page = fs::read_to_string(folder.path().join("out.html")).unwrap();
    assert!(!page.contains("<img") && !page.contains("<!--") && !page.contains(" src=\""));
    let data = page.split_once("type=\"application/json\">").unwrap().1.split_once("</script>").unwrap().0;
    let data = &serde_json::from_str::<Value>(data).unwrap()["data"];
    assert_eq!(
        (&data["language"], &data["games"][0]["review"]["black"]),
        (&"ja".into(), &"</script><img src=x>".into())
    );
    assert_eq!(data["games"][0]["steps"][0]["comments"][0], "<!-- /* script */ \"data\":null");
}

#[test]
fn a_folder_is_ranked_and_a_broken_file_does_not_stop_it() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a.usi", "startpos"), ("b.usi", BLUNDER), ("c.kif", "▲７五歩")] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let output = assert_refused(&mut shobute(folder.path(), "analyze . --nodes 500"), "c.kif: line 1");
    let table = String::from_utf8(output.stdout).unwrap();
    let rows: Vec<&str> = table.lines().collect();
    assert!(rows.len() == 3 && rows[1].contains("b.usi") && rows[2].contains("not defined"), "{table}");
    for outputs in ["--html b.usi", "--kif b.usi"] {
        assert_refused(
            &mut shobute(folder.path(), &format!("analyze b.usi {outputs}")),
            "would overwrite an input",
        );
    }
}

#[test]
fn a_fitted_masterpiece_model_ranks_against_its_own_games() {
    let folder = tempfile::tempdir().unwrap();
    let train = |games: usize| {
        let mut command = shobute(folder.path(), "train masterpiece - --nodes 3000 -o own.toml");
        command.write_stdin(format!("{BLUNDER}\n").repeat(games));
        command
    };
    assert!(
        printed(&mut shobute(folder.path(), "train masterpiece")).contains("precision 63.6%, recall 63.6%")
    );
    assert!(printed(&mut train(10)).contains("; 10 reference games"));
    let path = folder.path().join("own.toml");
    let model = fs::read_to_string(&path).unwrap();
    assert_refused(&mut train(2), "percentiles need 10");
    assert_eq!(fs::read_to_string(&path).unwrap(), model);

    let percentile =
        review(BLUNDER, &format!("--masterpiece-model {}", path.display()))["percentile"].as_f64().unwrap();
    assert!([0, 100].contains(&(percentile as u32)));
    fs::write(&path, model.replace("version = 1", "version = 2")).unwrap();
    assert_refused(&mut shobute(folder.path(), "analyze - --masterpiece-model own.toml"), "format version 2");
}
