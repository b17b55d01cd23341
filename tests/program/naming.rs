//! What the command line works out from a name: an output's format, and which player is meant.

use std::fs;

use crate::commands::{assert_refused, printed, shobute};

#[test]
fn the_outputs_extension_stands_in_for_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("game.usi"), "position startpos moves 7g7f\n").unwrap();
    let written = |name: &str, flags: &str| {
        printed(&mut shobute(folder, &format!("convert game.usi -o {name}{flags}")));
        fs::read(folder.join(name)).unwrap()
    };
    let names = ["a.kif", "a.kifu", "a.KI2", "a.ki2u", "a.Csa", "a.jkf", "a.json", "a.usi"];
    for (name, format) in names.into_iter().zip(["kif", "kif", "ki2", "ki2", "csa", "jkf", "jkf", "usi"]) {
        assert_eq!(written(name, ""), written(name, &format!(" --to {format}")), "{name}");
    }
    assert_eq!(written("b.csa", " --to usi"), written("a.usi", ""));
    for arguments in ["convert game.usi", "convert game.usi -o a.txt", "convert game.usi -o games/"] {
        assert_refused(&mut shobute(folder, arguments), "--to");
    }
}

#[test]
fn a_part_of_a_name_finds_the_only_player_whom_it_fits_and_lists_several() {
    let folder = tempfile::tempdir().unwrap();
    let game = |black, white| format!("N+{black}\nN-{white}\nPI\n+\n+7776FU\n-3334FU\n%TORYO\n");
    let games =
        [game("羽生善治 九段", "佐藤康光"), game("佐藤天彦", "羽生 善治 竜王"), game("Taro", "taro2")];
    fs::write(folder.path().join("games.csa"), games.join("/\n")).unwrap();
    let rating = |player: &str| shobute(folder.path(), &format!("rating games.csa --json --player {player}"));
    let found = |player| {
        let output = rating(player).assert().success().get_output().clone();
        let figures: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        (figures["games"].as_u64().unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    let (games, said) = found("羽生");
    assert!(games == 2 && said.contains("羽生善治"), "{said}");
    // A whole name is never taken for a part of a longer one.
    assert_eq!(found("taro"), (1, String::new()));
    let said = String::from_utf8(assert_refused(&mut rating("佐藤"), "several").stderr).unwrap();
    assert!(said.contains("佐藤康光") && said.contains("佐藤天彦") && !said.contains("羽生"), "{said}");
    assert_refused(&mut shobute(folder.path(), "train resign games.csa --player 佐藤"), "several");
}
