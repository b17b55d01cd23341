//! The JSON Kifu Format.

mod read;
mod write;

pub(super) use read::read;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
pub(super) use write::write;

#[derive(Serialize, Deserialize)]
struct JkfRecord {
    #[serde(default)]
    header: Map<String, Value>,
    initial: Option<Initial>,
    /// The first stands for the start.
    moves: Vec<JkfEntry>,
}

#[derive(Serialize, Deserialize)]
struct Initial {
    preset: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<JkfBoard>,
}

#[derive(Serialize, Deserialize)]
struct JkfBoard {
    color: Side,
    /// By file, then by rank.
    board: [[JkfSquare; 9]; 9],
    hands: [Map<String, Value>; 2],
}

/// 0 for sente and 1 for gote.
type Side = usize;

#[derive(Default, Serialize, Deserialize)]
struct JkfSquare {
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<Side>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct JkfEntry {
    #[serde(rename = "move", skip_serializing_if = "Option::is_none")]
    mv: Option<JkfMove>,
    #[serde(skip_serializing_if = "Option::is_none")]
    special: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<Times>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    comments: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    forks: Vec<Vec<JkfEntry>>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct JkfMove {
    color: Option<Side>,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<JkfCoordinates>,
    to: Option<JkfCoordinates>,
    piece: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    same: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    promote: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    capture: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    relative: Option<String>,
}

/// From 1.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct JkfCoordinates {
    x: u8,
    y: u8,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Times {
    now: Time,
    total: Time,
}

#[derive(Default, Serialize, Deserialize)]
struct Time {
    #[serde(skip_serializing_if = "Option::is_none")]
    h: Option<serde_json::Number>,
    m: Option<serde_json::Number>,
    s: Option<serde_json::Number>,
}
