//! `shobute selfplay`.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::client::PROGRAM;
use crate::commands::{assert_refused, printed, shobute};
use crate::train::figures;

const RECORD: usize = 40;
const SELFPLAY: &str = "selfplay --depth 2 --winning-lead 1500";

fn play(folder: &Path, name: &str, arguments: &str) -> Vec<u8> {
    printed(&mut shobute(folder, &format!("{SELFPLAY} -o {name} {arguments}")));
    fs::read(folder.join(name)).unwrap()
}

fn sorted_records(bytes: &[u8]) -> Vec<&[u8]> {
    let mut records: Vec<_> = bytes.chunks(RECORD).collect();
    records.sort_unstable();
    records
}

#[test]
fn the_games_depend_on_the_seed_and_not_on_threads_shards_or_pauses() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let whole = play(folder, "whole", "--games 9 --threads 1");
    assert!(whole.len() > 100 * RECORD);
    assert!(play(folder, "parts", "--games 4 --threads 3").len() < whole.len());
    assert!(play(folder, "parts", "--games 9 --threads 2") == whole);
    assert!(play(folder, "other", "--games 9 --seed 2") != whole);
    let shards = ["1", "2"].map(|nth| play(folder, nth, &format!("--games 9 --shard {nth}/2"))).concat();
    assert!(sorted_records(&shards) == sorted_records(&whole));
}

#[test]
fn quick_moves_are_not_kept_and_lie_between_the_positions_that_are() {
    let folder = tempfile::tempdir().unwrap();
    let move_numbers = |name: &str, arguments: &str| -> Vec<u16> {
        let bytes = play(folder.path(), name, arguments);
        bytes.chunks(RECORD).map(|record| u16::from_le_bytes([record[36], record[37]])).collect()
    };
    let (all, spaced) =
        (move_numbers("all", "--games 1"), move_numbers("spaced", "--games 1 --quick-moves 3"));
    assert!(all.is_sorted_by(|one, next| one + 1 == *next), "{all:?}");
    assert!(spaced.len() > 2 && spaced[0] >= all[0] + 3, "{spaced:?}");
    assert!(spaced.is_sorted_by(|one, next| one + 4 <= *next), "{spaced:?}");
    assert_refused(&mut shobute(folder.path(), &format!("{SELFPLAY} -o spaced")), "other settings");
}

#[test]
fn a_killed_run_goes_on_to_the_same_file_even_from_a_torn_record() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, killed) = (folder.path(), folder.path().join("killed"));
    let arguments = format!("{SELFPLAY} -o killed --games 1000000");
    let mut command = Command::new(PROGRAM);
    let mut run =
        command.current_dir(folder).args(arguments.split(' ')).stdout(Stdio::null()).spawn().unwrap();
    let noted_games = || {
        let note = fs::read(folder.join("killed.resume")).ok()?;
        serde_json::from_slice::<serde_json::Value>(&note).unwrap()["totals"]["games"].as_u64()
    };
    while noted_games().unwrap_or(0) == 0 && run.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(20));
    }
    let rival = shobute(folder, &arguments).timeout(Duration::from_mins(1)).output();
    run.kill().unwrap();
    run.wait().unwrap();
    assert!(String::from_utf8_lossy(&rival.unwrap().stderr).contains("another run"));

    fs::write(&killed, [fs::read(&killed).unwrap(), vec![7; 13]].concat()).unwrap();
    let games = format!("--games {}", noted_games().unwrap() + 3);
    assert!(play(folder, "killed", &games) == play(folder, "whole", &games));
}

#[test]
fn another_engine_teaches_legal_moves_with_results_that_follow_its_scores() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("start.usi"), "position startpos moves 7g7f 3c3d").unwrap();
    let mut command =
        shobute(folder.path(), &format!("{SELFPLAY} -o data --games 6 --json --openings start.usi"));
    let totals = printed(command.args(["--engine", PROGRAM, "--option", "ShowDifficulty=false"]));
    let bytes = fs::read(folder.path().join("data")).unwrap();
    assert_eq!(totals, format!("{{\"games\":6,\"positions\":{},\"dropped\":0}}\n", bytes.len() / RECORD));
    let decided =
        bytes.chunks(RECORD).map(|record| (i16::from_le_bytes([record[32], record[33]]), record[38] as i8));
    let agreements: Vec<bool> = decided
        .filter(|(score, _)| score.abs() >= 1500)
        .map(|(score, result)| (score > 0) == (result == 1))
        .collect();
    assert!(2 * agreements.iter().filter(|&&agrees| agrees).count() > agreements.len(), "{agreements:?}");
}

