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
