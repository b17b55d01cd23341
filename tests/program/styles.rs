//! The styles, and the search's methods.

use std::collections::HashSet;
use std::sync::LazyLock;

use shobute::shogi::Position;

use crate::client::Client;

pub fn human(rating: u32, seed: u32) -> Client {
    let mut client = Client::ready();
    client.set("Style", "Human").set("Rating", &rating.to_string()).set("RandomSeed", &seed.to_string());
    client.set("Pace", "Instant").set("Resign", "Never");
    assert_eq!(client.sync(), [""; 0]);
    client
}

/// A game against itself, of at most `plies` moves.
pub fn self_play(client: &mut Client, plies: usize, limit: &str) -> String {
    let mut game = "startpos moves".to_owned();
    for _ in 0..plies {
        if game.parse::<Position>().unwrap().board().legal_moves().is_empty() {
            break;
        }
        game = format!("{game} {}", client.go(&game, limit).best);
    }
    game
}

/// The record of a game that the side to move resigns.
pub fn csa_record(game: &str, black: &str, white: &str) -> String {
    let mut convert = crate::commands::shobute(std::path::Path::new("."), "convert - --to csa");
    let record = crate::commands::printed(convert.write_stdin(game));
    let body: Vec<&str> = record.lines().filter(|line| line.starts_with(['P', '+', '-'])).collect();
    format!("N+{black}\nN-{white}\n{}\n%TORYO\n/\n", body.join("\n"))
}

/// CSA records of 64 short games, in which 32 players of ratings from 0 to 2480 each play two against themselves.
pub static CLUB: LazyLock<String> = LazyLock::new(|| {
    let (mut client, mut records) = (human(0, 1), String::new());
    for game in 0..64 {
        let (player, rating) = (game / 2, game / 2 * 80);
        client.set("Rating", &rating.to_string()).set("RandomSeed", &(game + 1).to_string()).sync();
        let moves = self_play(&mut client, 50, "nodes 200");
        records += &csa_record(&moves, &format!("p{player}({rating})"), "guest");
    }
    records
});

#[test]
fn a_level_varies_its_openings_and_repeats_with_a_seed() {
    let opening = |seed| self_play(&mut human(1200, seed), 8, "nodes 2000");
    assert_eq!(opening(1), opening(1));
    assert!((1..=5).map(opening).collect::<HashSet<_>>().len() >= 4);
}

#[test]
fn a_level_stops_at_its_node_count_whatever_the_clock() {
    let matsuri = "sfen l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w RGgsn5p 1";
    let nodes = |rating| human(rating, 1).go(matsuri, "byoyomi 100000").number("nodes");
    assert!(nodes(0) < nodes(2600) && nodes(2600) <= 100_000);
}

#[test]
fn a_strong_level_finds_a_mate_in_three() {
    assert_eq!(human(2600, 1).go("sfen 9/1k7/9/1P7/9/9/9/9/8K b 2Gr 1", "nodes 20000").score(), "mate 3");
}

#[test]
fn a_rating_without_its_style_warns() {
    assert!(Client::ready().set("Rating", "500").sync()[0].contains("Style"));
}

#[test]
fn an_entertainer_declines_a_mate_and_a_free_bishop() {
    let mut client = Client::ready();
    client.set("Style", "Entertain");
    assert!(client.go("sfen 9/1k7/9/1P7/9/9/9/9/8K b 2Gr 1", "nodes 9000").score().starts_with("cp"));
    let blunder = "startpos moves 7g7f 3c3d 6i7h 4a3b 8h5e";
    assert_eq!(Client::ready().go(blunder, "nodes 9000").best, "2b5e");
    assert_ne!(client.go(blunder, "nodes 30000").best, "2b5e");
}

#[test]
fn every_method_searches_a_tree_of_its_own_and_finds_a_mate() {
    let cuts = ["Off", "Fixed", "Progress", "Class", "Svr", "Stability", "Captures"].map(|cut| (cut, "Lmr"));
    let reductions = ["Realization", "RealizationHistory"].map(|reduction| ("Off", reduction));
    let (mut client, mut counts) = (Client::ready(), HashSet::new());
    for (cut, reduction) in cuts.into_iter().chain(reductions) {
        assert_eq!(client.set("ProbCut", cut).set("Reduction", reduction).sync(), [""; 0]);
        let middle = "sfen ln1g3nl/1r1s1kg2/p1pppp1p1/6p1p/1p7/2P4R1/PPSPPPP1P/2G2S3/LN1K1G1NL b BPbs 31";
        // Realization probability and its history hardly act with fewer plies.
        assert!(counts.insert(client.go(middle, "depth 11").number("nodes")), "{cut} {reduction}");
        assert_eq!(client.go("sfen 9/1k7/9/1P7/9/9/9/9/8K b 2Gr 1", "depth 7").score(), "mate 3");
    }
}

#[test]
fn realization_probability_acts_only_with_many_plies_left() {
    let nodes = |reduction, limit| {
        let mut client = Client::ready();
        assert_eq!(client.set("Reduction", reduction).sync(), [""; 0]);
        client.go(crate::usi::MIDDLE_GAME, limit).number("nodes")
    };
    assert_eq!(nodes("Realization", "depth 5"), nodes("Lmr", "depth 5"));
    assert_ne!(nodes("Realization", "depth 9"), nodes("Lmr", "depth 9"));
}

#[test]
fn a_rank_plays_as_the_human_style_at_its_rating_whatever_is_set_after_it() {
    let play = |options: &[(&str, &str)]| {
        let mut client = Client::ready();
        for (name, value) in [("RandomSeed", "5")].iter().chain(options) {
            client.set(name, value);
        }
        assert_eq!(client.sync(), [""; 0]);
        let answer = client.go(crate::usi::MIDDLE_GAME, "nodes 30000");
        (answer.number("nodes"), answer.score(), answer.best)
    };
    let ranks = [("15kyu", "0"), ("14kyu", "200"), ("1kyu", "1500"), ("1dan", "1600"), ("6dan", "2600")];
    let answers = ranks.map(|(rank, rating)| {
        let answer = play(&[("Rank", rank), ("Style", "Strongest"), ("Rating", "1000")]);
        assert_eq!(answer, play(&[("Style", "Human"), ("Rating", rating)]), "{rank}");
        answer
    });
    assert!(answers[0] != answers[2] && answers[2] != answers[4]);
    assert_eq!(play(&[("Rank", "1dan"), ("Rank", "Strongest")]), play(&[]));
}
