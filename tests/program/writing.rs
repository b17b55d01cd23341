//! Nothing is lost, exposed or left behind when a command writes a file.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::client::PROGRAM;
use crate::commands::{printed, shobute};

const GAME: &str = "position sfen 4k4/9/9/9/9/9/9/9/4K4 b - 1 moves 5i5h\n";

fn folder_with_game() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("game.usi"), GAME).unwrap();
    folder
}

/// Runs a shell script in which `$0` is the program.
fn shell(folder: &Path, script: &str) -> bool {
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
