//! Text for people, in Japanese and in English.

use std::fmt::Display;

use serde::Serialize;

use crate::shogi::Color;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Ja,
    En,
}

impl Language {
    /// None if the system names no language, as in the C locale.
    pub fn of_locale() -> Option<Self> {
        let locale = sys_locale::get_locale()?.to_lowercase();
        match locale.split('-').next()? {
            "" | "c" | "posix" => None,
            "ja" => Some(Self::Ja),
            _ => Some(Self::En),
        }
    }

    pub fn pick<T>(self, ja: T, en: T) -> T {
        if self == Self::Ja { ja } else { en }
    }
}

/// The same thing said in each language.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Text {
    pub ja: String,
    pub en: String,
}

impl Text {
    /// What a side is called in an even game, or in a handicap game.
    pub fn of_side(side: Color, is_handicap: bool) -> Self {
        match (side, is_handicap) {
            (Color::Black, false) => Self::new("先手", "Sente"),
            (Color::White, false) => Self::new("後手", "Gote"),
            (Color::Black, true) => Self::new("下手", "Shitate (下手)"),
            (Color::White, true) => Self::new("上手", "Uwate (上手)"),
        }
    }

    pub fn new(ja: impl Display, en: impl Display) -> Self {
        Self { ja: ja.to_string(), en: en.to_string() }
    }

    pub fn from_fn(say: impl Fn(Language) -> String) -> Self {
        Self { ja: say(Language::Ja), en: say(Language::En) }
    }

    pub fn number(number: impl Display) -> Self {
        Self::new(&number, &number)
    }

    /// A share from 0 to 1 as a whole percentage, without the sign.
    pub fn percentage(share: f64) -> Self {
        Self::number(format!("{:.0}", 100.0 * share))
    }

    pub fn get(&self, language: Language) -> &str {
        language.pick(&self.ja, &self.en)
    }

    pub fn joined(parts: &[Self], ja: &str, en: &str) -> Self {
        Self::from_fn(|language| {
            parts.iter().map(|part| part.get(language)).collect::<Vec<_>>().join(language.pick(ja, en))
        })
    }
}
