//! The USI options, in one table.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use super::spin::{parse_spin, spin_declaration};
use crate::eval::Score;
use crate::eval::nnue::FvScale;
use crate::language::Language;
use crate::platform::Encoding;
use crate::play::{HumanLevel, OpeningPlan, Pace, Resign, Settings, Style};
use crate::policy::{Rank, Rating};
use crate::search::{MAX_DEPTH, ProbCut, Reduction};
use crate::shogi::{Color, EnteringKingRule, MAX_MOVES, Promotions};

/// An option's type, with how to read and write its setting.
enum OptionType {
    Check(fn(&Settings) -> bool, fn(&mut Settings, bool)),
    Spin(RangeInclusive<i64>, fn(&Settings) -> i64, fn(&mut Settings, i64)),
    /// The names, and the setting as an index into them.
    Combo(&'static [&'static str], fn(&Settings) -> usize, fn(&mut Settings, usize)),
    File(fn(&mut Settings, Option<PathBuf>)),
    /// It is declared as a string, because a GUI's chooser for a `filename` cannot pick a folder.
    Folder(fn(&mut Settings, Option<PathBuf>)),
}

use OptionType::{Check, Combo, File, Folder, Spin};

const ENTERING_KING_NAMES: [&str; 6] =
    ["NoEnteringKing", "CSARule24", "CSARule24H", "CSARule27", "CSARule27H", "TryRule"];
#[rustfmt::skip]
const OPENING_NAMES: [&str; 10] = [
    "Any", "StaticRook", "RangingRook", "Yagura", "BishopExchange", "DoubleWing", "CentralRook", "FourthFileRook",
    "ThirdFileRook", "OpposingRook",
];
const LANGUAGES: [(Language, Encoding); 3] =
    [(Language::En, Encoding::Utf8), (Language::Ja, Encoding::Utf8), (Language::Ja, Encoding::ShiftJis)];
const DRAW_VALUES: RangeInclusive<i64> = -30_000..=30_000;
/// As wide as `YaneuraOu`'s, so that settings made for it are taken.
const BOOK_SCORES: RangeInclusive<i64> = -99_999..=99_999;

#[rustfmt::skip]
const RANK_NAMES: [&str; 22] = [
    "Strongest", "15kyu", "14kyu", "13kyu", "12kyu", "11kyu", "10kyu", "9kyu", "8kyu", "7kyu", "6kyu", "5kyu",
    "4kyu", "3kyu", "2kyu", "1kyu", "1dan", "2dan", "3dan", "4dan", "5dan", "6dan",
];

/// The rank at an index of [`RANK_NAMES`].
fn rank(index: usize) -> Option<Rank> {
    match index {
        0 => None,
        1..=15 => Some(Rank::Kyu(16 - index)),
        _ => Some(Rank::Dan(index - 15)),
    }
}

/// For options in which 0 means no limit.
fn limit<T: TryFrom<i64>>(value: i64) -> Option<T> {
    value.try_into().ok().filter(|_| value != 0)
}

