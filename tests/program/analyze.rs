//! `shobute analyze`, `shobute train masterpiece` and `shobute study reviews`.

use std::fs;
use std::path::Path;

use serde_json::Value;
use shobute::shogi::Position;

use crate::annotating::annotated;
use crate::commands::{assert_refused, numbers, printed, rows, shobute};
use crate::convert::convert;
use crate::styles::CLUB;
use crate::train::club_folder;

/// Sente throws away a bishop on move 11.
pub const BLUNDER: &str =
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
    for key in ["correlation", "correlation_raw", "rms_speed", "percentile"] {
        assert!(found[key].is_f64(), "{key}");
    }
    assert!(found["masterpiece"].is_null());
}

#[test]
fn a_blunder_has_a_deeper_refutation_and_a_find_rate_that_rises_with_the_rating() {
    let [weak, strong] = [0, 2800].map(|rating| review(BLUNDER, &format!("--rating {rating}")));
    let (plies, blunder) = (&strong["plies"], &strong["plies"][10]);
    assert_eq!([0, 10, 11].map(|nth| plies[nth]["grade"].as_str().unwrap()), ["book", "blunder", "good"]);
    assert!(
        blunder["refutation"][0].as_str().unwrap().ends_with("4d") && plies[11]["refutation"].is_null(),
        "{blunder}"
    );
    let mean = |review: &Value, key: &str| {
        review["plies"].as_array().unwrap().iter().map(|ply| ply[key].as_f64().unwrap()).sum::<f64>() / 16.0
    };
    assert!(0.5 < mean(&weak, "find_rate") && mean(&weak, "find_rate") < mean(&strong, "find_rate"));
    assert!(mean(&weak, "expected_loss") > mean(&strong, "expected_loss"));
    assert!(blunder["reason"]["kind"] == "material" && plies[11]["reason"].is_null(), "{blunder}");
    assert!(annotated(BLUNDER, 3000).contains("ノード数 30000 "));
}

