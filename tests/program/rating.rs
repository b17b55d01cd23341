//! `shobute rating` and `shobute train rating`.

use std::fs;

use serde_json::Value;

use crate::commands::{assert_refused, shobute};
use crate::styles::CLUB;
use crate::train::{club_folder, figures};

fn number(figures: &Value, key: &str) -> i64 {
    figures[key].as_i64().unwrap()
}

#[test]
fn a_strong_player_is_rated_above_a_weak_one_whatever_the_record_says() {
    let folder = club_folder();
    let [weak, strong] =
        ["p1", "P30"].map(|player| figures(folder.path(), &format!("rating club.csa --player {player}")));
    assert!(number(&weak, "rating") < number(&strong, "rating"), "{weak} {strong}");
    assert!(number(&weak, "low") < number(&weak, "high") && weak["rank"].is_string());
    assert!(weak["games"] == 2 && (1..=50).contains(&number(&weak, "positions")) && weak["enough"] == false);

    fs::write(folder.path().join("club.csa"), CLUB.replace("p1(80)", "p1 八段(3000)")).unwrap();
    assert_eq!(figures(folder.path(), "rating club.csa --player p1"), weak);
}

#[test]
fn the_papers_method_names_its_scale_and_always_gives_an_interval() {
    let folder = club_folder();
    let by_loss = |filters| {
        figures(folder.path(), &format!("rating club.csa --player p9 --method loss --nodes 500 {filters}"))
    };
    let (none, all) = (by_loss("--skip-plies 99"), by_loss("--skip-plies 0 --max-score 32000 --keep-mates"));
    assert!(none["positions"] == 0 && all["positions"].as_u64() > Some(30), "{none} {all}");
    assert!(number(&none, "low") < number(&none, "high") && none["scale"] == "Shogi Club 24");
}

#[test]
fn an_unknown_player_gets_the_names() {
    assert_refused(
        &mut shobute(club_folder().path(), "rating club.csa --player nobody"),
        "the players are guest, p0(0)",
    );
}

#[test]
fn a_club_can_fit_its_own_scale() {
    let folder = club_folder();
    let found = figures(folder.path(), "train rating club.csa --nodes 200 --scale Ours -o club.toml");
    assert!(found["held_out"][0]["correlation"][0].as_f64().unwrap() > 0.3, "{found}");
    assert_eq!(
        figures(folder.path(), "rating club.csa --player p3 --rating-model club.toml")["scale"],
        "Ours"
    );
}
