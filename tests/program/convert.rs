//! `shobute convert`, and through it the readers and writers of game files.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::commands::{assert_refused, printed, shobute};

pub const GAME: &str = include_str!("../games/variations.kifu");
const START: &str = "position sfen lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1";

pub fn convert(input: impl Into<Vec<u8>>, format: &str) -> String {
    printed(shobute(Path::new("."), &format!("convert - --to {format}")).write_stdin(input))
}

pub fn tree(input: impl Into<Vec<u8>>) -> Value {
    serde_json::from_str(&convert(input, "jkf")).unwrap()
}

/// The main line's moves and its ending, of a game from the even start.
pub fn outline(input: &str) -> String {
    let ending =
        tree(input)["moves"].as_array().unwrap().last().unwrap()["special"].as_str().unwrap_or("").to_owned();
    format!(
        "{} {ending}",
        convert(input, "usi").strip_prefix(START).unwrap().trim().trim_start_matches("moves ")
    )
    .trim()
    .to_owned()
}

#[test]
fn names_times_comments_variations_and_the_result_are_read() {
    assert_eq!(outline(GAME), "7g7f 3c3d 8h2b+ 3a2b 4i5h B*5e TORYO");
    let game = tree(GAME);
    let header = json!({"先手": "先手の人", "後手": "後手の人", "開始日時": "2026/01/02 10:00:00", "棋戦": "町の大会, 決勝"});
    assert_eq!(game["header"], header);
    let moves = &game["moves"];
    assert_eq!(
        (&moves[0]["comments"], &moves[2]["comments"]),
        (&json!(["対局前の一言"]), &json!(["角道を開ける", "二行目"]))
    );
    assert_eq!(moves[5]["time"], json!({"now": {"m": 61, "s": 0}, "total": {"h": 1, "m": 1, "s": 5}}));
    assert_eq!(moves[5]["move"]["relative"], "R");
    assert_eq!(moves[2]["forks"][0][0]["comments"], json!(["変化の注"]));
    let fork = &moves[3]["forks"][0];
    assert_eq!((&fork[0]["move"]["promote"], &fork[2]["special"]), (&json!(false), &json!("SENNICHITE")));
    assert_eq!(fork[1]["forks"][0][0]["move"]["piece"], "GI");
}

fn without(mut value: Value, key: &str) -> Value {
    match &mut value {
        Value::Object(fields) => {
            fields.remove(key);
            fields.values_mut().for_each(|field| *field = without(field.take(), key));
        }
        Value::Array(items) => items.iter_mut().for_each(|item| *item = without(item.take(), key)),
        _ => {}
    }
    value
}

#[test]
fn each_format_keeps_all_that_it_can_hold() {
    for (format, lacks) in [("kif", ""), ("jkf", ""), ("ki2", "time"), ("csa", "forks")] {
        assert_eq!(tree(convert(GAME, format)), without(tree(GAME), lacks), "{format}");
    }
    assert!(!convert(GAME, "kif").contains("不成") && convert(GAME, "ki2").contains("▲２二角不成"));
}

#[test]
fn any_start_and_any_ending_survive_every_format() {
    let starts = [
        "lnsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1 moves 7a6b",
        "1nsgkgsnl/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1 moves 7a6b",
        "k+n7/9/+L+S7/9/9/9/9/9/9 w RG10Pb3l 1 moves B*5e P*5f",
    ];
    for (start, ending) in starts.into_iter().cycle().zip([
        "resign",
        "timeout",
        "win",
        "rep_draw",
        "break",
        "ILLEGAL_MOVE",
        "反則勝ち",
    ]) {
        let game = format!("sfen {start} {ending}");
        for format in ["kif", "ki2", "csa", "jkf"] {
            assert_eq!(tree(convert(game.as_str(), format)), tree(game.as_str()), "{format} {game}");
        }
    }
}

