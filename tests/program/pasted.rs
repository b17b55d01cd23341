//! Games as people paste them: links, USEN, articles and bare moves.

use std::path::Path;

use serde_json::json;

use crate::commands::{assert_refused, shobute};
use crate::convert::{convert, outline, tree};
use crate::game_files::{start_and_moves, variations, warnings};

const MOVES: &str = "7g7f 3c3d 8h2b+ 3a2b B*4e";
const AFTER_ONE_MOVE: &str = "lnsgkgsnl/1r5b1/ppppppppp/9/9/2P6/PP1PPPPPP/1B5R1/LNSGKGSNL w -";

#[test]
fn one_game_is_the_same_however_it_is_pasted() {
    for text in [
        "~0.7ku2jm8rl09kbxo.",
        "https://play.mogproject.com/?u=%7E0.7ku2jm8rl09kbxo.&move=3&bn=&wn=",
        "https://www.kento-shogi.com/?moves=7g7f.3c3d.8h2b%2B.3a2b.B%2A4e#2",
        "見て <https://www.kento-shogi.com/?viewpoint=black&amp;moves=7g7f.3c3d.8h2b+.3a2b.B*4e>",
        "www.kento-shogi.com/?branch=8h2b%2B.3a2b.B%2A4e&branchFrom=2&moves=7g7f.3c3d",
        "https://shogidb2.com/board?moves=%2B7776FU-3334FU%2B8822UM-3122GI+0045KA",
        "moves 7g7f 3c3d 8h2b+ 3a2b B*4e",
        "7g7f 3c3d 8h2b+ 3a2b B*4e",
        "7g7f\n3c3d\n8h2b+\n3a2b\nB*4e",
        "position startpos\nmoves 7g7f 3c3d\n8h2b+ 3a2b B*4e",
        "76歩 34歩 22角成 同銀 45角",
        "７六歩、３四歩、２二角成、同　銀、４五角",
        "７六歩(77)\n３四歩(33)\n２二角成(88)\n同　銀(31)\n４五角打",
        "７六歩３四歩２二角成同銀４五角",
        "1.▲7六歩 2.△3四歩 3.▲2二角成!? 4.△同銀 5.▲4五角",
        "初手から▲７六歩△３四歩(第1図)\n\n第1図以下の指し手\n▲２二角成△同銀（途中図）▲４五角【第2図】",
        "▲７六歩△３四歩（第１図）と進んだ。\n角道が開いた。\n第１図以下、▲２二角成、△同銀、▲４五角まで",
        "1 ７六歩(77) (0:01/0:0:1) (0:09/0:0:9)+\n2 ３四歩(33)\n3 ２二角成(88)\n4 同銀(31)\n5 ４五角打（0:01）(0:01)",
    ] {
        let text = format!("{text}\n");
        assert_eq!((outline(&text).as_str(), warnings(text.as_str()).as_str()), (MOVES, ""), "{text}");
        assert_eq!(outline(&format!("今日の一局\n{text}")), MOVES, "{text}");
    }
    assert_eq!(convert("7g7f 3c3d\n2g2f 8c8d\nmoves 5g5f\nmoves 1g1f\n", "usi").lines().count(), 4);
}

#[test]
fn a_link_or_a_usen_may_give_the_start() {
    let escaped = AFTER_ONE_MOVE.replace('/', "%2F");
    for text in [
        format!("https://www.kento-shogi.com/?initpos={}+2&moves=3c3d", escaped.replace(' ', "+")),
        format!("https://shogidb2.com/board?sfen={}%202&moves=-3334FU", escaped.replace(' ', "%20")),
        format!("{}~1.2jm.", AFTER_ONE_MOVE.replace('/', "_").replace(' ', ".")),
        format!("sfen {AFTER_ONE_MOVE} 2\nmoves 3c3d"),
    ] {
        assert_eq!(start_and_moves(text.as_str()), (AFTER_ONE_MOVE.to_owned(), "3c3d".to_owned()), "{text}");
    }
    assert_eq!(start_and_moves("8k_9_7zP1_9_9_9_9_9_9.b.G~0.b9k.").0, "8k/9/7+P1/9/9/9/9/9/9 b G");
    let named = tree("https://play.mogproject.com/?u=~0.7ku.&bn=%E7%BE%BD%E7%94%9F&wn=a+b");
    assert_eq!(named["header"], json!({"先手": "羽生", "後手": "a b"}));
    let shown = format!("https://shogidb2.com/games/0a1b#{}%202", escaped.replace(' ', "%20"));
    assert!(warnings(shown).contains("not the game's moves"));
}

