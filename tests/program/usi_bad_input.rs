//! Bad input gets one `info string` that names the cause, and the engine lives on.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::client::{Client, PROGRAM};

const WEIGHTS: &[u8] = include_bytes!("../../eval/weights.bin");

fn assert_one_message(lines: &[String], cause: &str) {
    assert!(
        lines.len() == 1 && lines[0].starts_with("info string") && lines[0].contains(cause),
        "{cause}: {lines:?}"
    );
}

#[test]
fn each_bad_command_is_named() {
    let mut client = Client::ready();
    for (command, cause) in [
        ("castle kingside", "unknown command 'castle'"),
        ("投了", "unknown command"),
        ("setoption name Contempt value 3", "unknown option 'Contempt'"),
        ("setoption name Threads value many", "Threads must be a whole number from 1 to 512, not 'many'"),
        ("setoption name USI_Hash value -1", "USI_Hash must be"),
        ("setoption name USI_Ponder value 2", "one of true, false"),
        ("setoption name EnteringKingRule value", "one of NoEnteringKing"),
        ("setoption Threads 2", "expected 'setoption name"),
        ("position", "expected 'startpos' or 'sfen"),
        ("position sfen 9/9 b - 1", "bad position"),
        ("position sfen k8/9/9/9/9/9/9/9/8K b 19P 1", "more pawns than"),
        ("position sfen k8/9/9/9/9/9/9/9/R7K b - 1", "gote's king can be taken"),
        ("position startpos moves 7g7f 7f7e", "illegal move 7f7e at move 2"),
        ("position startpos moves 7g7", "'7g7' is not a move"),
    ] {
        assert_one_message(&client.send(command).sync(), cause);
    }
    assert_one_message(&client.send_bytes(b"\xff\x00\x81\n").sync(), "unknown command");
    assert!(client.send(&"x".repeat(100_000)).sync()[0].len() < 500);
    client.go("startpos", "depth 2").assert_legal_in("startpos");
}

#[test]
fn after_a_bad_position_an_older_one_is_never_searched() {
    let mut client = Client::ready();
    client.send("position startpos");
    let answer = client.go("startpos moves 7g7e", "depth 3");
    assert!(answer.best == "resign" && answer.says("no valid position"), "{answer:?}");
    assert_eq!(client.send("go infinite").assert_holding().send("stop").answer().best, "resign");
    assert_eq!(client.send("go mate 100").until("checkmate")[1..], ["checkmate timeout"]);
}

#[test]
fn a_bad_argument_of_go_is_named_and_the_rest_is_obeyed() {
    let answer = Client::ready().go("startpos", "depth 2 hurry searchmoves 7g7e 2g2f");
    assert!(answer.says("unknown argument 'hurry'") && answer.says("illegal 7g7e"), "{answer:?}");
    assert_eq!(answer.best, "2g2f");
}

#[test]
fn a_bad_eval_file_leaves_the_embedded_weights_in_use() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("short"), &WEIGHTS[..5000]).unwrap();
    fs::write(folder.path().join("foreign"), vec![7; 5000]).unwrap();
    let mut client = Client::ready();
    let embedded = client.send("eval").until("info string");
    for (name, cause) in [("absent", "was not loaded"), ("short", "truncated"), ("foreign", "not a Shobute")]
    {
        assert_one_message(&client.set("EvalFile", folder.path().join(name).to_str().unwrap()).sync(), cause);
        assert_eq!(client.send("eval").until("info string"), embedded);
    }
    for nothing in ["", "<empty>"] {
        assert_eq!(client.set("EvalFile", nothing).sync(), [""; 0]);
    }
}

#[test]
fn a_file_name_may_be_relative_and_spaced_and_in_either_encoding() {
    let [working, home] = [(); 2].map(|()| tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
    let program = home.path().join(Path::new(PROGRAM).file_name().unwrap());
    fs::hard_link(PROGRAM, &program).unwrap();
    fs::write(working.path().join("評価 1.bin"), WEIGHTS).unwrap();
    fs::write(home.path().join("評価 2.bin"), WEIGHTS).unwrap();
    let mut client = Client::launch(&program, working.path());
    assert_eq!(client.set("Hash", "1").set("EvalFile", "評価 1.bin").sync(), [""; 0]);
    assert_eq!(client.send_bytes(b"setoption name EvalFile value \x95\x5d\x89\xbf 2.bin\n").sync(), [""; 0]);
}

#[test]
fn a_hash_that_cannot_be_had_falls_back_and_says_so() {
    let mut client = Client::ready();
    assert_one_message(&client.set("USI_Hash", "33554432").sync(), "33554432 MB cannot be allocated; using");
    client.go("startpos", "depth 2").assert_legal_in("startpos");
}

#[test]
fn warnings_are_repeated_joined_and_last_at_each_games_first_go() {
    let mut client = Client::ready();
    client.set("EvalFile", "absent").set("USI_OwnBook", "1").set("BookFile", "gone.db").set("Rating", "1500");
    assert_eq!(client.sync().len(), 3);
    for _ in 0..2 {
        let answer = client.send("usinewgame").go("startpos", "depth 2");
        let last = answer.lines.iter().rfind(|line| line.starts_with("info string")).unwrap();
        assert!(["EvalFile", "BookFile", "Rating"].iter().all(|option| last.contains(option)), "{last}");
        assert!(!client.go("startpos moves 7g7f 3c3d", "depth 2").says("EvalFile"));
    }
    client.set("EvalFile", "").set("BookFile", "no_book").set("Rating", "1000").send("usinewgame");
    let answer = client.go("startpos", "depth 2");
    assert!(!["EvalFile", "BookFile", "Rating"].iter().any(|option| answer.says(option)), "{answer:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn under_a_limit_on_memory_the_hash_leaves_room_for_the_rest() {
    for megabytes in [300, 340, 380] {
        let script = format!("ulimit -v {}; exec \"$0\"", megabytes << 10);
        let mut client = Client::spawn(Command::new("sh").args(["-c", &script, PROGRAM]));
        assert_one_message(
            &client.set("Threads", "2").set("USI_OwnBook", "false").sync(),
            "256 MB cannot be allocated",
        );
        client.go("startpos", "depth 6").assert_legal_in("startpos");
        client.finish();
    }
}

#[test]
#[cfg(target_os = "linux")]
fn no_more_threads_search_than_there_are_cores() {
    let mut client = Client::ready();
    client.set("Threads", "512").go("startpos", "depth 3");
    let threads = fs::read_dir(format!("/proc/{}/task", client.id())).unwrap().count();
    // One more reads the commands.
    assert!(threads <= std::thread::available_parallelism().unwrap().get() + 1, "{threads}");
}
