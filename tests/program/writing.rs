//! Nothing is lost, exposed or left behind when a command writes a file.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::client::PROGRAM;
use crate::commands::{assert_refused, files_in, folder_with, printed, shobute};

const GAME: &str = "position sfen 4k4/9/9/9/9/9/9/9/4K4 b - 1 moves 5i5h\n";

fn folder_with_game() -> TempDir {
    folder_with(&[("game.usi", GAME)])
}

/// Runs a shell script in which `$0` is the program.
pub fn shell(folder: &Path, script: &str) -> bool {
    Command::new("sh").args(["-c", script, PROGRAM]).current_dir(folder).output().unwrap().status.success()
}

#[test]
fn any_name_for_an_open_stream_is_written_to_and_never_replaced() {
    let folder = folder_with_game();
    let (folder, log) = (folder.path(), folder.path().join("log"));
    symlink("/dev/fd/3", folder.join("link")).unwrap();
    let names =
        [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/1", 1), ("/dev/fd/3", 3), ("link", 3), ("log", 1)];
    for (name, stream) in names {
        fs::write(&log, "before\n").unwrap();
        let script = format!(
            "{{ \"$0\" convert game.usi --to usi -o {name}; echo after >&{stream}; }} {stream}>> log"
        );
        assert!(shell(folder, &script), "{name}");
        assert_eq!(fs::read_to_string(&log).unwrap(), format!("before\n{GAME}after\n"), "{name}");
    }
    // Without appending, the stream's own position must move on.
    assert!(shell(
        folder,
        "{ echo before; \"$0\" convert game.usi --to usi -o /dev/stdout; echo after; } > log"
    ));
    assert_eq!(fs::read_to_string(&log).unwrap(), format!("before\n{GAME}after\n"));
}

#[test]
fn self_play_refuses_a_stream_since_it_could_not_resume() {
    let folder = folder_with_game();
    assert!(!shell(folder.path(), "\"$0\" selfplay --games 1 --nodes 1 -o /dev/fd/3 3>> log"));
    assert_eq!(fs::read(folder.path().join("log")).unwrap(), b"");
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_a_new_one_follows_the_umask() {
    let folder = folder_with_game();
    let (folder, out) = (folder.path(), folder.path().join("out.usi"));
    let mode = || fs::metadata(&out).unwrap().permissions().mode() & 0o7777;
    assert!(shell(folder, "umask 027; \"$0\" convert game.usi --to csa -o out.usi"));
    assert_eq!(mode(), 0o640);
    for kept in [0o600, 0o444, 0o775] {
        fs::set_permissions(&out, Permissions::from_mode(kept)).unwrap();
        printed(&mut shobute(folder, "convert game.usi --to usi -o out.usi"));
        assert_eq!((mode(), fs::read_to_string(&out).unwrap().as_str()), (kept, GAME));
    }
}

#[test]
fn a_command_that_is_killed_leaves_the_old_file_and_no_other() {
    let folder = folder_with_game();
    let mut command = Command::new(PROGRAM);
    command.args(["convert", "-", "--to", "csa", "-o", "game.usi"]).current_dir(folder.path());
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    // A pipe holds far less than this, so the command is writing by the time that it has been taken.
    child.stdin.as_mut().unwrap().write_all(GAME.repeat(10_000).as_bytes()).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(folder.path().join("game.usi")).unwrap(), GAME);
}

#[test]
fn an_input_is_not_replaced_under_any_of_its_names() {
    let folder = folder_with_game();
    let folder = folder.path();
    assert!(shell(folder, "ln game.usi hard.usi && ln -s game.usi soft.usi && mkdir d"));
    for arguments in [
        "convert - --to csa -o game.usi < game.usi",
        "convert - --to csa -o hard.usi < game.usi",
        "convert /dev/stdin --to csa -o soft.usi < hard.usi",
        "convert game.usi --to csa -o hard.usi",
        "analyze - --nodes 1 --html game.usi < game.usi",
        "analyze - --nodes 1 --kif game.usi < game.usi",
        "analyze game.usi --nodes 1 --kif new --html d/../new",
        "book - -o game.usi < game.usi",
        "train moves - -o game.usi < game.usi",
    ] {
        assert!(
            shell(folder, &format!("\"$0\" {arguments} 2>&1 | grep -E 'overwrite an input|different files'")),
            "{arguments}"
        );
        assert_eq!(
            ["game.usi", "hard.usi"].map(|name| fs::read_to_string(folder.join(name)).unwrap()),
            [GAME; 2]
        );
    }
}

#[test]
fn a_file_in_an_output_folder_is_kept_and_a_second_run_adds_nothing() {
    let folder = folder_with(&[("d/g.usi", GAME), ("d/g.kifu", "▲７六歩"), ("e/g.usi", GAME)]);
    for _ in 0..2 {
        printed(&mut shobute(folder.path(), "convert d/g.usi --to kif -o d/"));
        printed(&mut shobute(folder.path(), "convert e --to csa -o e/out/"));
        assert_eq!(files_in(folder.path()), ["d/g-2.kifu", "d/g.kifu", "d/g.usi", "e/g.usi", "e/out/g.csa"]);
    }
    assert_eq!(fs::read_to_string(folder.path().join("d/g.kifu")).unwrap(), "▲７六歩");
}

#[test]
fn a_command_that_fails_half_way_keeps_an_old_output_and_writes_a_new_one() {
    let folder =
        folder_with(&[("game.usi", "startpos moves 7g7f"), ("bad.kif", "▲７五歩"), ("old", "precious")]);
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let commands = [
        "convert --to csa -o",
        "analyze --nodes 1 --html",
        "analyze --nodes 1 --kif",
        "book --min-games 1 -o",
    ];
    for (nth, command) in commands.iter().enumerate() {
        let run = |output: &str| shobute(folder.path(), &format!("{command} {output} game.usi bad.kif"));
        assert_refused(&mut run("old"), "old is left as it was");
        assert_refused(&mut run(&format!("new{nth}")), "1 input was left out");
        assert!(read("old") == "precious" && !read(&format!("new{nth}")).is_empty(), "{command}");
    }
}

#[test]
fn a_review_is_saved_though_nobody_reads_what_it_prints() {
    let (folder, (reader, closed)) = (folder_with_game(), std::io::pipe().unwrap());
    drop(reader);
    let mut command = Command::new(PROGRAM);
    command.args("analyze game.usi --nodes 1 --json --html out.html".split(' ')).current_dir(folder.path());
    assert!(command.stdout(closed).status().unwrap().success());
    assert_eq!(files_in(folder.path()), ["game.usi", "out.html"]);
}
