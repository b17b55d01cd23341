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
    assert!(lines[0].contains("gote has no king") && lines[1] == "checkmate nomate", "{lines:?}");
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
