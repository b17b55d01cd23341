//! The objects of a JKF file, under the format's own keys.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

#[derive(Serialize)]
pub struct JkfRecord {
    pub header: Map<String, Value>,
    pub initial: Option<Initial>,
    /// The first entry stands for the starting position.
    pub moves: Vec<JkfEntry>,
}

#[derive(Serialize, Deserialize)]
pub struct Initial {
    pub preset: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<JkfBoard>,
}

#[derive(Serialize, Deserialize)]
pub struct JkfBoard {
    pub color: Side,
    /// By file, then by rank.
    pub board: [[JkfSquare; 9]; 9],
    pub hands: [Map<String, Value>; 2],
}

/// 0 for sente and 1 for gote.
pub type Side = usize;

#[derive(Default, Serialize, Deserialize)]
pub struct JkfSquare {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub color: Option<Side>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<String>,
}

#[derive(Default, Serialize)]
pub struct JkfEntry {
    #[serde(rename = "move", skip_serializing_if = "Option::is_none")]
    pub mv: Option<JkfMove>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub special: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<Times>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub comments: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub forks: Vec<Vec<JkfEntry>>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct JkfMove {
    pub color: Option<Side>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<JkfCoordinates>,
    pub to: Option<JkfCoordinates>,
    pub piece: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub same: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub promote: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capture: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative: Option<String>,
}

/// A file and a rank, each counted from 1.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct JkfCoordinates {
    pub x: u8,
    pub y: u8,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Times {
    pub now: Time,
    pub total: Time,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Time {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub h: Option<serde_json::Number>,
    pub m: Option<serde_json::Number>,
    pub s: Option<serde_json::Number>,
}