#[rustfmt::skip]
static OPTIONS: &[(&str, OptionType)] = &[
    // GUIs list options in this order, so those that a person playing a game wants come first.
    ("Rank", Combo(
        &RANK_NAMES,
        |s| (0..RANK_NAMES.len()).position(|index| rank(index) == s.rank).unwrap_or(0),
        |s, index| s.rank = rank(index),
    )),
    ("Style", Combo(&Style::NAMES, |s| s.style as usize, |s, index| s.style = Style::ALL[index])),
    ("Rating", Spin(0..=HumanLevel::HIGHEST as i64, |s| s.rating.0 as i64, |s, n| s.rating = Rating(n as f64))),
    ("Opening", Combo(
        &OPENING_NAMES,
        |s| s.opening.map_or(0, |plan| plan as usize + 1),
        |s, index| s.opening = index.checked_sub(1).map(|index| OpeningPlan::ALL[index]),
    )),
    ("Language", Combo(
        &["English", "Japanese", "JapaneseShiftJIS"],
        |s| LANGUAGES.iter().position(|&language| language == s.language).unwrap_or(0),
        |s, index| s.language = LANGUAGES[index],
    )),
    ("Pace", Combo(&Pace::NAMES, |s| s.pace as usize, |s, index| s.pace = Pace::ALL[index])),
    ("Resign", Combo(&Resign::NAMES, |s| s.resign as usize, |s, index| s.resign = Resign::ALL[index])),
    ("Gambit", Check(|s| s.gambit, |s, on| s.gambit = on)),
    ("Threads", Spin(1..=512, |s| s.threads as i64, |s, n| s.threads = n as usize)),
    ("USI_Hash", Spin(1..=1 << 25, |s| s.hash_megabytes as i64, |s, n| s.hash_megabytes = n as usize)),
    ("OpponentRating", Spin(
        0..=3000,
        |s| s.opponent_rating.map_or(0, |rating| rating.0 as i64),
        |s, n| s.opponent_rating = limit::<u16>(n).map(|n| Rating(n.into())),
    )),
    ("USI_Ponder", Check(|s| s.ponder, |s, on| s.ponder = on)),
    ("MultiPV", Spin(1..=MAX_MOVES as i64, |s| s.lines as i64, |s, n| s.lines = n as usize)),
    ("USI_AnalyseMode", Check(|s| s.analyse, |s, on| s.analyse = on)),
    ("NetworkDelay", Spin(
        0..=60_000,
        |s| s.network_delays.usual.as_millis() as i64,
        |s, n| s.network_delays.usual = Duration::from_millis(n as u64),
    )),
    ("NetworkDelay2", Spin(
        0..=60_000,
        |s| s.network_delays.before_flag.map_or(0, |delay| delay.as_millis() as i64),
        |s, n| s.network_delays.before_flag = limit(n).map(Duration::from_millis),
    )),
    ("MaxMovesToDraw", Spin(
        0..=1_000_000,
        |s| s.last_move_number.map_or(0, i64::from),
        |s, n| s.last_move_number = limit(n),
    )),
    ("EnteringKingRule", Combo(
        &ENTERING_KING_NAMES,
        |s| s.entering_king as usize,
        |s, index| s.entering_king = EnteringKingRule::ALL[index],
    )),
    ("DrawValueBlack", Spin(
        DRAW_VALUES,
        |s| s.draw[Color::Black].points().into(),
        |s, n| s.draw[Color::Black] = Score::estimate(n as i32),
    )),
    ("DrawValueWhite", Spin(
        DRAW_VALUES,
        |s| s.draw[Color::White].points().into(),
        |s, n| s.draw[Color::White] = Score::estimate(n as i32),
    )),
    // Windows GUIs keep a spin's value in 32 bits.
    ("NodesLimit", Spin(0..=i32::MAX as i64, |s| s.nodes_limit.unwrap_or(0) as i64, |s, n| s.nodes_limit = limit(n))),
    ("DepthLimit", Spin(0..=MAX_DEPTH as i64, |s| s.depth_limit.map_or(0, i64::from), |s, n| s.depth_limit = limit(n))),
    ("GenerateAllLegalMoves", Check(
        |s| s.promotions == Promotions::Every,
        |s, on| s.promotions = if on { Promotions::Every } else { Promotions::Sensible },
    )),
    ("EvalFile", File(|s, path| s.weights.file = path)),
    ("EvalDir", Folder(|s, path| s.weights.folder = path)),
    // A GUI sends every option, so the usual scale must not overrule the net's own.
    ("FV_SCALE", Spin(
        FvScale::RANGE,
        |s| s.fv_scale.unwrap_or(FvScale::USUAL).0.into(),
        |s, n| s.fv_scale = Some(FvScale(n as u8)).filter(|&scale| scale != FvScale::USUAL),
    )),
    ("USI_OwnBook", Check(|s| s.own_book, |s, on| s.own_book = on)),
    ("BookFile", File(|s, path| s.book.file = path)),
    ("BookDir", Folder(|s, path| s.book.folder = path)),
    ("BookMoves", Spin(0..=10_000, |s| s.last_book_move.into(), |s, n| s.last_book_move = n as u32)),
    ("BookMargin", Spin(0..=99_999, |s| s.book_margin.into(), |s, n| s.book_margin = n as i32)),
    ("BookEvalBlackLimit", Spin(
        BOOK_SCORES,
        |s| s.book_score_limit[Color::Black].into(),
        |s, n| s.book_score_limit[Color::Black] = n as i32,
    )),
    ("BookEvalWhiteLimit", Spin(
        BOOK_SCORES,
        |s| s.book_score_limit[Color::White].into(),
        |s, n| s.book_score_limit[Color::White] = n as i32,
    )),
    ("BookDepthLimit", Spin(0..=99_999, |s| s.book_depth_limit.into(), |s, n| s.book_depth_limit = n as u32)),
    ("ShowDifficulty", Check(|s| s.show_difficulty, |s, on| s.show_difficulty = on)),
    ("Manners", Check(|s| s.manners, |s, on| s.manners = on)),
    ("ResignValue", Spin(0..=99_999, |s| s.resign_value.into(), |s, n| s.resign_value = n as i32)),
    ("ResignModel", File(|s, path| s.resign_model = path)),
    ("ErrorModel", File(|s, path| s.error_model = path)),
    ("PracticalModel", File(|s, path| s.practical_model = path)),
    ("RandomSeed", Spin(0..=i32::MAX as i64, |s| s.seed.unwrap_or(0) as i64, |s, n| s.seed = limit(n))),
    ("ProbCut", Combo(&ProbCut::NAMES, |s| s.probcut.index(), |s, index| s.probcut = ProbCut::ALL[index])),
    ("ProbCutModel", File(|s, path| s.probcut_model = path)),
    ("Reduction", Combo(&Reduction::NAMES, |s| s.reduction as usize, |s, index| s.reduction = Reduction::ALL[index])),
    ("MoveModel", File(|s, path| s.move_model = path)),
    ("DebugLogFile", File(|s, path| s.log_file = path)),
];

