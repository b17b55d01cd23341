//! Game files that are cut off, joined to one another, or blown up.

use std::path::Path;

use serde_json::{Value, json};

use crate::commands::{assert_refused, shobute};
use crate::convert::{GAME, convert, outline, tree};
use crate::game_files::warnings;

fn games(text: &str) -> Vec<Value> {
    convert(text, "jkf").lines().map(|game| game.parse().unwrap()).collect()
}

#[test]
fn a_last_move_that_may_have_lost_its_end_is_not_taken_on_trust() {
    let exchange = "1 ７六歩(77)\n2 ３四歩(33)\n3 ２二角成(88)\n4 同銀(31)\n5 ７七角打\n6 ８四歩(83)\n7 ２二角成(77)\n8 同飛(82)";
    for (text, expected) in [
        ("1 ７六歩(77)\n2 ３四歩(33)\n3 ２二角", "7g7f 3c3d"),
        ("▲７六歩△３四歩▲２二角\n", "7g7f 3c3d"),
        ("1.P7g-7f 2.P3c-3d 3.B8hx2b", "7g7f 3c3d"),
        (&format!("{exchange}\n9 ７八銀"), "7g7f 3c3d 8h2b+ 3a2b B*7g 8c8d 7g2b+ 8b2b"),
        ("startpos moves 7g7f 3c3d 8h2b", "7g7f 3c3d 8h2b"),
        ("https://www.kento-shogi.com/?moves=7g7f.3c3d.8h2b\n", "7g7f 3c3d 8h2b"),
        ("~0.7ku2jm\n", "7g7f 3c3d"),
    ] {
        assert_eq!(outline(text), expected, "{text}");
        assert!(warnings(text).contains("cut off"), "{text}");
    }
    for whole in [
        "1 ７六歩(77)\n2 ３四歩(33)\n3 ２二角(88)",
        "▲７六歩△３四歩▲２二角不成",
        "P-7f P-3d Bx2b=",
        "startpos moves 7g7f 3c3d 8h2b\n",
    ] {
        assert_eq!((outline(whole).as_str(), warnings(whole).as_str()), ("7g7f 3c3d 8h2b", ""), "{whole}");
    }
}

#[test]
fn a_broken_jkf_game_costs_only_itself() {
    let (line, whole) = (convert(GAME, "jkf"), convert(GAME, "usi"));
    for game in [line.clone(), format!("{:#}\n", tree(GAME))] {
        let cuts = ["先手の", "\"moves\":", "\"header\":", ","]
            .map(|end| &game[..game.find(end).unwrap() + end.len()]);
        let mut broken: Vec<String> =
            cuts.iter().flat_map(|cut| [(*cut).to_owned(), format!("{cut}\n")]).collect();
        broken.extend([game.replacen('}', "", 1), game.replacen('}', "}}", 1), game.replacen('"', "", 1)]);
        broken.push(format!("{{\"moves\":{}\n", "[".repeat(400)));
        for broken in broken {
            let text = format!("{game}{broken}{game}{}{line}", line.trim_end());
            let output =
                assert_refused(shobute(Path::new("."), "convert - --to usi").write_stdin(text), "1 input");
            assert_eq!(String::from_utf8(output.stdout).unwrap(), whole.repeat(4), "{broken}");
        }
    }
}

#[test]
fn joined_games_keep_their_own_headers() {
    for game in [
        "後手：b#\n先手：a#\n▲７六歩\n",
        "後手：b#\n先手：a#\n▲７六歩\nまで1手で先手の勝ち",
        "戦型：x#\n上手：b#\n下手：a#\n手合割：香落ち\n1 ３四歩(33)\n",
        "戦型：x#\n1 ７六歩(77)\n2 投了\n",
        "先手：a#\n▲７六歩\n残り時間：#分\n\n",
        "先手：a#\n後手：b#\n\n",
        "後手：b#\n手数----指手--\n",
        "N-b#\nN+a#\nPI\n+\n+7776FU\n",
        "$EVENT:e#\nN+a#\nPI\n+\n+7776FU\n%TORYO\n$END_TIME:#\n",
    ] {
        let each = ["1", "2", "3"].map(|number| game.replace('#', number));
        assert_eq!(games(&each.concat()), each.map(tree), "{game}");
    }
}

fn diagram(above: &str, below: &str) -> String {
    let rows = ["| ・ ・ ・ ・v玉 ・ ・ ・ ・|\n", &"| ・ ・ ・ ・ ・ ・ ・ ・ ・|\n".repeat(8)].concat();
    format!("{above}\n+---------------------------+\n{rows}+---------------------------+\n{below}\n")
}

#[test]
fn each_diagram_of_a_file_is_a_game() {
    for (above, below) in [
        ("後手の持駒：歩#", "先手の持駒：金#"),
        ("", "先手の持駒：金#\n後手番"),
        ("作品番号：#\n\n玉方の持駒：なし", "攻方の持駒：金#\n"),
        ("後手：b#\n後手の持駒：なし", "先手：a#\n先手の持駒：金#\n手数----指手--"),
        ("第#問", "持駒：金#\n▲５二金"),
    ] {
        let each = ["1", "2", "3"].map(|number| diagram(above, &format!("{below}\n")).replace('#', number));
        assert_eq!(games(&each.concat()), each.map(tree), "{above}");
    }
}

#[test]
fn a_problems_hands_go_by_many_names() {
    for (above, below) in [
        ("玉方の持駒：歩十八", "攻方の持駒：金二　銀"),
        ("受方持駒：歩18", "攻め方の持ち駒：金×2、銀"),
        ("受け方の持駒　歩十八", "持駒　金二銀"),
        ("△持駒：歩十八", "詰方の持駒：金２ 銀"),
    ] {
        let game = diagram(above, below);
        assert_eq!(
            convert(game.as_str(), "usi"),
            "position sfen 4k4/9/9/9/9/9/9/9/9 b 2GS18p 1\n",
            "{above}"
        );
    }
    assert_eq!(tree(diagram("", "持駒：金\n玉方番"))["initial"]["data"]["color"], json!(1));
    let turned = diagram("攻方の持駒：金", "玉方の持駒：歩").replace("v玉", " 玉");
    assert_eq!(convert(turned, "usi"), "position sfen 4K4/9/9/9/9/9/9/9/9 w Pg 1\n");
    assert!(warnings(diagram("", "私の持駒：金")).contains("does not say which side"));
}

#[test]
fn what_is_not_a_move_has_a_limit_too() {
    let beyond = |piece: &str| piece.repeat(1_000_001);
    for text in [
        format!("{{\"moves\":[{}{{}}]}}", beyond("{},")),
        format!("{{\"moves\":[{{\"comments\":[\"{}\"]}}]}}", beyond("\\n")),
        format!("{{\"header\":{{\"a\":[{}0]}},\"moves\":[]}}", beyond("0,")),
        format!("▲７六歩\n{}", beyond("*\n")),
    ] {
        assert_refused(shobute(Path::new("."), "convert - --to usi").write_stdin(text), "may have 1000000");
    }
    let said = warnings(format!("先手：a\n{}▲７六歩\n", "x\n".repeat(150)));
    assert!(said.lines().count() == 101 && said.contains("50 more warnings"), "{said}");
}
