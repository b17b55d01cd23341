//! `go mate` and `shobute mate`.

use std::path::Path;

use serde_json::Value;
use shobute::shogi::Position;

use crate::client::Client;
use crate::commands::{assert_refused, printed, shobute};
use crate::usi::MATE_IN_THREE;

/// The checks here do not run out for a very long time.
const ENDLESS: &str = "sfen 9/9/9/9/4k4/9/9/9/9 b 2R2B2S4N4L9P4g2s9p 1";

fn go_mate(client: &mut Client, position: &str, limit: &str) -> Vec<String> {
    client.send(&format!("position {position}")).send(&format!("go mate {limit}")).until("checkmate")
}

#[test]
fn go_mate_answers_with_a_line_to_mate_and_never_with_bestmove() {
    let mut client = Client::ready();
    for limit in ["60000", "infinite"] {
        let lines = go_mate(&mut client, MATE_IN_THREE, limit);
        let moves = lines.last().unwrap().strip_prefix("checkmate ").unwrap();
        let end: Position = format!("{MATE_IN_THREE} moves {moves}").parse().unwrap();
        assert!(moves.split(' ').count() == 3 && end.board().legal_moves().is_empty(), "{lines:?}");
    }
    assert_eq!(go_mate(&mut client, "startpos", "60000"), ["checkmate nomate"]);
    assert_eq!(client.sync(), [""; 0]);
}

#[test]
fn go_mate_lets_a_lone_king_in_check_move_first() {
    let problem = "sfen 5S3/7k1/6s+P1/8+P/9/9/9/9/9 w S2r2b4gs4n4l16p 1";
    let lines = go_mate(&mut Client::ready(), problem, "60000");
    assert!(lines[0].contains(" score mate -4 ") && lines[1].starts_with("checkmate 2b2a "), "{lines:?}");
}

#[test]
fn a_search_that_is_cut_short_says_timeout_and_the_engine_plays_on() {
    let mut client = Client::ready();
    assert_eq!(go_mate(&mut client, ENDLESS, "20"), ["checkmate timeout"]);
    assert_eq!(client.send("go mate infinite").sync(), [""; 0]);
    assert_eq!(client.send("stop").until("checkmate"), ["checkmate timeout"]);
    client.go("startpos", "depth 2").assert_legal_in("startpos");
}

#[test]
fn a_position_with_no_defending_king_is_explained() {
    let kingless = "sfen 9/9/9/9/9/9/9/9/K8 b G 1";
    let lines = go_mate(&mut Client::ready(), kingless, "100");
    assert!(lines[0].contains("gote has no king") && lines[1] == "checkmate timeout", "{lines:?}");
    assert_refused(shobute(Path::new("."), "mate --sfen").arg(kingless), "gote has no king");
}

#[test]
fn a_file_of_problems_gets_an_answer_for_each() {
    let problems = format!("{MATE_IN_THREE} moves G*8c\nstartpos moves 7g7f\n{ENDLESS}\n");
    let output = printed(shobute(Path::new("."), "mate - --time 300 --json").write_stdin(problems));
    let answers: Vec<Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        answers.iter().map(|answer| answer["result"].as_str().unwrap()).collect::<Vec<_>>(),
        ["mate", "nomate", "timeout"]
    );
    assert!(printed(shobute(Path::new("."), "mate --sfen").arg(MATE_IN_THREE)).starts_with("mate in 3: "));
}