#[test]
fn the_encoding_and_the_line_endings_do_not_matter() {
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for format in ["kif", "ki2", "csa", "jkf"] {
        let text = convert(GAME, format);
        let marked = format!("\u{feff}{text}");
        for variant in [
            encoding_rs::SHIFT_JIS.encode(&text.replace('\n', "\r\n")).0.into_owned(),
            text.replace('\n', "\r").into(),
            text.trim_end().into(),
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            marked.into(),
        ] {
            assert_eq!(tree(variant), tree(text.as_str()), "{format}");
        }
        let unmarked = wide(&text, u16::to_le_bytes);
        assert_refused(
            shobute(Path::new("."), "convert - --to usi").write_stdin(unmarked),
            "byte-order mark",
        );
    }
}

#[test]
fn the_spellings_of_sites_and_old_programs_are_read() {
    for (text, expected) in [
        (
            "手合割:平手\n1 ７六歩(77) (0:2/0:0:2)\n2 ４二王(51)( 0:12/)\n3 Time-up ( 0:0/)",
            "7g7f 5a4b TIME_UP",
        ),
        ("☗76歩 ☖３四歩☗２二角生 ☖同銀\nまで4手で後手の勝ち", "7g7f 3c3d 8h2b 3a2b TORYO"),
        (
            "1 ７六歩(77)\n2 中断\n2 ３四歩(33)\n3 ２二角成(88)\n4 同銀(31)\n5 ５五角打(00)",
            "7g7f 3c3d 8h2b+ 3a2b B*5e",
        ),
        (
            "1 ７六歩(77)\n2 ３四歩(33)\n3 ２六歩(27)\n変化：1手\n1 ５六歩(57)\n変化：3手\n3 ６六歩(67)",
            "7g7f 3c3d 2g2f",
        ),
        (
            "'Shogi Quest\nN+a(1632)\nN-b,c\nPI\n+\n+7776FU,T6.123,'* so, then\n%+ILLEGAL_ACTION",
            "7g7f +ILLEGAL_ACTION",
        ),
        ("V2\nPI\n+\n+7776FU\n'summary:time up:a win:b lose", "7g7f TIME_UP"),
        (r#"{"moves": [{}, {"move": {"from": {"x": 7, "y": 7}, "to": {"x": 7, "y": 6}}}]}"#, "7g7f"),
        ("▲７六歩\n投了\n残り時間：3分", "7g7f TORYO"),
        ("startpos moves 7g7f resign", "7g7f TORYO"),
    ] {
        assert_eq!(outline(text), expected, "{text}");
    }
    let problem = "P-11OU\nP+23FU00KI\nP-00AL\n+\n+0022KI";
    assert_eq!(
        convert(problem, "usi"),
        "position sfen 8k/9/7P1/9/9/9/9/9/9 b G2r2b3g4s4n4l17p 1 moves G*2b\n"
    );
}

#[test]
fn a_game_lost_by_a_foul_keeps_the_moves_before_it_and_says_so() {
    for text in [
        "1 ７六歩(77)\n2 ３五歩(33)\n3 反則勝ち",
        "PI\n+\n+7776FU\n-3335FU\nT9\n%ILLEGAL_MOVE",
        "▲７六歩 △３五歩\nまで2手で先手の反則勝ち",
    ] {
        assert_eq!(outline(text), "7g7f ILLEGAL_MOVE");
        let output = shobute(Path::new("."), "convert - --to usi").write_stdin(text).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("the moves before it are kept"));
    }
}

#[test]
fn a_broken_game_gets_its_line_and_its_cause() {
    let nested = format!("{{\"moves\":{}", "[{\"forks\":[".repeat(200));
    let shuffle = ["5i5h", "5a5b", "5h5i", "5b5a"].repeat(2600).join(" ");
    for (text, cause) in [
        ("", "there is no game"),
        ("Dear friend: hello\nhow are you", "line 1: this is not KIF"),
        ("先手：a\n1 ７六歩(77)\n2 ３五歩(33)\n3 投了", "line 3: move 2, '３五歩(33)', is illegal"),
        ("先手：a\n1 ７六歩(77)\n3 ３四歩(33)", "line 3: move 3 stands where move 2 should"),
        ("先手：a\n1 ７六歩(7", "line 2: '７六歩(7' is not a move"),
        ("▲５八金", "line 1: '５八金': more than one piece"),
        ("先手：a\n手合割：百枚落ち\n1 投了", "line 2: the handicap '百枚落ち' is unknown"),
        ("|v玉 ・ ・|一", "line 1: the diagram has no piece or dot on 6a"),
        ("V2.2\nP1-KY-KE-GI-KI-OU-KI-GI-KE-KY\n+", "line 3: the position has no row P2"),
        ("PI\n+\n+7776FU\n%TORYO\n-3334FU", "line 5: '-3334FU' comes after the end"),
        ("{\n\"moves\": [{},\n{\"move\": 7}]}", "line 3: bad JKF"),
        ("startpos moves 7g7f 7f7e", "line 1: move 2, '7f7e', is illegal"),
        (&nested, "nested more than 100 deep"),
        (&format!("startpos moves {shuffle}"), "a game may have 10000 moves"),
    ] {
        assert_refused(shobute(Path::new("."), "convert - --to kif").write_stdin(text), cause);
    }
}

