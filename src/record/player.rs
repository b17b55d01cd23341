//! Who played a game. Sites add a rank or a rating to a name.

use super::Game;
use crate::shogi::Color;

/// What may follow a name besides a rank in kyu or dan.
const TITLES: [&str; 10] = ["名人", "竜王", "王位", "王座", "棋王", "王将", "棋聖", "叡王", "女流", "アマ"];

/// The name without its bracketed ending, and what the brackets held.
fn split_brackets(name: &str) -> Option<(&str, &str)> {
    let (rest, inside) = name.strip_suffix([')', '）', ']'])?.rsplit_once(['(', '（', '['])?;
    Some((rest, inside))
}

fn without_rank(name: &str) -> Option<&str> {
    let lower = name.to_ascii_lowercase();
    if let Some(rest) = ["kyu", "dan"].iter().find_map(|unit| lower.strip_suffix(unit)) {
        let number = rest.trim_end_matches([' ', '-']);
        let rest = number.trim_end_matches(|letter: char| letter.is_ascii_digit());
        return (rest.len() < number.len() && rest.ends_with(' ')).then(|| &name[..rest.len()]);
    }
    let number = name.strip_suffix(['段', '級', '冠'])?;
    // With no space before it, only one letter can be told from the name: 加藤一二三九段.
    match number.rsplit_once(char::is_whitespace) {
        Some((rest, last)) if !last.is_empty() && last.chars().all(is_numeral) => Some(rest),
        _ => number.strip_suffix(is_numeral),
    }
}

fn is_numeral(letter: char) -> bool {
    letter.is_numeric() || "初一二三四五六七八九十".contains(letter)
}

/// A name without any rank, title or rating after it, and without spaces, in lower case.
pub fn plain_name(name: &str) -> String {
    let mut name = name.trim();
    while let Some(rest) = split_brackets(name)
        .map(|(rest, _)| rest)
        .or_else(|| without_rank(name))
        .or_else(|| TITLES.iter().find_map(|title| name.strip_suffix(title)))
        .filter(|rest| !rest.trim().is_empty())
    {
        name = rest.trim_end();
    }
    name.split_whitespace().collect::<String>().to_lowercase()
}

impl Game {
    /// The side that a player has, with or without the suffix that a site gives the name.
    pub fn side_of(&self, player: &str) -> Option<Color> {
        let find = |is_same: &dyn Fn(&str) -> bool| {
            Color::ALL.into_iter().find(|&color| self.names[color].as_deref().is_some_and(is_same))
        };
        find(&|name| name == player).or_else(|| find(&|name| plain_name(name) == plain_name(player)))
    }

    /// The rating that the record gives a side: in shogi-server's comment, in a header, or after the name.
    pub fn stated_rating(&self, side: Color) -> Option<f64> {
        let (comment, headers) = match side {
            Color::Black => ("black_rate:", ["先手レーティング", "先手レート"]),
            Color::White => ("white_rate:", ["後手レーティング", "後手レート"]),
        };
        let commented = self.comments.iter().find_map(|line| line.strip_prefix(comment)?.rsplit(':').next());
        let bracketed = || Some(split_brackets(self.names[side].as_deref()?)?.1.trim_start_matches('R'));
        let text =
            commented.or_else(|| headers.iter().find_map(|key| self.header(key))).or_else(bracketed)?;
        text.trim().parse().ok().filter(|rating| (0.0..10_000.0).contains(rating))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_titles_and_ratings_come_off_a_name() {
        for (name, plain) in [
            ("Taro(1520)", "taro"),
            ("taro 2級", "taro"),
            ("taro 12級", "taro"),
            ("taro 三段 (1900)", "taro"),
            ("taro 3-dan", "taro"),
            ("羽生 善治 九段", "羽生善治"),
            ("加藤一二三九段", "加藤一二三"),
            ("加藤一二三", "加藤一二三"),
            ("藤井聡太竜王", "藤井聡太"),
            ("Jordan", "jordan"),
            ("player2", "player2"),
            ("名人", "名人"),
        ] {
            assert_eq!(plain_name(name), plain);
        }
    }
}
