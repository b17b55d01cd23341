//! Who won a game, by the lines that say so.

use crate::convert::{convert, outline, tree};
use crate::game_files::{warnings, winner};

#[test]
fn the_side_that_a_result_line_names_wins_in_every_format() {
    let results = [
        "Wの勝ち",
        "Wの不戦勝",
        "Lの不戦敗",
        "時間切れによりWの勝ち",
        "Lの時間切れによりWの勝ち",
        "Lの切れ負け",
        "Wの入玉勝ち",
        "切断によりWの勝ち",
        "Lの反則によりWの勝ち",
        "Wの反則勝ち",
        "連続王手の千日手によりLの負け",
        "Lの投了",
    ];
    let starts = ["▲７六歩", "▲７六歩△３四歩", "1 ７六歩(77)\n2 中断"];
    let (mut games, mut expected) = (String::new(), Vec::new());
    for (result, start) in results.into_iter().flat_map(|result| starts.map(|start| (result, start))) {
        for (won, lost, side) in [("先手", "後手", "sente"), ("上手", "下手", "gote"), ("乙", "甲", "gote")]
        {
            // Only a line that says who won or lost in so many words corrects an ending, or goes by a name.
            if !result.ends_with("投了") || (won != "乙" && !start.ends_with("中断")) {
                let result = result.replace('W', won).replace('L', lost);
                games.extend(["先手：甲\n後手：乙\n", start, "\nまで1手で", &result, "\n"]);
                expected.push(side);
            }
        }
    }
    for format in ["kif", "ki2", "csa", "jkf"] {
        let read = convert(convert(games.as_str(), format), "jkf");
        let winners: Vec<_> = read.lines().map(|game| winner(&game.parse().unwrap())).collect();
        assert_eq!(winners, expected, "{format}");
    }
}

#[test]
fn a_result_keeps_its_reason_and_says_when_it_overrules_the_moves() {
    for (rest, expected, warning) in [
        ("まで1手で時間切れにより先手の勝ち", "7g7f TIME_UP", ""),
        ("以上、1手で先手の勝ち", "7g7f TORYO", ""),
        ("時間切れにより先手の勝ち", "7g7f TIME_UP", ""),
        ("2 持将棋\nまで1手で後手の勝ち", "7g7f KACHI", ""),
        ("2 投了\nまで1手で後手の勝ち", "7g7f KACHI", "the まで line gives another result"),
        ("まで1手で先", "7g7f", "the result '先' is not understood"),
        ("まで1手で先手の反則", "7g7f +ILLEGAL_ACTION", "cut off"),
    ] {
        let game = format!("1 ７六歩(77)\n{rest}");
        assert_eq!(outline(&game), expected, "{rest}");
        let said = warnings(game);
        assert!(said.contains(warning) && said.is_empty() == warning.is_empty(), "{rest}: {said}");
    }
    let game = tree("▲７六歩\nまで1手で切断により後手の勝ち");
    assert_eq!(game["moves"][2]["comments"][1], "切断により後手の勝ち");
}

#[test]
fn the_dojos_server_gives_a_reason_and_then_a_winner() {
    let start = "V2\nN+a\nN-b\nTo_Move:+\nI+*1500,392,x\nI-1480,392,x\nPI\n+\n\n+7776FU\nT1\n";
    for (rest, expected) in [
        ("%TORYO\nT3\n#RESIGN\n#SENTE_WIN", "TORYO"),
        ("#TIME_UP\n#SENTE_WIN", "TIME_UP"),
        ("#DISCONNECT\n#SENTE_WIN", "TORYO"),
        ("#DISCONNECT\n#GOTE_WIN", "KACHI"),
        ("#DISCONNECT\n#DRAW", "CHUDAN"),
        ("%KACHI\n#JISHOGI\n#GOTE_WIN", "KACHI"),
        ("%KACHI\n#ILLEGAL_MOVE\n#SENTE_WIN", "ILLEGAL_MOVE"),
        ("#OUTE_SENNICHITE\n#GOTE_WIN", "+ILLEGAL_ACTION"),
        ("#SENNICHITE\n#DRAW", "SENNICHITE"),
        ("#SUSPEND", "CHUDAN"),
    ] {
        assert_eq!(outline(&format!("{start}{rest}")), format!("7g7f {expected}"), "{rest}");
    }
    assert_eq!(tree(start)["header"]["先手レーティング"], "1500");
}

#[test]
fn an_impasse_is_a_declared_win_only_if_something_says_so() {
    for (game, expected) in [
        ("1.P7g-7f\n2.Jishogi", "7g7f JISHOGI"),
        ("1.P7g-7f\n2.Jishogi (00:02 / 00:00:44)\n{\n入玉宣言により勝ち。\n}", "7g7f KACHI"),
        ("[Result \"0-1\"]\n1.P7g-7f\n2.Jishogi", "7g7f KACHI"),
    ] {
        assert_eq!((outline(game).as_str(), warnings(game).as_str()), (expected, ""), "{game}");
    }
}