#[test]
fn usen_has_endings_and_variations() {
    for (ending, expected) in
        [("r", "TORYO"), ("t", "TIME_UP"), ("p", "CHUDAN"), ("j", "JISHOGI"), ("i7ku", "ILLEGAL_MOVE")]
    {
        assert_eq!(outline(&format!("~0.7ku.{ending}")), format!("7g7f {expected}"));
    }
    let declared = tree("RBGGSSzNzNzL_zLK7_9_9_9_9_9_4k4_9.b.RB2G2S2N2L18P~0..j");
    assert_eq!(declared["moves"][1]["special"], "KACHI");
    // After 7g7f 3c3d 2g2f comes 8c8d 6g6f from move 2, and then a move that is legal in one line or in both.
    for (text, parent) in [
        ("~0.7ku2jm6y2.~1.36e7ga.~2.7bq.", "/moves/2/forks/0/1/forks"),
        ("~0.7ku2jm6y2.~1.36e7ga.~2.8rl.", "/moves/3/forks"),
        ("https://play.mogproject.com/?u=~0.7ku2jm6y2.~1.36e7ga.~2.7bq.", "/moves/3/forks"),
    ] {
        assert!(tree(text).pointer(parent).is_some(), "{text}");
    }
    let broken = "~0.7ku2jm6y2.~2.zzz.~x~1.36e.";
    assert_eq!(variations(&tree(broken)["moves"]), ["84"]);
    assert!(warnings(broken).contains("'zzz' is not a move"));
}

#[test]
fn an_articles_words_become_comments_and_never_moves() {
    let article = "▲羽生 △藤井\n▲７六歩△３四歩（第１図）\n▲２六歩なら居飛車だ。\nここで▲６六歩もある。\n▲５六歩まで3手で先手の勝ち";
    assert_eq!(outline(article), "7g7f 3c3d 5g5f TORYO");
    let game = tree(article);
    assert_eq!(game["header"], json!({"先手": "羽生", "後手": "藤井"}));
    assert_eq!(
        game["moves"][2]["comments"],
        json!(["第１図", "▲２六歩なら居飛車だ。", "ここで▲６六歩もある。"])
    );
    assert!(
        warnings(article).contains("line 3: the moves in '▲２六歩なら居飛車だ。' are taken for commentary")
    );
}

#[test]
fn a_paste_that_cannot_be_read_gets_its_cause() {
    for (text, cause) in [
        ("https://lishogi.org/abcdefgh", "does not hold its moves"),
        ("https://www.kento-shogi.com/?moves=7g7f.3c3d.8h2b%2", "8h2b%2"),
        ("~0.7ku2j", "'2j' is not a move in USEN"),
        ("~0.7ku7ku.", "move 2, '7g7f', is illegal"),
        ("~0.7ku.x", "'x' is not an ending"),
        ("７六歩 ３四ふ", "'３四ふ' is not a move"),
        ("先手は▲７六歩と突いた。", "moves within sentences"),
        ("▲７六歩△３四歩（第１図）▲２六歩△８四歩\n第１図から▲６六歩", "line 2: the moves go back to 第１図"),
    ] {
        assert_refused(shobute(Path::new("."), "convert - --to usi").write_stdin(text), cause);
    }
}
