//! Game files as particular sites and programs write them.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::commands::{assert_refused, printed, shobute};
use crate::convert::{convert, outline, tree};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/games/cases");

pub fn warnings(input: impl Into<Vec<u8>>) -> String {
    let output = shobute(Path::new("."), "convert - --to usi").write_stdin(input).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// The first game's start, without its move number, and its moves.
pub fn start_and_moves(input: impl Into<Vec<u8>>) -> (String, String) {
    let usi = convert(input, "usi");
    let words: Vec<&str> = usi.lines().next().unwrap().split(' ').collect();
    (words[2..5].join(" "), words.get(7..).unwrap_or_default().join(" "))
}

/// The winner of a JKF game from the even start.
pub fn winner(game: &Value) -> &'static str {
    let entries = game["moves"].as_array().unwrap();
    let (mover, other) = if entries.len().is_multiple_of(2) { ("sente", "gote") } else { ("gote", "sente") };
    match entries.last().unwrap()["special"].as_str() {
        Some("TORYO" | "TIME_UP" | "ILLEGAL_MOVE") => other,
        Some("KACHI") => mover,
        Some("+ILLEGAL_ACTION") => "gote",
        Some("-ILLEGAL_ACTION") => "sente",
        _ => "nobody",
    }
}

/// Each variation's first square, in the order of the moves that they replace, with their own after them.
pub fn variations(line: &Value) -> Vec<String> {
    let forks = line.as_array().unwrap().iter().filter_map(|entry| entry["forks"].as_array()).flatten();
    let square = |to: &Value| format!("{}{}", to["x"], to["y"]);
    forks.flat_map(|fork| [vec![square(&fork[0]["move"]["to"])], variations(fork)].concat()).collect()
}

#[test]
fn each_case_is_read_and_means_the_same_in_every_format() {
    for case in include_str!("../games/cases/expected.jsonl").lines() {
        let case: Value = serde_json::from_str(case).unwrap();
        let file = case["file"].as_str().unwrap();
        for format in ["kif", "ki2", "csa", "jkf"] {
            let written = printed(&mut shobute(Path::new(CASES), &format!("convert {file} --to {format}")));
            let games = convert(written.as_str(), "jkf");
            let game: Value = serde_json::from_str(games.lines().next().unwrap()).unwrap();
            let (start, moves) = start_and_moves(written);
            let found = json!({
                "games": games.lines().count(),
                "start": format!("{start} 1"),
                "moves": moves,
                "winner": winner(&game),
                "names": [game["header"]["先手"], game["header"]["後手"]],
                "variations": if format == "csa" { 1 } else { variations(&game["moves"]).len() },
            });
            for (key, value) in found.as_object().unwrap() {
                assert_eq!(case.get(key).unwrap_or(value), value, "{file} as {format}: {key}");
            }
        }
    }
}

#[test]
fn every_handicap_is_known_by_its_name() {
    let rows =
        include_str!("../games/handicaps.tsv").lines().skip(1).map(|row| row.split_once('\t').unwrap());
    let (games, starts): (String, String) = rows
        .map(|(name, sfen)| (format!("手合割：{name}\n1 投了\n"), format!("position sfen {sfen}\n")))
        .collect();
    assert_eq!(starts.lines().count(), 34);
    assert_eq!(convert(games.replace('兩', "両").replace('＋', "+").replace("ち\n", "\n"), "usi"), starts);
    for format in ["kif", "ki2", "csa", "jkf"] {
        assert_eq!(convert(convert(games.as_str(), format), "usi"), starts, "{format}");
    }
}