fn answers(command: &mut assert_cmd::Command) -> Vec<Value> {
    printed(command).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn joined(moves: &Value) -> String {
    moves.as_array().unwrap().iter().map(|mv| mv.as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

/// The printed solution, whose length must be proved, and the line to the actual mate.
fn solution(sfen: &str) -> (String, String) {
    let arguments = "mate --json --time 60000 --shorten 60000 --sfen";
    let answer = &answers(shobute(Path::new("."), arguments).arg(sfen))[0];
    let full_moves = joined(&answer["full_moves"]);
    let end: Position = format!("sfen {sfen} moves {full_moves}").parse().unwrap();
    assert!(answer["shortest"] == true && end.board().legal_moves().is_empty(), "{answer}");
    (joined(&answer["moves"]), full_moves)
}

const ROOK_ON_THE_FILE: &str = "7k1/5+P3/6p2/7N1/9/9/9/6R2/9 b r2b4g4s3n4l16p 1";

#[test]
fn futile_interpositions_at_the_end_are_left_to_the_full_line() {
    for (sfen, expected) in [
        (ROOK_ON_THE_FILE, "4b3b 2a1a 3h1h"),
        ("5+R3/8p/8k/5N2g/6+R2/9/9/9/9 b G2b2g4s3n4l17p 1", "G*2c 1c2c 4a3b 2c1c 3e3c"),
    ] {
        let (moves, full_moves) = solution(sfen);
        assert_eq!(moves, expected);
        assert!(full_moves.starts_with(&format!("{moves} ")), "{full_moves}");
    }
    let lines = go_mate(&mut Client::ready(), &format!("sfen {ROOK_ON_THE_FILE}"), "60000");
    assert!(lines.last().unwrap().contains('*'), "{lines:?}");
}

#[test]
fn a_solution_is_printed_in_japanese_too() {
    let text = printed(shobute(Path::new("."), "mate --sfen").arg(ROOK_ON_THE_FILE));
    assert_eq!(text, "mate in 3: 4b3b 2a1a 3h1h (▲３二と △１一玉 ▲１八飛)\n");
    let text = printed(shobute(Path::new("."), "mate --shorten 0 --sfen").arg(ROOK_ON_THE_FILE));
    assert!(text.contains(" (length not proved): "), "{text}");
}

#[test]
fn a_list_gives_each_answer_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let list = format!("sfen,name\r\n{ROOK_ON_THE_FILE},\"一番, 改\"\r\n");
    std::fs::write(folder.path().join("a.CSV"), &list).unwrap();
    std::fs::write(folder.path().join("b.sfen"), ROOK_ON_THE_FILE).unwrap();
    std::fs::write(folder.path().join("c.csv"), "date,wins\n2024/1/2,3\n").unwrap();
    let found = answers(&mut shobute(folder.path(), "mate . --json"));
    assert!(
        found.len() == 2 && found[0]["name"] == "一番, 改" && found[1].get("name").is_none(),
        "{found:?}"
    );
    assert_eq!(joined(&found[0]["japanese"]), "▲３二と △１一玉 ▲１八飛");
    assert!(printed(shobute(folder.path(), "mate -").write_stdin(list)).starts_with("一番, 改: mate in 3: "));
    assert_refused(&mut shobute(folder.path(), "mate c.csv"), "there is no SFEN");
}

#[test]
fn a_bad_row_does_not_stop_a_list() {
    let list = format!("a\t9/9/9/9/9 b - 1\nb\t9/9/9/9/9/9/9/9/K8 b G 1\nc\t{ROOK_ON_THE_FILE}\n");
    for cause in ["line 1: malformed SFEN", "line 2: gote has no king"] {
        let output = assert_refused(shobute(Path::new("."), "mate -").write_stdin(list.clone()), cause);
        assert!(output.stdout.starts_with(b"c: mate in 3: "));
    }
}

#[test]
fn a_futile_interposition_in_mid_line_is_left_to_the_full_line() {
    let (moves, full_moves) = solution("8k/8N/9/6PR1/6B2/9/9/9/9 b Prb4g4s3n4l16p 1");
    assert_eq!(moves, "3e4d 1a1b 2d2b+");
    assert!(full_moves.starts_with("3e4d P*3c "), "{full_moves}");
}

#[test]
fn a_real_interposition_stays() {
    // Here the pawn on 1c is futile and the one on 1b is not.
    let (moves, full_moves) = solution("4nN2k/9/4+B2L1/4R4/5l3/9/9/9/9 b SPrb4g3s2n2l17p 1");
    assert!(moves == "5d1d P*1b S*2b" && full_moves.starts_with("5d1d P*1c "), "{moves}, {full_moves}");
    // The captured pawn is not needed, but the mate takes longer than without it.
    assert!(solution("6+n1k/9/7R+N/9/7r1/6B2/9/9/9 b BP4g4s2n4l17p 1").0.starts_with("B*3c P*2b "));
}

#[test]
fn of_two_equal_defences_the_one_that_leaves_no_piece_in_hand_is_printed() {
    assert_eq!(solution("8k/6L2/4+ng1l1/5+R3/4+L4/6+R2/9/9/9 b S 1").0, "4d1d 1a2b S*1a 2b2a 3b3a+");
    assert_eq!(solution("9/7kl/4S+R3/5P3/4gLG2/9/9/9/9 b BSrb2g2s4n2l17p 1").0, "B*3c 2b2a S*2b");
}

const DEFENDER_FIRST: &str = "5S3/7k1/6s+P1/8+P/9/9/9/9/9 w S2r2b4gs4n4l16p 1";

#[test]
fn a_defender_in_check_moves_first() {
    let (moves, _) = solution(DEFENDER_FIRST);
    assert!(moves.starts_with("2b2a ") && moves.split(' ').count() == 4, "{moves}");
    let text = printed(shobute(Path::new("."), "mate --sfen").arg(DEFENDER_FIRST));
    assert!(text.starts_with("mate in 4: 2b2a ") && text.contains("(△２一玉 ▲"), "{text}");
    let flipped = "9/9/9/9/9/+p8/1+pS6/1K7/3s5 b 2R2B4GS4N4L16Ps 1";
    let list = format!("a,{DEFENDER_FIRST}\nb,{flipped}\nc,8k/9/9/9/9/9/9/9/8L w - 1\n");
    let found = answers(shobute(Path::new("."), "mate - --json").write_stdin(list));
    let describe =
        |answer: &Value| format!("{} {} {}", answer["attacker"], answer["result"], answer["moves"][0]);
    assert_eq!(
        found.iter().map(describe).collect::<Vec<_>>(),
        [r#""black" "mate" "2b2a""#, r#""white" "mate" "8h8i""#, r#""black" "nomate" null"#]
    );
}

#[test]
fn a_defender_that_moves_first_may_come_from_a_diagram() {
    let kif = printed(
        shobute(Path::new("."), "convert - --to kif")
            .write_stdin(format!("sfen {DEFENDER_FIRST} moves 2b2a")),
    );
    assert!(printed(shobute(Path::new("."), "mate -").write_stdin(kif)).starts_with("mate in 4: 2b2a "));
}

#[test]
fn a_defender_may_be_mated_already_but_must_be_in_check() {
    for sfen in ["8k/8G/8P/9/9/9/9/9/9 w - 1", "k7R/2G6/9/1N7/9/9/9/9/9 w 2p 1"] {
        assert_eq!(
            printed(shobute(Path::new("."), "mate --sfen").arg(sfen)),
            "mate in 0: it is mate already\n"
        );
    }
    assert_refused(
        shobute(Path::new("."), "mate --sfen").arg("8k/9/8P/9/9/9/9/9/9 w G 1"),
        "sente has no king",
    );
}

#[test]
fn the_command_answers_in_japanese_too() {
    let answer = |sfen| printed(shobute(Path::new("."), "mate --lang ja --sfen").arg(sfen));
    assert_eq!(answer("8k/9/8P/9/9/9/9/9/9 b G 1"), "1手詰：▲１二金\n");
    assert_eq!(answer("8k/9/9/9/9/9/9/9/9 b P 1"), "不詰\n");
}
