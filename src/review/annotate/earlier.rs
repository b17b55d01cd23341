//! Taking an earlier review out of a record, and nothing that a person or another program wrote.
//!
//! Another program's analysis line can have just the form of ours. So lines are removed only if the head of the game
//! tells of a review, and then one under each move, which is known by its count of nodes.

use std::collections::BTreeSet;

use super::lines::{NAME, engine_number};
use crate::eval::Score;
use crate::record::Game;
use crate::record::game::Cursor;
use crate::review::confirmation::DEEPER;
use crate::review::overview::Fact;
use crate::review::phrases::{Phrase, has_form};

const ANALYSES: [&str; 2] = [
    "*解析 #  候補1 時間 00:00.0 深さ #/# ノード数 # 評価値 # 読み筋 @",
    "*解析 #  候補1 時間 00:00.0 深さ #/# ノード数 # 評価値 # 読み筋",
];
// What earlier releases wrote, under the moves and at the head of the game.
const OLD_REMARKS: [&str; 6] = [
    "詰み逃し：@",
    "勝率 #%。代えて @",
    "勝負手：狙いは @",
    "プロならここで投了",
    "もう挽回の余地がなく、プロなら投了する局面です。",
    "The game is beyond saving, and a master would resign here.",
];
const OLD_SUMMARIES: [&str; 3] = [
    "Shobute：相関係数 #、名局度 #%",
    "▲推定レーティング #（?、90%区間 #～#）",
    "△推定レーティング #（?、90%区間 #～#）",
];

fn fits(comment: &str, forms: &[&str]) -> bool {
    forms.iter().any(|form| has_form(comment, form))
}

fn is_fact(comment: &str) -> bool {
    let has_label =
        |[ja, en]: &[&str; 2]| comment.contains(&format!("{ja}：")) || comment.contains(&format!("{en}: "));
    Phrase::FACT.fits(comment) && Fact::LABELS.iter().any(has_label)
}

fn names_us(comment: &str) -> bool {
    has_form(comment, &format!("*Engines # {NAME} #"))
}

/// An analysis line that has the form of ours.
struct AnalysisLine<'a> {
    /// Its place among its move's comments.
    index: usize,
    text: &'a str,
    nodes: u64,
    /// Whether its search would have stopped before it had used its nodes.
    is_settled: bool,
}

/// For each move, the lines of engine `number` that have the form of ours.
fn candidates(game: &Game, number: usize) -> Vec<Vec<AnalysisLine<'_>>> {
    let mut at = Cursor::new(&game.start);
    let mut by_move = Vec::new();
    for (entry, mv) in game.main_line.iter().zip(game.moves()) {
        at.play(mv);
        let is_forced = at.board.legal_moves().len() <= 1;
        let lines = entry.comments.iter().enumerate().filter_map(|(index, text)| {
            (engine_number(text) == Some(number) && fits(text, &ANALYSES)).then_some(())?;
            let figure =
                |label| text.split(label).nth(1)?.split(' ').next()?.trim_start_matches('-').parse().ok();
            let is_mate = figure("評価値 ") == Some(Score::mate_in(1).graphed() as u64);
            let is_settled = is_forced || is_mate || text.ends_with("読み筋");
            Some(AnalysisLine { index, text, nodes: figure("ノード数 ")?, is_settled })
        });
        by_move.push(lines.collect());
    }
    by_move
}

/// The nodes that a review gave each position. Its lines agree on them, and other programs' seldom do. Of counts that
/// are equally common, the rounder is likelier to have been asked for.
fn effort(by_move: &[Vec<AnalysisLine>]) -> u64 {
    let searched = by_move.iter().flatten().filter(|line| !line.is_settled);
    let lines: Vec<_> =
        searched.map(|line| (line.nodes, line.text)).collect::<BTreeSet<_>>().into_iter().collect();
    let count =
        |nodes| lines.partition_point(|line| line.0 <= nodes) - lines.partition_point(|line| line.0 < nodes);
    let support = |&nodes: &u64| {
        let digits = nodes.to_string();
        let zeroes = digits.len() - digits.trim_end_matches('0').len();
        (count(nodes) + count(nodes.saturating_mul(DEEPER).max(1)), zeroes)
    };
    lines.iter().map(|line| line.0).max_by_key(support).unwrap_or(0)
}

/// For each move, the place of one review's line among its comments.
fn places(game: &Game, number: usize) -> Vec<Option<usize>> {
    let by_move = candidates(game, number);
    let nodes = effort(&by_move);
    let has_effort = |line: &&AnalysisLine| [nodes, nodes.saturating_mul(DEEPER)].contains(&line.nodes);
    let place = |lines: &Vec<AnalysisLine>| {
        Some(lines.iter().rfind(has_effort).or_else(|| lines.iter().rfind(|line| line.is_settled))?.index)
    };
    by_move.iter().map(place).collect()
}

pub fn remove(game: &mut Game) {
    let named = game.comments.iter().find(|comment| names_us(comment)).and_then(|line| engine_number(line));
    // The first release added a review to any that the file had.
    let old =
        OLD_SUMMARIES.map(|form| game.comments.iter().filter(|comment| has_form(comment, form)).count());
    let has_facts = named.is_some() || game.comments.iter().any(|comment| is_fact(comment));
    let reviews = old.into_iter().fold(0, usize::max) + usize::from(has_facts);
    game.comments.retain(|comment| !names_us(comment) && !is_fact(comment) && !fits(comment, &OLD_SUMMARIES));

    let number = named.unwrap_or(0);
    for _ in 0..reviews {
        let places = places(game, number);
        // A GUI that analyses the game afresh leaves the head of a review, and none of its lines.
        let is_analysed =
            |comments: &[String]| comments.iter().any(|text| engine_number(text) == Some(number));
        let analysed = game.main_line.iter().filter(|entry| is_analysed(&entry.comments)).count();
        if named.is_none() && 2 * places.iter().flatten().count() <= analysed {
            break;
        }
        for (entry, place) in game.main_line.iter_mut().zip(places) {
            // A review adds to the comments, so what stands above its line is not its own.
            let Some(place) = place else { continue };
            let later = entry.comments.split_off(place).into_iter().skip(1);
            entry.comments.extend(later.filter(|text| !Phrase::any_fits(text) && !fits(text, &OLD_REMARKS)));
        }
    }
}