#[test]
fn a_diagram_with_no_turn_line_takes_it_from_what_else_is_said() {
    let written = convert("sfen 4k4/9/9/9/9/9/9/9/4K4 b Gg 1", "kif");
    let diagram = written.split_once("先手番").unwrap().0;
    for (rest, turn) in [
        ("", " b "),
        ("上手：a", " w "),
        ("手合割：香落ち", " w "),
        ("手数＝41  ▲５九玉  まで", " w "),
        ("1 ５二玉(51)", " w "),
        ("上手：a\n1 ５八玉(59)", " b "),
        ("1 ５五金打", " b "),
        ("42 ５五金打", " w "),
        ("△５五金", " w "),
    ] {
        assert!(start_and_moves(format!("{diagram}{rest}")).0.contains(turn), "{rest}");
    }
}

#[test]
fn a_folder_gives_up_its_diagrams_and_psn_in_any_letter_case() {
    let folder = tempfile::tempdir().unwrap();
    for (case, name) in [("bod-folder/1.bod", "a.BOD"), ("psn-running.psn", "b.Psn")] {
        fs::copy(Path::new(CASES).join(case), folder.path().join(name)).unwrap();
    }
    assert_eq!(printed(&mut shobute(folder.path(), "convert . --to usi")).lines().count(), 2);
}

#[test]
fn an_ending_that_stands_only_in_a_comment_is_read() {
    for (rest, expected) in [
        ("*時間切れにて終局", "7g7f TIME_UP"),
        ("*時間切れにて終局\nまで1手で先手の勝ち", "7g7f TIME_UP"),
        ("*時間切れにて終局\n変化：1手\n1 ２六歩(27)", "7g7f TIME_UP"),
        ("*接続切れにて終局", "7g7f TORYO"),
        ("*反則手にて終局", "7g7f +ILLEGAL_ACTION"),
        ("2 ５五歩打\n*反則手にて終局\n3 投了", "7g7f ILLEGAL_MOVE"),
        ("*時間切れにて終局\n2 ３四歩(33)", "7g7f 3c3d"),
        ("*前局は時間切れにて終局", "7g7f"),
    ] {
        assert_eq!(outline(&format!("1 ７六歩(77)\n{rest}")), expected, "{rest}");
    }
}

#[test]
fn gekisashis_games_are_read_one_after_another_without_a_warning() {
    let game = "下手: a/b / 上手: c\n手合割：香落ち\n\n△３四歩\n-----\n    generated by 激指14\n";
    assert_eq!(tree(game)["header"], json!({"下手": "a/b", "上手": "c"}));
    assert_eq!((convert(game.repeat(2), "usi").lines().count(), warnings(game).as_str()), (2, ""));
}

#[test]
fn the_servers_summary_decides_the_result() {
    for (end, summary, expected) in [
        ("%KACHI", "kachi:a lose:b win", "KACHI"),
        ("%KACHI", "illegal kachi:a win:b lose", "ILLEGAL_MOVE"),
        ("%TORYO", "abnormal:a win:b lose", "TORYO"),
        ("%TORYO", "abnormal:a lose:b win", "KACHI"),
        ("%TORYO", "toryo:b lose:a win", "TORYO"),
        ("%TORYO", "time up:a win:b lose", "TIME_UP"),
        ("%SENNICHITE", "oute_sennichite:a lose:b win", "+ILLEGAL_ACTION"),
        ("%CHUDAN", "sennichite:a draw:b draw", "SENNICHITE"),
        ("", "max_moves:a draw:b draw", "MAX_MOVES"),
        ("-0055FU", "illegal move:a win:b lose", "ILLEGAL_MOVE"),
        ("%TORYO", "a good game", "TORYO"),
    ] {
        let game = format!("N+a\nN-b\nPI\n+\n+7776FU\n{end}\n'summary:{summary}");
        assert_eq!(outline(&game), format!("7g7f {expected}"), "{summary}");
    }
    let left = "PI\n+\n+7776FU\n%TORYO\n'summary:abnormal:a lose:b win";
    assert!(convert(left, "kif").contains("2 不戦勝") && convert(left, "csa").contains("%KACHI\n'*不戦勝"));
    assert!(warnings(left).contains("line 5: the summary gives another result"));
}

