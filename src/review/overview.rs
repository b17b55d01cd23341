//! What a review says of a whole game, as a list of facts.

use serde::Serialize;

use super::findings::Review;
use super::grade::Grade;
use crate::language::Text;
use crate::shogi::Color;

#[derive(Clone, Debug, Serialize)]
pub struct Fact {
    pub label: Text,
    pub value: Text,
}

/// In Japanese and in English.
type FactLabel = [&'static str; 2];

const HANDICAP: FactLabel = ["手合割", "Handicap"];
const OPENING: FactLabel = ["戦型", "Opening"];
const MASTERPIECE: FactLabel = ["名局度", "Masterpiece"];
const CASTLE: FactLabel = ["囲い", "Castle"];
const RANK: FactLabel = ["棋力", "Rank"];
const MOVES: FactLabel = ["指し手", "Moves"];

impl Fact {
    pub const LABELS: [FactLabel; 6] = [HANDICAP, OPENING, MASTERPIECE, CASTLE, RANK, MOVES];

    fn new([ja, en]: FactLabel, value: Text) -> Self {
        Self { label: Text::new(ja, en), value }
    }
}

/// The players' names, or for want of them their sides'.
pub fn title(review: &Review) -> Text {
    let name = |side| review.name(side).map_or_else(|| review.side_name(side), |name| Text::new(name, name));
    let [black, white] = Color::ALL.map(name);
    Text::from_fn(|language| format!("▲{} △{}", black.get(language), white.get(language)))
}

pub fn result(review: &Review) -> Text {
    let moves = review.plies.len();
    match review.winner.map(|winner| review.side_name(winner)) {
        Some(Text { ja, en }) => {
            Text::new(format!("{moves}手で{ja}の勝ち"), format!("{en} won in {moves} moves"))
        }
        None => Text::new(format!("{moves}手"), format!("{moves} moves")),
    }
}

pub fn game_facts(review: &Review) -> Vec<Fact> {
    let opening =
        review.opening.as_ref().map(|opening| match opening.side.map(|side| review.side_name(side)) {
            Some(Text { ja, en }) => {
                Text::new(format!("{}（{ja}）", opening.name.ja), format!("{} ({en})", opening.name.en))
            }
            None => opening.name.clone(),
        });
    let masterpiece = review.masterpiece.map(|chance| Text::number(format!("{:.0}%", 100.0 * chance)));
    [
        review.handicap.clone().map(|name| Fact::new(HANDICAP, name)),
        opening.map(|name| Fact::new(OPENING, name)),
        masterpiece.map(|chance| Fact::new(MASTERPIECE, chance)),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub fn side_facts(review: &Review, side: Color) -> Vec<Fact> {
    let count = |grade: Grade| {
        let (Text { ja, en }, count) =
            (grade.name(), review.plies_of(side).filter(|ply| ply.grade == grade).count());
        Text::new(format!("{ja}{count}"), format!("{en} {count}"))
    };
    let counts = Text::joined(&[Grade::Blunder, Grade::Mistake, Grade::Inaccuracy].map(count), "、", ", ");
    let castle = review.castle(side).map(|name| Fact::new(CASTLE, name.clone()));
    let rank = Fact::new(RANK, review.rating(side).range.clone());
    castle.into_iter().chain([rank, Fact::new(MOVES, counts)]).collect()
}
