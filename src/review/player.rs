//! One player's games taken together: where the points go, and how strong the player is.

use std::collections::BTreeMap;

use serde::Serialize;

use super::findings::{Ply, Review};
use super::rating::RatingModel;
use crate::language::Text;
use crate::record::plain_name;
use crate::shogi::Color;
use crate::stats::Means;

/// The progress at which the middle game starts, and the ending.
const STAGES: [u8; 2] = [26, 66];
/// A side is ahead from this score.
const AHEAD: i32 = 300;
const LESSONS: usize = 8;

/// The ways to divide a player's moves, each with its title.
const DIVISIONS: [(&str, &str); 3] =
    [("段階別", "By stage"), ("形勢別", "By standing"), ("戦型別", "By opening")];

/// Some moves, summed.
#[derive(Clone, Copy, Default)]
struct Spending {
    moves: usize,
    errors: usize,
    loss: f64,
    expected_loss: f64,
}

/// An error that most players of that level avoid.
#[derive(Clone, Copy, Serialize)]
pub struct AvoidableError {
    /// Which of the reviewed games it is in, from 0.
    pub game: usize,
    pub ply: usize,
    #[serde(skip)]
    worth: f64,
}

/// All that is kept of one player's games. It does not grow with their number.
#[derive(Default)]
struct PlayerTotals {
    name: String,
    games: usize,
    wins: usize,
    indicators: Means,
    /// For each division, by a part's place in it and its name.
    parts: [BTreeMap<(usize, Text), Spending>; DIVISIONS.len()],
    lessons: Vec<AvoidableError>,
}

/// A move's part in each division.
fn parts_of(review: &Review, ply: &Ply) -> [(usize, Text); DIVISIONS.len()] {
    let among = |nth: usize, names: [(&str, &str); 3]| (nth, Text::new(names[nth].0, names[nth].1));
    let stage = STAGES.iter().filter(|&&start| ply.progress.get() >= start).count();
    let standing = usize::from(ply.hoped().points() < AHEAD) + usize::from(ply.hoped().points() <= -AHEAD);
    let opening = match (&review.opening, &review.handicap) {
        (Some(opening), _) if opening.side == Some(!ply.side) => {
            Text::new(format!("対{}", opening.name.ja), format!("Against: {}", opening.name.en))
        }
        (Some(opening), _) => opening.name.clone(),
        (None, Some(_)) => Text::new("駒落ち", "Handicap games"),
        (None, None) => Text::new("その他", "Others"),
    };
    [
        among(stage, [("序盤", "Opening"), ("中盤", "Middle game"), ("終盤", "Ending")]),
        among(standing, [("優勢", "Ahead"), ("互角", "Level"), ("劣勢", "Behind")]),
        (0, opening),
    ]
}

impl PlayerTotals {
    fn add(&mut self, game: usize, review: &Review, side: Color) {
        (self.games, self.wins) = (self.games + 1, self.wins + usize::from(review.winner == Some(side)));
        self.indicators = Means::pooled([&self.indicators, &review.players[side].indicators]);
        for ply in review.plies_of(side) {
            for (parts, part) in self.parts.iter_mut().zip(parts_of(review, ply)) {
                let sum = parts.entry(part).or_default();
                (sum.moves, sum.errors) = (sum.moves + 1, sum.errors + usize::from(ply.grade.is_error()));
                (sum.loss, sum.expected_loss) =
                    (sum.loss + ply.win_rate_loss, sum.expected_loss + ply.expected_loss);
            }
            let lesson = AvoidableError { game, ply: ply.number, worth: ply.win_rate_loss * ply.find_rate };
            self.lessons.extend((ply.grade.is_error() && ply.find_rate >= 0.5).then_some(lesson));
        }
        self.lessons.sort_by(|a, b| b.worth.total_cmp(&a.worth));
        self.lessons.truncate(LESSONS);
    }

    fn breakdown(&self, division: usize) -> Breakdown {
        let mut parts: Vec<_> = self.parts[division].iter().collect();
        parts.sort_by_key(|((place, _), sum)| (*place, std::cmp::Reverse(sum.moves)));
        let all: f64 = parts.iter().map(|(_, sum)| sum.loss).sum();
        let part = |((_, name), sum): (&(usize, Text), &Spending)| {
            let share = if all > 0.0 { sum.loss / all } else { 0.0 };
            let [own, peers] =
                [sum.loss, sum.expected_loss].map(|loss| format!("{:.1}", 100.0 * loss / sum.moves as f64));
            let cells =
                [format!("{:.0}%", 100.0 * share), own, peers, sum.errors.to_string(), sum.moves.to_string()];
            BreakdownPart { name: name.clone(), share, cells }
        };
        let (ja, en) = DIVISIONS[division];
        Breakdown { title: Text::new(ja, en), parts: parts.into_iter().map(part).collect() }
    }
}

#[derive(Serialize)]
pub struct BreakdownPart {
    pub name: Text,
    /// Of all the win rate that the player lost.
    pub share: f64,
    /// One for each of the report's headings.
    pub cells: [String; 5],
}

#[derive(Serialize)]
pub struct Breakdown {
    pub title: Text,
    pub parts: Vec<BreakdownPart>,
}

#[derive(Serialize)]
pub struct PlayerReport {
    /// As [`plain_name`] gives it.
    pub player: String,
    pub title: Text,
    pub rank: Text,
    pub headings: [Text; 5],
    pub breakdowns: Vec<Breakdown>,
    pub lessons: Vec<AvoidableError>,
}

/// Totals for everyone who is named in the games, since it is known only at the end who played most of them.
#[derive(Default)]
pub struct Players {
    games: usize,
    by_name: BTreeMap<String, PlayerTotals>,
}

impl Players {
    pub fn add(&mut self, review: &Review) {
        // A game between two of one name is no one's in particular.
        let [black, white] = Color::ALL.map(|side| review.name(side).map(plain_name));
        let sides = Color::ALL.into_iter().filter(|_| black != white);
        for (side, name) in sides.filter_map(|side| Some((side, review.name(side)?))) {
            let new = || PlayerTotals { name: name.to_owned(), ..PlayerTotals::default() };
            self.by_name.entry(plain_name(name)).or_insert_with(new).add(self.games, review, side);
        }
        self.games += 1;
    }

    /// The one player who is in more games than any other, if that is most of them.
    pub fn regular(&self) -> Option<&str> {
        let most = self.by_name.values().map(|totals| totals.games).max()?;
        let mut regulars = self.by_name.iter().filter(|(_, totals)| totals.games == most);
        let (name, _) = regulars.next()?;
        (most > 1 && 2 * most > self.games && regulars.next().is_none()).then_some(name)
    }

    pub fn report(&self, name: &str, model: &RatingModel) -> Option<PlayerReport> {
        let player = plain_name(name);
        let totals @ PlayerTotals { name, games, wins, .. } = self.by_name.get(&player)?;
        let headings = [
            ("損失の割合", "Share of loss"),
            ("一手の損失", "Loss a move"),
            ("同じ棋力", "Peers"),
            ("悪手", "Errors"),
            ("手数", "Moves"),
        ];
        Some(PlayerReport {
            player,
            title: Text::new(format!("{name}：{games}局{wins}勝"), format!("{name}: won {wins} of {games}")),
            rank: model.estimate(std::slice::from_ref(&totals.indicators)).in_words(),
            headings: headings.map(|(ja, en)| Text::new(ja, en)),
            breakdowns: (0..DIVISIONS.len()).map(|division| totals.breakdown(division)).collect(),
            lessons: totals.lessons.clone(),
        })
    }
}