#[test]
fn csas_own_lines_mean_the_same_in_both_directions() {
    let lines =
        "$TIME:900+0+5\n$TIME+:450.5+0+5\n$TIME-:60+10+0\n$MAX_MOVES:320\n$JISHOGI:27\n$NOTE:a\\nC:\\\\new\n";
    let game = format!("V3.0\n{lines}PI\n+\n");
    let headers =
        "持ち時間：900+0+5\n先手持ち時間：450.5+0+5\n後手持ち時間：60+10+0\n最大手数：320\n持将棋：27\n";
    assert!(convert(game.as_str(), "kif").contains(&format!("{headers}備考：a\n備考：C:\\new\n")));
    assert_eq!(tree(game.as_str())["header"]["備考"], "a\nC:\\new");
    for format in ["kif", "ki2", "csa", "jkf"] {
        assert!(convert(convert(game.as_str(), format), "csa").contains(lines), "{format}");
    }
    for (header, line) in [
        ("持ち時間：15分+60秒", "$TIME:900+60+0"),
        ("持ち時間：00:25+30", "$TIME_LIMIT:00:25+30"),
        ("持ち時間：なし", "$TIME_LIMIT:なし"),
        ("上手持ち時間：１時間\n秒読み：30秒", "$TIME-:3600+30+0"),
        ("最大手数：256手", "$MAX_MOVES:256"),
        ("持将棋：24点法", "$JISHOGI:24"),
    ] {
        assert!(convert(format!("{header}\n▲７六歩"), "csa").contains(&format!("{line}\n")), "{header}");
    }
}

#[test]
fn a_broken_variation_costs_only_itself() {
    let kif = |middle: &str| {
        format!(
            "1 ７六歩(77)\n2 ３四歩(33)\n3 ２六歩(27)\n4 投了\n変化：3手\n3 ６六歩(67)\n{middle}\n変化：1手\n1 ５六歩(57)"
        )
    };
    let ki2 = |middle: &str| {
        format!("▲７六歩△３四歩▲２六歩△投了\n変化：3手\n▲６六歩\n{middle}\n変化：1手\n▲５六歩")
    };
    let psn = |middle: &str| {
        format!("1.P-7f\n2.P-3d\n3.P-2f\n4.Resigns\n\nVariation:3\n3.P-6f\n{middle}\nvariation: 1\n1.P-5f")
    };
    let jkf = |broken: Value| {
        let pawn = |x: u8, y: u8| json!({"move": {"to": {"x": x, "y": y}, "piece": "FU"}});
        let mut moves = json!([{}, pawn(7, 6), pawn(3, 4), pawn(2, 6), {"special": "TORYO"}]);
        moves[1]["forks"] = json!([[pawn(5, 6)]]);
        moves[2]["forks"] = json!([[pawn(8, 4), broken]]);
        moves[3]["forks"] = json!([[pawn(6, 6)]]);
        json!({"moves": moves}).to_string()
    };
    for (game, warning) in [
        (
            kif("変化：2手\n2 ８四歩(83)\n3 ２五歩(27)"),
            "line 7: the variation from move 2 is left out: line 9",
        ),
        (kif("変化：2手\n2 ８四歩(83)\n2 ８五歩(84)"), "variation from move 2"),
        (kif("変化：2手\n2 ８四\n3 ９六歩(97)\n変化：3手\n3 １六歩(17)"), "branches from a broken one"),
        (kif("変化：4手\n4 ８四歩(83)\n5 ???"), "variation from move 4"),
        (kif("変化：9手\n9 ８四歩(83)"), "no line before it reaches that move"),
        (kif("変化：手\n2 ８四歩(83)"), "line 7: the variation"),
        (ki2("変化：2手\n△８四歩▲５八金"), "more than one piece"),
        (ki2("変化：2手\n△８五歩▲９六歩\n変化：3手\n▲１六歩"), "variation from move 3"),
        (jkf(json!({"move": {"to": {"x": 5, "y": 4}, "piece": "KA"}})), "variation from move 2"),
        (psn("Variation:2\n2.P-8d\n3.P-2e\nVariation:3\n3.P-1f"), "branches from a broken one"),
        (psn("Variation:9\n9.P-8d"), "line 8: the variation from move 9"),
        (jkf(json!({"move": 7})), "variation from move 2"),
        ("P-7f (P-5f) P-3d (P-8d P-2e (P-1f)) P-2f (P-6f) Resigns".to_owned(), "variation from move 2"),
    ] {
        assert_eq!(outline(&game), "7g7f 3c3d 2g2f TORYO", "{game}");
        assert_eq!(variations(&tree(game.as_str())["moves"]), ["56", "66"], "{game}");
        assert!(warnings(game.as_str()).contains(warning), "{game}");
    }
}

