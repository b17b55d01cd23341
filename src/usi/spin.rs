//! Options that are whole numbers in a range.

use std::ops::RangeInclusive;

pub fn spin_declaration(default: i64, range: &RangeInclusive<i64>) -> String {
    format!("spin default {default} min {} max {}", range.start(), range.end())
}

pub fn parse_spin(value: &str, range: &RangeInclusive<i64>) -> Result<i64, String> {
    let number = value.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("a whole number from {} to {}", range.start(), range.end()))
}
