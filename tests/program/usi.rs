//! The conversations that real clients have with an engine.

use std::path::Path;

use crate::client::{Client, PROGRAM, field};

pub const MATED: &str = "sfen k8/1G7/1S7/9/9/9/9/9/8K w - 2";
pub const MATE_IN_ONE: &str = "sfen 1k7/9/1P7/9/9/9/9/9/8K b Gr 1";
pub const MATE_IN_THREE: &str = "sfen 9/1k7/9/1P7/9/9/9/9/8K b 2Gr 1";
pub const MAY_DECLARE: &str = "sfen 5+R+BGK/6SGG/5+P+P+P+P/9/9/9/9/9/k8 b 10P 1";
pub const MIDDLE_GAME: &str = "startpos moves 7g7f 3c3d 2g2f 8c8d 2f2e 8d8e 6i7h 4a3b 2e2d 2c2d 2h2d 8e8f";

#[test]
fn the_handshake_names_the_engine_and_its_options() {
    let mut client = Client::launch(Path::new(PROGRAM), Path::new("."));
    let lines = client.send("usi").until("usiok");
    assert!(lines[0].starts_with("id name Shobute ") && lines[1].starts_with("id author "));
    for option in [
        "USI_Hash type spin default 256 ",
        "USI_Ponder type check default false",
        "MultiPV type spin default 1 ",
        "Threads type spin ",
        "NetworkDelay type spin default 120 ",
        "NetworkDelay2 type spin default 0 ",
        "Manners type check default true",
        "Rank type combo default Strongest var Strongest var 15kyu ",
        "EvalDir type string default <empty>",
        "MaxMovesToDraw type spin default 0 ",
        "EnteringKingRule type combo default CSARule27 var ",
        "DrawValueBlack type spin default -2 ",
        "DrawValueWhite type spin default -2 ",
        "NodesLimit type spin default 0 ",
        "DepthLimit type spin default 0 ",
        "GenerateAllLegalMoves type check default false",
        "USI_AnalyseMode type check default false",
        "EvalFile type filename default <empty>",
        "FV_SCALE type spin default 16 min 1 max 128",
        "USI_OwnBook type check default true",
        "BookFile type filename default <empty>",
        "ShowDifficulty type check default true",
    ] {
        assert!(lines.iter().any(|line| line.starts_with(&format!("option name {option}"))), "{option}");
    }
    let first: Vec<&str> = lines[2..10].iter().map(|line| field(line, "name")).collect();
    assert_eq!(first, ["Rank", "Style", "Rating", "Opening", "Language", "Pace", "Resign", "Gambit"]);
    for line in lines.iter().filter(|line| line.starts_with("option")) {
        client.set(field(line, "name"), field(line, "default"));
    }
    assert_eq!(client.sync(), [""; 0]);
}

#[test]
fn two_games_are_played_with_and_without_gameover() {
    let mut client = Client::ready();
    client.set("Threads", "2");
    for ending in ["gameover win", ""] {
        client.sync();
        client.send("usinewgame");
        let mut position = "startpos moves".to_owned();
        for _ in 0..6 {
            let answer = client.go(&position, "btime 0 wtime 0 byoyomi 40");
            answer.assert_legal_in(&position);
            position = format!("{position} {}", answer.best);
        }
        client.send(ending);
    }
    assert_eq!(client.send("quit").finish(), [""; 0]);
}

#[test]
fn every_form_of_clock_gets_a_legal_move() {
    let mut client = Client::ready();
    for clock in [
        "btime 900 wtime 900 binc 100 winc 100",
        "winc 100 binc 100 wtime 0 btime 0",
        "btime -400 wtime 0 binc 500 winc 500",
        "btime 500 wtime 500 byoyomi 0",
        "byoyomi 50",
        "btime 0 wtime 0 byoyomi 0",
        "btime -99999999999999999999 wtime 5",
        "movetime 20",
    ] {
        client.go(MIDDLE_GAME, clock).assert_legal_in(MIDDLE_GAME);
    }
}

#[test]
fn whatever_ends_a_search_it_gets_one_bestmove() {
    let mut client = Client::ready();
    for go in ["go infinite", "go ponder btime 0 wtime 0 byoyomi 10", "go btime 0 wtime 0 byoyomi 9000000"] {
        for ending in ["stop", "gameover", "gameover lose", "stop\ngameover draw"] {
            client.send("position startpos").send(go).send(ending).answer().assert_legal_in("startpos");
            assert_eq!(client.sync(), [""; 0]);
        }
    }
}

