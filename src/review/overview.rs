//! What a review says of a whole game, as a list of facts.

use serde::Serialize;

use super::findings::Review;
use super::grade::Grade;
use crate::language::Text;
use crate::record::Ending;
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

/// How a game was won, or how it ended with no winner.
fn manner(ending: Ending) -> (&'static str, &'static str) {
    match ending {
        Ending::Resignation => ("投了", "by resignation"),
        Ending::Mate => ("詰み", "by mate"),
        Ending::TimeUp => ("時間切れ", "on time"),
        Ending::FoulLoss | Ending::FoulWin => ("反則", "by a foul"),
        Ending::Declaration => ("入玉宣言", "by declaration (入玉)"),
        Ending::DefaultWin | Ending::DefaultLoss => ("不戦・切断", "by default"),
        Ending::Repetition => ("千日手", "Drawn by repetition (千日手)"),
        Ending::Impasse => ("持将棋", "Drawn by impasse (持将棋)"),
        Ending::Draw => ("引き分け", "Drawn"),
        Ending::MoveLimit => ("最大手数に達して引き分け", "Drawn at the move limit"),
        Ending::NoMate => ("不詰", "Ended with no mate"),
        Ending::Interruption => ("中断", "Broken off"),
        Ending::SealedMove => ("封じ手", "Adjourned"),
    }
}

pub fn result(review: &Review) -> Text {
    let count = review.move_number(review.plies.len());
    let moves = format!("{count} move{}", if count == 1 { "" } else { "s" });
    match (review.ending.map(manner), review.winner.map(|winner| review.side_name(winner))) {
        (Some((ja, en)), Some(side)) => Text::new(
            format!("{count}手で{}の勝ち（{ja}）", side.ja),
            format!("{} won {en} after {moves}", side.en),
        ),
        (Some((ja, en)), None) => Text::new(format!("{count}手で{ja}"), format!("{en} after {moves}")),
        (None, _) => Text::new(format!("{count}手"), moves),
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
    let masterpiece = review.masterpiece.map(Text::percentage).map(|Text { ja, en }| {
        Text::new(
            format!("{ja}%（名局ベスト10に選ばれる見込み）"),
            format!("{en}% (its chance of being voted among a year's ten best)"),
        )
    });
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
    let rank = Fact::new(RANK, review.players[side].standing.rank.range.clone());
    castle.into_iter().chain([rank, Fact::new(MOVES, counts)]).collect()
}
