//! `FV_SCALE`, the divisor of a standard net's output. It is not in the net's file.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Error, Result};

use crate::eval::Score;
use crate::platform::Lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FvScale(pub u8);

impl FvScale {
    pub const USUAL: Self = Self(16);
    pub const RANGE: RangeInclusive<i64> = 1..=128;
    const FILE: &str = "eval_options.txt";

    #[inline(always)]
    pub(super) fn score(self, output: i32) -> Score {
        Score::estimate(output / i32::from(self.0))
    }

    /// The scale that the options file beside a net gives, if there is one and it gives one.
    pub fn beside(net: &Path) -> Result<Option<Self>> {
        match File::open(net.with_file_name(Self::FILE)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            file => file.map_err(Error::from).and_then(Self::from_options).context(Self::FILE),
        }
    }

    /// A line is `FV_SCALE 24`, `FV_SCALE=24` or `option name FV_SCALE type spin default 24 …`. The last one counts.
    pub fn from_options(text: impl Read) -> Result<Option<Self>> {
        let (mut lines, mut line, mut scale) = (Lines::new(text.take(1 << 20))?, String::new(), None);
        while lines.read(&mut line, usize::MAX)? {
            let line = line.to_lowercase().replace('=', " ");
            scale = match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["fv_scale", value, ..]
                | ["option", "name", "fv_scale", "type", _, "default", value, ..]
                | ["setoption", "name", "fv_scale", "value", value, ..] => Some(value.parse()?),
                ["fv_scale", ..] | [_, "name", "fv_scale", ..] => Some("".parse()?),
                _ => scale,
            };
        }
        Ok(scale)
    }
}

impl FromStr for FvScale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (number, (least, most)) = (text.parse::<u8>().ok(), Self::RANGE.into_inner());
        let scale = number.filter(|&number| Self::RANGE.contains(&number.into())).map(Self);
        scale.with_context(|| format!("FV_SCALE must be a whole number from {least} to {most}, not '{text}'"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_options_file_is_read_in_each_form_that_people_write() {
        let read = |text: &str| FvScale::from_options(text.as_bytes()).map_err(|error| error.to_string());
        for text in [
            "FV_SCALE 24",
            "\u{feff}fv_scale = 24\r\n",
            "Threads 4\nFV_SCALE 20\nFV_SCALE\u{3000}24 // 水匠5\n",
            "option name FV_SCALE type spin default 24 min 1 max 128",
            "setoption name FV_SCALE value 24",
        ] {
            assert_eq!(read(text), Ok(Some(FvScale(24))), "{text}");
        }
        assert_eq!(read("// FV_SCALE 24\nThreads 4"), Ok(None));
        for text in
            ["FV_SCALE", "FV_SCALE 0", "FV_SCALE 129", "FV_SCALE 2.4", "option name FV_SCALE type spin"]
        {
            assert!(read(text).unwrap_err().contains("from 1 to 128"), "{text}");
        }
    }
}