#[test]
fn stop_and_ponderhit_are_ignored_while_idle() {
    let mut client = Client::ready();
    assert_eq!(client.send("stop").send("ponderhit").send("gameover").sync(), [""; 0]);
    assert_eq!(client.go("startpos", "depth 4").number("depth"), 4);
}

#[test]
fn ponder_and_infinite_never_answer_by_themselves() {
    let mut client = Client::ready();
    for (position, best) in [(MATED, "resign"), (MAY_DECLARE, "win"), (MATE_IN_ONE, "G*8b")] {
        for (go, release) in
            [("go infinite depth 5", "stop"), ("go ponder depth 5", "ponderhit"), ("go ponder", "stop")]
        {
            client.send(&format!("position {position}")).send(go).assert_holding();
            assert_eq!(client.send(release).answer().best, best);
        }
    }
}

#[test]
fn an_early_ponder_takes_its_clock_from_ponderhit() {
    let mut client = Client::ready();
    client.set("USI_Ponder", "true").send("position startpos").send("go ponder").assert_holding();
    let answer = client.send("ponderhit btime 0 wtime 0 byoyomi 200").answer();
    let reply = field(answer.lines.last().unwrap(), "ponder");
    assert!(answer.score_line().contains(&format!(" pv {} {reply}", answer.best)), "{answer:?}");
}

#[test]
fn a_second_go_does_not_lose_the_first_ones_answer() {
    let mut client = Client::ready();
    client
        .send("position startpos")
        .send("go infinite")
        .send(&format!("position {MATED}"))
        .send("go depth 1");
    client.answer().assert_legal_in("startpos");
    assert_eq!(client.answer().best, "resign");
}

#[test]
fn quit_and_the_end_of_input_end_a_search_with_its_answer() {
    for last in ["quit", ""] {
        let rest = Client::ready().send("position startpos").send("go infinite").send(last).finish();
        assert_eq!(rest.iter().filter(|line| line.starts_with("bestmove")).count(), 1);
    }
}

#[test]
fn the_last_position_counts_in_any_spelling() {
    let mut client = Client::ready();
    client.send("position startpos moves 7g7f");
    for position in ["sfen 9/1k7/9/1P7/9/9/9/9/8K b r2G 0", "sfen  9/1k7/9/1P7/9/9/9/9/9 b GG 4000 moves"] {
        assert_eq!(client.go(position, "depth 5").score(), "mate 3");
    }
}

#[test]
fn input_may_have_a_byte_order_mark_and_carriage_returns() {
    let mut client = Client::launch(Path::new(PROGRAM), Path::new("."));
    client.send_bytes(b"\xef\xbb\xbfusi\r\n").until("usiok");
    client.send_bytes(b"\r\nsetoption name hash value 2\r\nsetoption name usi_multipv value 1\r\n");
    assert_eq!(client.sync(), [""; 0]);
}

#[test]
fn score_lines_have_their_fields_in_order() {
    let mut lines = Client::ready().go(MIDDLE_GAME, "depth 6").lines;
    lines.retain(|line| line.contains(" score "));
    assert_eq!(lines.last().map(|line| field(line, "depth")), Some("6"));
    for line in lines {
        let keys = ["depth", "seldepth", "score", "nodes", "nps", "hashfull", "time", "pv"];
        assert_eq!(line.split(' ').filter(|word| keys.contains(word)).collect::<Vec<_>>(), keys);
    }
}

#[test]
fn multipv_changes_between_searches_and_ends_on_the_best_move() {
    let mut client = Client::ready();
    for wanted in [3, 1, 600] {
        let answer = client.set("MultiPV", &wanted.to_string()).go("startpos", "depth 3");
        let last = answer.lines.iter().filter(|line| line.starts_with("info depth 3"));
        let mut moves: Vec<&str> = last.map(|line| field(line, "pv")).collect();
        moves.sort_unstable();
        moves.dedup();
        assert_eq!(moves.len(), wanted.min(30));
    }
}