#[test]
fn nothing_that_another_run_wrote_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let data = play(folder, "data", "--games 1");
    let note = fs::read_to_string(folder.join("data.resume")).unwrap();
    for (name, bytes, note) in [
        ("longer", [&data[..], &data].concat(), Some(note.clone())),
        ("newer", data.clone(), Some(note.replace("\"version\":1", "\"version\":2"))),
        ("foreign", data.clone(), None),
    ] {
        fs::write(folder.join(name), bytes).unwrap();
        note.inspect(|note| fs::write(folder.join(format!("{name}.resume")), note).unwrap());
    }
    for (arguments, cause) in [
        ("-o data --seed 2", "other settings"),
        ("-o longer", "has been changed"),
        ("-o newer", "version 2"),
        ("-o foreign", "choose another name"),
        ("-o new --shard 3/2", "expected I/N"),
        ("-o new --engine absent", "absent: "),
    ] {
        assert_refused(&mut shobute(folder, &format!("{SELFPLAY} {arguments}")), cause);
    }
    let mut command = shobute(folder, "selfplay -o new --option Hurry=1 --engine");
    assert_refused(command.arg(PROGRAM), "no option 'Hurry'");
    assert!(["data", "newer", "foreign"].iter().all(|name| fs::read(folder.join(name)).unwrap() == data));
    assert!(fs::read(folder.join("longer")).unwrap().len() == 2 * data.len() && !folder.join("new").exists());
}

#[test]
fn the_ordering_policy_learns_the_moves_of_the_games_alike_on_any_number_of_threads() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    play(folder, "games.psv", "--games 100");
    let fit = |threads: u8| {
        let found = figures(folder, &format!("train ordering games.psv -o model --threads {threads}"));
        (found["top_ranks"][2]["share"].as_f64().unwrap(), fs::read(folder.join("model")).unwrap())
    };
    let (in_the_first_ten, model) = fit(1);
    assert!(in_the_first_ten > 0.4, "{in_the_first_ten}");
    assert!(model.starts_with(b"SHOBUTEG") && fit(3).1 == model);
    assert_refused(&mut shobute(folder, "train ordering games.psv -o games.psv"), "would overwrite an input");
    assert_refused(&mut shobute(folder, "train ordering model"), "neither");
}

/// Shobute, behind a filter that turns the score of every search that `limits` matches into a bound.
#[cfg(unix)]
fn teach_with_bounds(limits: &str) -> [u64; 2] {
    let folder = tempfile::tempdir().unwrap();
    let script = format!(
        "while read -r line; do case $line in {limits}) echo 'info depth 1' > bound;; go*) : > bound;; esac; \
         echo \"$line\"; done | '{PROGRAM}' | while read -r line; do case $line in \
         info*score*) if [ -s bound ]; then echo 'info depth 3 score cp 9 lowerbound'; else echo \"$line\"; fi;; \
         *) echo \"$line\";; esac; done"
    );
    crate::commands::install_engine(folder.path(), &script);
    let totals = figures(folder.path(), "selfplay -o out --games 1 --nodes 50 --threads 1 --engine ./engine");
    ["positions", "dropped"].map(|key| totals[key].as_u64().unwrap())
}

#[test]
#[cfg(unix)]
fn a_search_that_ends_on_a_bound_is_asked_again_and_any_left_without_a_score_are_counted() {
    let [kept, dropped] = teach_with_bounds("'go nodes'*");
    assert!(kept > 10 && dropped == 0, "{kept} {dropped}");
    let [kept, dropped] = teach_with_bounds("go*");
    assert!(kept == 0 && dropped > 10, "{kept} {dropped}");
}