#[test]
fn psn_is_read_in_its_many_spellings() {
    for (text, expected) in [
        ("1. P-7f 2. P-3d 3. Bx2b+ $2 4. Sx2b!? 5. B@4e 1-0", "7g7f 3c3d 8h2b+ 3a2b B*4e TORYO"),
        ("1. P77-76 P33-34 2. B88x22= --Sennichite--", "7g7f 3c3d 8h2b SENNICHITE"),
        ("P1g-1f {a\n[Sente \"b\"]\n} P1c-1d *", "1g1f 1c1d"),
        ("[Result \"1/2-1/2\"][Date \"?\"]\nP7g-7f", "7g7f HIKIWAKE"),
        ("[Result \"0-1\"]\nP7g-7f", "7g7f KACHI"),
        ("[Result \"1-0\"]\n1.P7g-7f\n2.P*5e\n3.Illegal move", "7g7f ILLEGAL_MOVE"),
    ] {
        for text in [text.to_owned(), text.to_lowercase(), text.to_uppercase(), text.replace('\n', "\r\n")] {
            assert_eq!(outline(&text), expected, "{text}");
        }
    }
    let game =
        "[Date \"19970822\"]\n[Gote \"a \"b\"\"]\n[Handicap \"2-piece\"]\n1.G-3b (01:02 / 00:01:02) {so}\n";
    let read = tree(game);
    assert_eq!(read["header"], json!({"上手": "a \"b\"", "開始日時": "1997/08/22"}));
    assert_eq!(read["moves"][1]["time"]["now"], json!({"m": 1, "s": 2}));
    assert_eq!((&read["initial"]["preset"], &read["moves"][1]["comments"]), (&json!("2"), &json!(["so"])));
    assert_eq!(convert(format!("[Date \"?\"]\n{game}{game}"), "usi").lines().count(), 3);
}

#[test]
fn broken_psn_gets_its_line_and_its_cause() {
    for (moves, cause) in [
        ("P7g-7f\nP3c-3e", "line 3: move 2, 'P3c-3e', is illegal"),
        ("1.P7g-7f\n5.P3c-3d", "line 3: move 5 stands where move 2 should"),
        ("P-7f P-3d Bx2b+ Sx2b B-4e", "move 5, 'B-4e', is illegal"),
        ("G-5h", "line 2: 'G-5h': more than one piece"),
        ("P7g-7", "line 2: 'P7g-7' is not a move"),
        ("P-7f {so\n\n", "line 2: a comment has no closing"),
        ("P-7f (P-2f", "line 2: a variation has no closing"),
        ("[Gote b]", "line 2: a tag is not"),
        ("[Handicap \"Queen\"]", "line 2: the handicap 'Queen' is unknown"),
        (&"(".repeat(200), "nested more than 100 deep"),
    ] {
        let game = format!("[Sente \"a\"]\n{moves}");
        assert_refused(shobute(Path::new("."), "convert - --to usi").write_stdin(game), cause);
    }
}
