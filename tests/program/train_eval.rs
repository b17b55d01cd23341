//! `shobute train eval`, on random games scored by a count of the pieces in hand.

use std::fs;
use std::path::Path;

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use shobute::shogi::{Board, Color, Position};
use tempfile::TempDir;

use crate::client::Client;
use crate::commands::{assert_refused, printed, shobute};
use crate::losing::sample_positions;

fn record(board: &Board) -> Vec<u8> {
    let sfen = board.to_string();
    let hands = sfen.split(' ').nth(2).unwrap();
    let lead =
        hands.matches(char::is_uppercase).count() as i16 - hands.matches(char::is_lowercase).count() as i16;
    let score = 400 * if board.side_to_move() == Color::Black { lead } else { -lead };
    let packed = rsshogi::board::position_from_sfen(&sfen).unwrap().to_packed_sfen();
    [&packed.data[..], &score.to_le_bytes(), &[0; 2], &(board.move_number() as u16).to_le_bytes(), &[0; 2]]
        .concat()
}

fn folder_with_data() -> TempDir {
    let (mut rng, mut bytes) = (ChaCha8Rng::seed_from_u64(1), Vec::new());
    for _ in 0..60 {
        let mut position = Position::new(Board::start());
        while let Some(&mv) =
            position.board().legal_moves().choose(&mut rng).filter(|_| position.board().move_number() < 90)
        {
            position.play(mv).unwrap();
            bytes.extend(record(position.board()));
        }
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("data.psv"), bytes).unwrap();
    folder
}

const TRAIN: &str = "train eval data.psv --json --threads 2 --batch-size 512 --result-weight 0";

fn held_out_errors(folder: &Path, arguments: &str) -> Vec<f64> {
    let error =
        |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["held_out_error"].as_f64().unwrap();
    printed(&mut shobute(folder, &format!("{TRAIN} {arguments}"))).lines().map(error).collect()
}

#[test]
fn training_learns_and_a_paused_run_ends_where_a_whole_one_does() {
    let folder = folder_with_data();
    let folder = folder.path();
    let whole = held_out_errors(folder, "--epochs 3 -o whole.bin");
    let untrained = held_out_errors(folder, "--epochs 1 --learning-rate 0 -o untrained.bin");
    assert!(whole[2] < 0.9 * untrained[0], "{whole:?} {untrained:?}");

    let first = held_out_errors(folder, "--epochs 3 -o parts.bin --checkpoint run --pause-after 1");
    assert!(!folder.join("parts.bin").exists());
    assert_refused(
        &mut shobute(folder, &format!("{TRAIN} --epochs 4 -o parts.bin --checkpoint run")),
        "other settings",
    );
    let rest = held_out_errors(folder, "--epochs 3 -o parts.bin --checkpoint run");
    assert_eq!([first, rest].concat(), whole);
    assert!(fs::read(folder.join("parts.bin")).unwrap() == fs::read(folder.join("whole.bin")).unwrap());

    let mut client = Client::ready();
    let embedded = client.send("eval").until("info string");
    assert_eq!(client.set("EvalFile", folder.join("whole.bin").to_str().unwrap()).sync(), [""; 0]);
    assert_ne!(client.send("eval").until("info string"), embedded);
}

#[test]
fn games_beside_scored_positions_teach_their_moves_while_the_scores_are_learned() {
    let folder = folder_with_data();
    let folder = folder.path();
    // Every game is the same, so a little learning shows in those that are held out.
    fs::write(folder.join("same.usi"), format!("{}\n", sample_positions()[40]).repeat(60)).unwrap();
    let run = |flags: &str| {
        let usual = "same.usi --init embedded --positions 400 --epochs 2 --learning-rate 0.004";
        let printed = printed(&mut shobute(folder, &format!("{TRAIN} {usual} {flags}")));
        let found: serde_json::Value = serde_json::from_str(printed.lines().last().unwrap()).unwrap();
        [&found["held_out_error"], &found["move_agreement"]["share"]].map(|figure| figure.as_f64().unwrap())
    };
    let [error_by_moves, _] = run("-o moves.bin --move-weight 10 --depth-weight 0");
    let [_, agreement_by_scores] = run("-o scores.bin --move-weight 0");
    let [error, agreement] = run("-o whole.bin --move-weight 10");
    assert!(error < 0.9 * error_by_moves, "{error} {error_by_moves}");
    assert!(agreement > agreement_by_scores + 0.1, "{agreement} {agreement_by_scores}");

    for _ in 0..2 {
        run("-o parts.bin --move-weight 10 --checkpoint run --pause-after 1");
    }
    assert!(fs::read(folder.join("parts.bin")).unwrap() == fs::read(folder.join("whole.bin")).unwrap());
}

#[test]
fn a_run_from_the_shipped_weights_starts_exactly_at_them() {
    let folder = folder_with_data();
    held_out_errors(folder.path(), "--epochs 1 --init embedded --learning-rate 0 -o same.bin");
    assert!(fs::read(folder.path().join("same.bin")).unwrap() == include_bytes!("../../eval/weights.bin"));
}

#[test]
fn bad_files_are_named_and_nothing_is_overwritten() {
    let folder = folder_with_data();
    let folder = folder.path();
    let data = fs::read(folder.join("data.psv")).unwrap();
    let mut damaged = data.clone();
    damaged[4000..4032].fill(0xff);
    for (name, bytes) in
        [("cut", &data[..40_010]), ("few", &data[..400]), ("text", &[b'\xff'; 800]), ("damaged", &damaged)]
    {
        fs::write(folder.join(name), bytes).unwrap();
    }
    for (arguments, cause) in [
        ("absent -o few", "absent: "),
        ("cut -o few", "cut: record 1001 is cut short"),
        ("few -o cut", "10 positions are too few"),
        ("text -o few", "text: it is neither"),
        ("damaged -o few", "damaged: record 101"),
        ("data.psv -o data.psv", "would overwrite an input"),
        ("data.psv -o few --init text", "text: it is not a Shobute weights file"),
        ("data.psv -o few --checkpoint text", "text: it is not a Shobute checkpoint"),
        ("data.psv -o few --result-weight 2", "from 0 to 1"),
    ] {
        assert_refused(&mut shobute(folder, &format!("train eval {arguments}")), cause);
    }
    assert_eq!(fs::read(folder.join("few")).unwrap(), data[..400]);
}

#[test]
fn weights_average_to_themselves_and_other_files_are_refused() {
    let folder = folder_with_data();
    let run = |files: &str| shobute(folder.path(), &format!("train average {files}"));
    printed(&mut run("embedded embedded -o same.bin"));
    assert_refused(&mut run("embedded data.psv -o same.bin"), "data.psv");
    assert_refused(&mut run("embedded same.bin -o same.bin"), "same.bin");
    assert!(fs::read(folder.path().join("same.bin")).unwrap() == include_bytes!("../../eval/weights.bin"));
}