#[test]
fn a_batch_goes_on_past_a_broken_game_and_fails_at_the_end() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.CSA"), "PI\n+\n+7776FU\n/\nPI\n+\n+7775FU\n/\nPI\n+\n+2726FU\n/\n")
        .unwrap();
    fs::write(folder.path().join("b.kif"), [GAME, GAME].concat()).unwrap();
    fs::write(folder.path().join("notes.txt"), "not a game").unwrap();
    let output =
        assert_refused(&mut shobute(folder.path(), "convert absent . --to usi"), "a.CSA: line 7: move 1");
    let whole = convert(GAME, "usi");
    let expected = format!("{START} moves 7g7f\n{START} moves 2g2f\n{whole}{whole}");
    assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);

    assert_refused(&mut shobute(folder.path(), "convert . --to csa -o out/"), "1 input was left out");
    let mut names: Vec<_> =
        fs::read_dir(folder.path().join("out")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["a-3.csa", "a.csa", "b-2.csa", "b.csa"]);
}

#[test]
fn many_games_in_one_stream_read_back_as_many() {
    let games = "startpos\nstartpos moves 7g7f\nstartpos\nstartpos moves 2g2f resign\n";
    let expected = format!("{START}\n{START} moves 7g7f\n{START}\n{START} moves 2g2f\n");
    for format in ["kif", "ki2", "csa", "jkf"] {
        assert_eq!(convert(convert(games, format), "usi"), expected, "{format}");
    }
}

#[test]
fn no_output_replaces_an_input_or_is_replaced_by_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (game, old) = (folder.path().join("game.kifu"), folder.path().join("old.csa"));
    fs::write(&game, GAME).unwrap();
    fs::write(&old, "precious").unwrap();
    assert_refused(
        &mut shobute(folder.path(), "convert game.kifu --to kif -o ./game.kifu"),
        "would overwrite an input",
    );
    assert_refused(&mut shobute(folder.path(), "convert absent --to csa -o old.csa"), "absent");
    printed(&mut shobute(folder.path(), "convert game.kifu --to kif -o ."));
    assert_eq!([game, old].map(|path| fs::read_to_string(path).unwrap()), [GAME, "precious"]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn a_kif_file_is_shift_jis_and_warns_of_what_that_lacks() {
    let folder = tempfile::tempdir().unwrap();
    let output = shobute(folder.path(), "convert - --to kif -o a.KIF")
        .write_stdin("先手：𠮷田☗\n▲７六歩")
        .output()
        .unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains(".kifu"));
    let bytes = fs::read(folder.path().join("a.KIF")).unwrap();
    assert!(encoding_rs::SHIFT_JIS.decode(&bytes).0.contains("先手：？田▲\r\n"));
}

#[test]
fn names_and_comments_never_turn_into_moves() {
    let game = json!({
        "header": {"先手": "a\n+2726FU\n▲２六歩", "1 ２六歩(27) (0": "1/)", "変化": "1手", "後手の持駒": "飛"},
        "moves": [{"comments": ["x\r1 ２六歩(27)\n/\n%TORYO"]}, {"move": {"from": {"x": 7, "y": 7}, "to": {"x": 7, "y": 6}}}],
    });
    for format in ["kif", "ki2", "csa", "jkf"] {
        assert_eq!(outline(&convert(game.to_string(), format)), "7g7f", "{format}");
    }
}
