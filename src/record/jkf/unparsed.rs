//! JKF whose lists are left as text until they are reached, so that a game's limits hold before memory is spent.

use std::fmt;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::schema::{JkfMove, Times};
use crate::platform::LineError;

#[derive(Deserialize)]
pub struct UnparsedRecord<'a> {
    #[serde(borrow)]
    pub header: Option<&'a RawValue>,
    pub initial: Option<&'a RawValue>,
    pub moves: UnparsedList<'a>,
}

#[derive(Deserialize)]
#[serde(expecting = "an entry")]
pub struct UnparsedEntry<'a> {
    #[serde(rename = "move")]
    pub mv: Option<JkfMove>,
    pub special: Option<String>,
    pub time: Option<Times>,
    #[serde(borrow)]
    pub comments: Option<UnparsedList<'a>>,
    #[serde(borrow)]
    pub forks: Option<UnparsedList<'a>>,
}

#[derive(Clone, Copy)]
pub struct UnparsedList<'a>(&'a str);

impl<'de: 'a, 'a> Deserialize<'de> for UnparsedList<'a> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        let text = <&RawValue>::deserialize(json)?.get();
        if text.starts_with('[') { Ok(Self(text)) } else { Err(de::Error::custom("expected a list")) }
    }
}

struct EachItem<F>(F);

impl<'de, F: FnMut(&'de str) -> Result<(), LineError>> Visitor<'de> for EachItem<F> {
    type Value = Result<(), LineError>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self::Value, A::Error> {
        let mut outcome = Ok(());
        while let Some(item) = items.next_element::<&RawValue>()? {
            outcome = outcome.and_then(|()| self.0(item.get()));
        }
        Ok(outcome)
    }
}

impl<'a> UnparsedList<'a> {
    /// Passes on each item's text, until `take` fails.
    pub fn for_each(self, take: impl FnMut(&'a str) -> Result<(), LineError>) -> Result<(), LineError> {
        let mut json = serde_json::Deserializer::from_str(self.0);
        json.deserialize_seq(EachItem(take)).expect("the text has been read as a list")
    }
}