/// They are not declared, since a GUI sends every option and one name would undo the other.
const ALIASES: [(&str, &str); 3] =
    [("Hash", "USI_Hash"), ("USI_MultiPV", "MultiPV"), ("BookEvalDiff", "BookMargin")];

impl OptionType {
    fn declaration(&self, defaults: &Settings) -> String {
        match self {
            Check(get, _) => format!("check default {}", get(defaults)),
            Spin(range, get, _) => spin_declaration(get(defaults), range),
            Combo(names, get, _) => {
                format!("combo default {} var {}", names[get(defaults)], names.join(" var "))
            }
            File(_) => "filename default <empty>".to_owned(),
            Folder(_) => "string default <empty>".to_owned(),
        }
    }

    /// Fails with what the value should have been.
    fn set(&self, settings: &mut Settings, value: &str) -> Result<(), String> {
        let choose = |names: &[&str]| {
            let index = names.iter().position(|name| name.eq_ignore_ascii_case(value));
            index.ok_or_else(|| format!("one of {}", names.join(", ")))
        };
        match self {
            Check(_, set) => set(settings, choose(&["true", "false", "1", "0"])? % 2 == 0),
            Spin(range, _, set) => set(settings, parse_spin(value, range)?),
            Combo(names, _, set) => set(settings, choose(names)?),
            // Windows puts quotes around a path that is copied.
            File(set) | Folder(set) => match value.trim_matches('"') {
                "" | "<empty>" => set(settings, None),
                path => set(settings, Some(path.into())),
            },
        }
        Ok(())
    }
}

/// The `option` lines that answer `usi`.
pub fn declarations() -> impl Iterator<Item = String> {
    let defaults = Settings::default();
    let options = OPTIONS.iter().map(move |(name, kind)| (*name, kind.declaration(&defaults)));
    #[cfg(feature = "tuning")]
    let options = options.chain(super::tuning::declarations());
    options.map(|(name, declaration)| format!("option name {name} type {declaration}"))
}

/// On an error, nothing changes.
pub fn set(settings: &mut Settings, name: &str, value: &str) -> Result<(), String> {
    let meant =
        ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name)).map_or(name, |(_, name)| name);
    let option = OPTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(meant));
    let outcome = option.map(|(_, kind)| kind.set(settings, value));
    #[cfg(feature = "tuning")]
    let outcome = outcome.or_else(|| super::tuning::set(name, value));
    outcome
        .ok_or_else(|| format!("unknown option '{name}'"))?
        .map_err(|expected| format!("option {name} must be {expected}, not '{value}'"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_taken_as_adapters_send_them() {
        let mut settings = Settings::default();
        for (value, is_on) in [("1", true), ("0", false), ("True", true), ("false", false)] {
            set(&mut settings, "USI_Ponder", value).unwrap();
            assert_eq!(settings.ponder, is_on, "{value}");
        }
        set(&mut settings, "ResignValue", "3000").unwrap();
        set(&mut settings, "bookevaldiff", "99999").unwrap();
        assert_eq!((settings.resign_value, settings.book_margin), (3000, 99_999));
    }
}