#[test]
fn the_terminal_and_the_comments_say_the_same_in_either_language() {
    let folder = tempfile::tempdir().unwrap();
    for (language, sayings) in [
        ("en", ["[Blunder] The win rate falls", "take the bishop for nothing", "x4d ▲", "Fourth-file rook"]),
        ("ja", ["【大悪手】勝率が", "角をタダで", "とがめる手順：△同", "四間飛車"]),
    ] {
        let arguments = format!("analyze - --nodes 3000 --kif out.kifu --lang {language}");
        let text = printed(shobute(folder.path(), &arguments).write_stdin(BLUNDER));
        let kif = fs::read_to_string(folder.path().join("out.kifu")).unwrap();
        for saying in sayings {
            assert!(text.contains(saying) && kif.contains(saying), "{saying}: {text}{kif}");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_locale_chooses_the_language() {
    for (locale, result) in [("ja_JP.UTF-8", "2手"), ("de_DE.UTF-8", "2 moves"), ("C", "2 moves")] {
        let mut command = shobute(Path::new("."), "analyze - --nodes 1");
        let text = printed(command.env_clear().env("LANG", locale).write_stdin("startpos moves 7g7f 3c3d"));
        assert_eq!(text.lines().nth(1), Some(result));
    }
}

#[test]
fn a_handicap_game_has_its_own_names_for_the_sides() {
    let mut command = shobute(Path::new("."), "analyze - --nodes 100 --lang ja");
    let text = printed(command.write_stdin("手合割：二枚落ち\n△６二銀 ▲７六歩"));
    assert!(
        ["二枚落ち", "△上手", "▲下手"].iter().all(|name| text.contains(name)) && !text.contains("先手"),
        "{text}"
    );
}

#[test]
fn a_threat_of_mate_is_marked_and_so_is_a_move_that_ignores_it() {
    let found = review("sfen 1k7/9/9/1P7/9/9/8p/9/4K4 b G2r2b 1 moves 8d8c 1g1h+", "--threads 1");
    assert_eq!(found["plies"][0]["threatens_mate"], true);
    assert_eq!(
        (&found["plies"][1]["allows_mate"], &found["plies"][1]["refutation"][0]),
        (&true.into(), &"G*8b".into())
    );
}

#[test]
fn one_players_games_are_summed_up_unless_they_played_both_sides() {
    let summary = |pairs: &[(&str, &str)], flags: &str| {
        let moves = convert(BLUNDER, "csa");
        let moves = &moves[moves.find("PI").unwrap()..];
        let games: Vec<String> =
            pairs.iter().map(|(black, white)| format!("N+{black}\nN-{white}\n{moves}")).collect();
        printed(
            shobute(Path::new("."), &format!("analyze - --nodes 500 --lang en{flags}"))
                .write_stdin(games.join("/\n")),
        )
    };
    let games = [("taro", "hana"), ("jiro", "taro"), ("taro", "saburo")];
    assert!(summary(&games, "").contains("taro: won 1 of 3"));
    let chosen = summary(&games, " --player hana");
    assert!(chosen.contains("hana: won 1 of 1\ntoo few moves") && !chosen.contains("jiro"), "{chosen}");
    assert!(!summary(&[("taro", "taro")], "").contains("taro: won"));
}

#[test]
fn a_player_has_one_level_in_all_games_and_none_is_quoted_from_too_few_moves() {
    let command = &mut shobute(Path::new("."), "analyze - --player p9 --nodes 100 --json");
    let level = |line: &str| {
        let game: Value = serde_json::from_str(line).unwrap();
        let side = if game["black"].as_str().unwrap().starts_with("p9(") { "black" } else { "white" };
        [game[format!("{side}_level")].as_f64(), game[format!("{side}_rating")]["rating"].as_f64()]
    };
    let games: Vec<_> = printed(command.write_stdin(CLUB.as_str())).lines().map(level).collect();
    assert!(games[0][0] == games[1][0] && games[0][1] != games[1][1], "{games:?}");

    for (flag, is_quoted) in [("", false), (" --rating 1300", true)] {
        let text = printed(
            shobute(Path::new("."), &format!("analyze - --nodes 500 --lang en{flag}")).write_stdin(BLUNDER),
        );
        assert_eq!(text.contains("of players find"), is_quoted, "{text}");
    }
}

#[test]
fn the_result_says_how_the_game_ended() {
    for (ending, result) in [
        ("切れ負け", "Gote won on time after 2 moves"),
        ("千日手", "Drawn by repetition (千日手) after 2 moves"),
        ("中断", "Broken off after 2 moves"),
    ] {
        let game = format!("手数----指手--\n1 ７六歩(77)\n2 ３四歩(33)\n3 {ending}\n");
        let text = printed(shobute(Path::new("."), "analyze - --nodes 1 --lang en").write_stdin(game));
        assert_eq!(text.lines().nth(1), Some(result));
    }
}

#[test]
fn a_page_of_an_annotated_game_has_one_review_and_an_answer_for_every_move() {
    let folder = tempfile::tempdir().unwrap();
    let page = |game: String| {
        printed(shobute(folder.path(), "analyze - --nodes 1000 --html out.html").write_stdin(game));
        fs::read_to_string(folder.path().join("out.html")).unwrap()
    };
    let text = page(annotated(BLUNDER, 300));
    assert!(text == page(convert(BLUNDER, "kif")));
    let position: Position = BLUNDER.split_once(" 8h4d").unwrap().0.parse().unwrap();
    let answers = page_data(&text)["games"][0]["steps"][10]["exercise"].as_array().unwrap().clone();
    assert_eq!(answers.len(), position.board().legal_moves().len());
    assert!(answers.iter().all(|answer| answer[2][1].is_string()), "{answers:?}");
}

fn page_data(page: &str) -> Value {
    let data = page.split_once("type=\"application/json\">").unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str(data).unwrap()
}

#[test]
fn a_very_short_game_has_no_rank_and_no_measures() {
    for game in ["startpos", "startpos moves 7g7f 3c3d"] {
        let found = review(game, "--threads 1");
        assert!(found["correlation"].is_null() && found["masterpiece"].is_null());
        let text = printed(shobute(Path::new("."), "analyze - --nodes 1 --lang en").write_stdin(game));
        assert!(
            text.contains("too few moves") && !text.contains("Masterpiece") && !text.contains("NaN"),
            "{text}"
        );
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
fn every_error_of_a_wild_game_is_confirmed() {
    // Each side in turn could take a bishop for nothing, and pushes a pawn.
    let game = "startpos moves 7g7f 3c3d 7i7h 3a3b 9g9f 9c9d 1g1f 1c1d 9f9e 1d1e 2g2f 8c8d 2f2e 8d8e 3g3f 7c7d \
                3i3h 6a7b 5i5h 5a5b 1i1h 9a9b";
    let found = review(game, "--threads 1");
    let plies = found["plies"].as_array().unwrap();
    let costly: Vec<_> = plies.iter().filter(|ply| ply["win_rate_loss"].as_f64().unwrap() >= 0.1).collect();
    assert!(costly.len() > 15, "{}", costly.len());
    assert!(costly.iter().all(|ply| ply["grade"] == "mistake" || ply["grade"] == "blunder"), "{costly:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_game_is_reviewed_in_little_memory() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let mut command = Command::new(crate::client::PROGRAM);
    command.args("analyze - --json --nodes 1 --threads 2".split(' '));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // The input stays open, so the program is still there to be measured once it has answered.
    let games = format!("startpos moves{}\nstartpos moves 7g7f\n", " 5i5h 5a5b 5h5i 5b5a".repeat(750));
    child.stdin.as_mut().unwrap().write_all(games.as_bytes()).unwrap();
    let review = BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap();
    assert!(child.wait().unwrap().success() && review.contains(r#""ply":3000,"#));
    assert!(peak.parse::<u32>().unwrap() < 500 << 10, "{peak} kB");
}

#[test]
fn names_and_comments_stay_text_in_the_page() {
    let folder = tempfile::tempdir().unwrap();
    let game = "先手：</script><img src=x>\n▲７六歩\n*<!-- /* script */ \"data\":null";
    printed(shobute(folder.path(), "analyze - --nodes 100 --html out.html --lang ja").write_stdin(game));
    let page = fs::read_to_string(folder.path().join("out.html")).unwrap();
    assert!(!page.contains("<img") && !page.contains("<!--") && !page.contains(" src=\""));
    let data = page_data(&page);
    assert_eq!(
        (&data["language"], &data["games"][0]["sides"]["black"]["name"]),
        (&"ja".into(), &"</script><img src=x>".into())
    );
    assert_eq!(data["games"][0]["steps"][0]["move"]["comments"][0], "<!-- /* script */ \"data\":null");
}

#[test]
fn a_folder_is_ranked_and_a_broken_file_does_not_stop_it() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a.usi", "startpos"), ("b.usi", BLUNDER), ("c.kif", "▲７五歩")] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let output =
        assert_refused(&mut shobute(folder.path(), "analyze . --nodes 500 --lang en"), "c.kif: line 1");
    let table = String::from_utf8(output.stdout).unwrap();
    let rows: Vec<&str> = table.lines().collect();
    assert!(rows.len() == 3 && rows[1].contains("b.usi") && rows[2].contains("a.usi"), "{table}");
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
    fs::write(&path, model.replace("version = 2", "version = 3")).unwrap();
    assert_refused(&mut shobute(folder.path(), "analyze - --masterpiece-model own.toml"), "format version 3");
}

#[test]
fn the_reviews_study_counts_every_judged_move_once() {
    let arguments = "study reviews club.csa --games 2 --nodes 200 --judge-nodes 3000";
    let text = printed(&mut shobute(club_folder().path(), arguments));
    let [claims, rates] = [0, 1].map(|nth| rows(text.split("\n\n").nth(nth).unwrap()));
    let moves: f64 = rates.iter().map(|row| numbers(&row[1])[0]).sum();
    let [errors, blunders, judged_errors] = [0, 2, 3].map(|nth| numbers(&claims[nth][1])[0]);
    assert!(
        moves > 40.0 && errors < moves && blunders <= judged_errors && text.contains("2 games"),
        "{text}"
    );
}
