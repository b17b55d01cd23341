//! Time controls, from the words of KIF to the numbers of CSA.

use std::fmt;

/// In seconds. It is displayed as CSA V3 has it: `900+0+5`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TimeControl {
    main: f64,
    byoyomi: f64,
    increment: f64,
}

/// Text with ASCII digits and signs, and no spaces.
pub fn narrow(text: &str) -> String {
    let to_ascii = |letter: char| match letter {
        '！'..='～' => char::from((letter as u32 - 0xFEE0) as u8),
        _ => letter,
    };
    text.chars().filter(|letter| !letter.is_whitespace()).map(to_ascii).collect()
}

fn split_number(text: &str) -> Option<(f64, &str)> {
    let rest = text.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
    Some((text[..text.len() - rest.len()].parse().ok().filter(|&number| number < 1e9)?, rest))
}

/// The seconds of the 1時間30分 that `text` starts with, and the rest. The units must fall.
fn split_span(mut text: &str) -> Option<(f64, &str)> {
    let mut seconds = None;
    for (unit, length) in [("時間", 3600.0), ("分", 60.0), ("秒", 1.0)] {
        if let Some((number, rest)) = split_number(text)
            && let Some(rest) = rest.strip_prefix(unit)
        {
            (seconds, text) = (Some(seconds.unwrap_or(0.0) + number * length), rest);
        }
    }
    Some((seconds?, text))
}

impl TimeControl {
    /// Reads V3's `900+0+5` or V2's `00:25+30`.
    pub fn from_numbers(text: &str) -> Option<Self> {
        let number =
            |digits| split_number(digits).filter(|(_, rest)| rest.is_empty()).map(|(number, _)| number);
        match text.split('+').collect::<Vec<_>>()[..] {
            [main, byoyomi, increment] => {
                Some(Self { main: number(main)?, byoyomi: number(byoyomi)?, increment: number(increment)? })
            }
            [main, byoyomi] => {
                let (hours, minutes) = main.split_once(':')?;
                let main = 3600.0 * number(hours)? + 60.0 * number(minutes)?;
                Some(Self { main, byoyomi: number(byoyomi)?, increment: 0.0 })
            }
            _ => None,
        }
    }

    /// Reads 各8時間 or 15分+60秒, with the 秒読み header if there is one. None unless every word is understood.
    pub fn from_words(text: &str, byoyomi: Option<&str>) -> Option<Self> {
        let text = narrow(text);
        let (main, rest) = split_span(text.trim_start_matches('各'))?;
        let rest = rest.trim_matches(['+', '、', ',', '(', ')']);
        if matches!(rest, "" | "切れ負け") {
            let byoyomi = byoyomi.map_or(Some(0.0), |text| Some(split_span(&narrow(text))?.0))?;
            return Some(Self { main, byoyomi, increment: 0.0 });
        }
        let (before, after) = rest.split_at(rest.find(|letter: char| letter.is_ascii_digit())?);
        match (before, split_span(after)?) {
            ("" | "秒読み" | "切れたら", (byoyomi, "" | "秒読み" | "将棋")) => {
                Some(Self { main, byoyomi, increment: 0.0 })
            }
            ("", (increment, "加算")) | ("加算" | "フィッシャー", (increment, "" | "加算")) => {
                Some(Self { main, byoyomi: 0.0, increment })
            }
            _ => None,
        }
    }
}

impl fmt::Display for TimeControl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}+{}+{}", self.main, self.byoyomi, self.increment)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_become_numbers_only_if_all_are_understood() {
        for (text, byoyomi, numbers) in [
            ("各８時間", None, Some("28800+0+0")),
            ("1時間30分", Some("60秒"), Some("5400+60+0")),
            ("5分+30秒", None, Some("300+30+0")),
            ("10分切れ負け", None, Some("600+0+0")),
            ("60分 切れたら1分将棋", None, Some("3600+60+0")),
            ("5分＋5秒加算", None, Some("300+0+5")),
            ("10分+30秒(3)", None, None),
            ("なし", None, None),
        ] {
            let read = TimeControl::from_words(text, byoyomi).map(|control| control.to_string());
            assert_eq!(read.as_deref(), numbers, "{text}");
        }
    }
}