#[test]
fn an_interrupted_multipv_search_ends_on_one_ordered_list() {
    let mut client = Client::ready();
    client.set("MultiPV", "4");
    for nodes in (3000..12_000).step_by(450) {
        let answer = client.send("usinewgame").go(MIDDLE_GAME, &format!("nodes {nodes}"));
        // A GUI reads back from the newest line until a rank repeats.
        let list: Vec<&String> = answer.lines.iter().rev().skip(1).take(4).collect();
        assert!(list.iter().map(|line| field(line, "multipv")).eq(["1", "2", "3", "4"]), "{list:?}");
        assert!(list.iter().map(|line| -field(line, "cp").parse::<i32>().unwrap()).is_sorted(), "{list:?}");
    }
}

#[test]
fn a_mate_is_counted_in_plies_for_either_side() {
    let mut client = Client::ready();
    assert_eq!(client.go(MATE_IN_THREE, "depth 6").score(), "mate 3");
    assert_eq!(client.go(&format!("{MATE_IN_THREE} moves G*8c"), "depth 6").score(), "mate -2");
}

#[test]
fn quiescence_remembers_a_mate_in_one() {
    let (mut client, position) = (Client::ready(), "sfen 4k4/9/4P4/9/9/9/9/p8/4K4 w G2r2b3g4s4n4l16p 1");
    for _ in 0..2 {
        assert_eq!(client.go(position, "depth 1 searchmoves 9h9i+").score(), "mate -2");
    }
}

#[test]
fn quiescence_takes_a_free_piece_though_a_losing_capture_comes_first() {
    let answer = Client::ready().go("sfen k8/p6g1/7g1/9/1s7/9/9/7R1/5B2K w - 1", "depth 1 searchmoves 9b9c");
    assert!(answer.score_line().contains(" pv 9b9c 4i8e"), "{answer:?}");
}

#[test]
fn a_search_that_races_to_its_last_depth_does_not_flood() {
    let answer = Client::ready().go("sfen k8/9/1S7/9/9/9/9/9/8K b G 1", "depth 120 searchmoves G*8b");
    assert!(answer.number("depth") == 120 && answer.lines.len() < 70, "{answer:?}");
}

#[test]
fn limits_come_from_go_and_from_options() {
    let mut client = Client::ready();
    assert_eq!(client.go(MIDDLE_GAME, "nodes 3000").number("nodes"), 3000);
    assert_eq!(client.go(MIDDLE_GAME, "nodes 1").number("nodes"), 1);
    assert_eq!(client.go(MIDDLE_GAME, "searchmoves 1g1f depth 3").best, "1g1f");
    assert_eq!(client.set("NodesLimit", "500").go(MIDDLE_GAME, "byoyomi 9000000").number("nodes"), 500);
    client.set("NodesLimit", "0").set("DepthLimit", "2");
    assert_eq!(client.go(MIDDLE_GAME, "depth 9").number("depth"), 2);
}

#[test]
fn one_thread_repeats_exactly_in_a_new_game_and_a_new_process() {
    let search = |client: &mut Client| {
        let answer = client.send("usinewgame").go(MIDDLE_GAME, "depth 8");
        (answer.number("nodes"), answer.score(), answer.score_line().split_once(" pv ").unwrap().1.to_owned())
    };
    let mut client = Client::ready();
    let first = search(&mut client);
    assert_eq!(search(&mut client), first);
    assert_eq!(search(&mut Client::ready()), first);
}

#[test]
fn go_perft_counts_under_each_move_and_gives_no_bestmove() {
    let mut client = Client::ready();
    let lines = client.send("position startpos").send("go perft 3").until("Nodes searched");
    assert_eq!((lines.len(), lines[30].as_str()), (31, "Nodes searched: 25470"));
    assert!(lines.contains(&"7g7f: 1110".to_owned()));
    assert_eq!(client.sync(), [""; 0]);
}

#[test]
fn d_and_eval_describe_the_position() {
    let mut client = Client::ready();
    let lines = client.send(&format!("position {MATED}")).send("d").until("sfen");
    assert_eq!(lines[10..], ["gote to move, in check", MATED]);
    let lines =
        client.send("position startpos moves 7g7f 3c3d 8h2b+ 1c1d").send("eval").until("info string eval");
    assert!(field(&lines[0], "eval").parse::<i32>().unwrap() > 800, "{lines:?}");
}
