//! The search's parameters as USI options, in a build with the `tuning` feature.

use std::ops::RangeInclusive;
use std::sync::atomic::Ordering::Relaxed;

use serde_json::json;

use super::spin::{parse_spin, spin_declaration};
use crate::search::params::TUNABLES;

/// At the end of an SPSA run, each parameter is perturbed by this share of its range, and learns at this rate.
const LAST_STEP: f64 = 0.07;
const LAST_RATE: f64 = 0.005;

fn widen(range: &RangeInclusive<i32>) -> RangeInclusive<i64> {
    i64::from(*range.start())..=i64::from(*range.end())
}

pub fn declarations() -> impl Iterator<Item = (&'static str, String)> {
    TUNABLES
        .iter()
        .map(|(name, range, value)| (*name, spin_declaration(value.load(Relaxed).into(), &widen(range))))
}

pub fn set(name: &str, text: &str) -> Option<Result<(), String>> {
    let (_, range, value) = TUNABLES.iter().find(|(known, ..)| known.eq_ignore_ascii_case(name))?;
    Some(parse_spin(text, &widen(range)).map(|number| value.store(number as i32, Relaxed)))
}

/// The answer to `usi_tunables`, by which `ShogiArena` learns what it may tune.
pub fn manifest() -> String {
    let tunables = TUNABLES.iter().map(|(name, range, value)| {
        let step = (LAST_STEP * f64::from(range.end() - range.start())).max(0.5);
        json!({
            "id": name, "option": name, "value_type": "int", "default": value.load(Relaxed),
            "min": range.start(), "max": range.end(), "schedule": { "c_end": step, "r_end": LAST_RATE },
        })
    });
    let manifest =
        json!({ "schema_version": "shogiarena.usi_tunables.v1", "tunables": tunables.collect::<Vec<_>>() });
    format!("info string shogiarena_tunables_json {manifest}\nusi_tunablesok")
}
