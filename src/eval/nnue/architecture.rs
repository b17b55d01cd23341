//! Telling a standard net's architecture from its description and its size.

use std::fmt;

use anyhow::{Result, bail, ensure};

use super::affine::InputPage;
use super::features::FeatureSet;

const WIDEST: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Architecture {
    pub features: FeatureSet,
    /// Of each side's accumulator.
    pub width: usize,
    pub hidden: [usize; 2],
}

/// The numbers that come just before each `mark`.
fn numbers_before<'a>(text: &'a str, mark: &'a str) -> impl Iterator<Item = usize> + 'a {
    let number = |before: &str| before.rsplit(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok();
    text.match_indices(mark).filter_map(move |(at, _)| number(&text[..at]))
}

impl Architecture {
    /// The inputs and the outputs of each layer after the first.
    pub fn layers(self) -> [(usize, usize); 3] {
        [(2 * self.width, self.hidden[0]), (self.hidden[0], self.hidden[1]), (self.hidden[1], 1)]
    }

    /// The bytes that a file has for each output's weights.
    pub fn padded(inputs: usize) -> usize {
        inputs.next_multiple_of(32)
    }

    /// The bytes that follow the description.
    pub fn size(self) -> u64 {
        let layers: usize =
            self.layers().map(|(inputs, outputs)| outputs * (4 + Self::padded(inputs))).iter().sum();
        (4 + 2 * self.width * (1 + self.features.count()) + 4 + layers) as u64
    }

    /// None unless its sizes are given, and are within our limits.
    fn described(features: FeatureSet, description: &str) -> Option<Self> {
        let width = numbers_before(description, "x2]").next().filter(|width| (1..=WIDEST).contains(width))?;
        let [1, second, first] = numbers_before(description, "<-").collect::<Vec<_>>()[..] else {
            return None;
        };
        let fits = [first, second].iter().all(|outputs| (1..=InputPage::LEN).contains(outputs));
        fits.then_some(Self { features, width, hidden: [first, second] })
    }

    /// The sizes that people train.
    fn usual(features: FeatureSet) -> impl Iterator<Item = Self> {
        let hidden =
            [8, 16, 32, 64].into_iter().flat_map(|first| [16, 32, 64, 96, 128].map(|second| [first, second]));
        hidden.flat_map(move |hidden| {
            (32..=WIDEST).step_by(32).map(move |width| Self { features, width, hidden })
        })
    }

    /// Some trainers write the same description whatever they have trained, so where `size` contradicts it, that decides.
    pub fn of(description: &str, size: u64) -> Result<Self> {
        let named = description.split_once("Features=").and_then(|(_, rest)| rest.split(['[', ',']).next());
        let features = match named {
            _ if description.contains("SFNN") => None,
            Some("K+P") => Some(FeatureSet::KingsAndPieces),
            Some("HalfKP(Friend)" | "HalfKP") => Some(FeatureSet::HalfKp),
            _ => None,
        };
        let shown = || description.chars().take(100).collect::<String>();
        let Some(features) = features else { bail!(Self::foreign(&format!("'{}'", shown().escape_debug()))) };
        let described = Self::described(features, description);
        let fits = |architecture: &Self| architecture.size() == size;
        if let Some(described) = described.filter(fits) {
            return Ok(described);
        }
        match Self::usual(features).filter(fits).collect::<Vec<_>>()[..] {
            [only] => return Ok(only),
            [one, other, ..] => {
                bail!("the net's description is wrong, and its size fits both {one} and {other}")
            }
            [] => {}
        }
        let Some(described) = described else {
            bail!(Self::foreign(&format!("'{}'", shown().escape_debug())))
        };
        let expected = described.size();
        ensure!(size > expected, "the {described} net is cut short, by {} bytes", expected - size);
        bail!(
            "the net has {} bytes more than {described}, so it is damaged or of another architecture",
            size - expected
        )
    }

    /// The message for a net of another architecture.
    pub fn foreign(name: &str) -> String {
        format!(
            "the net is {name}, and Shobute reads K+P and HalfKP nets with two hidden layers, up to {WIDEST} wide"
        )
    }
}

impl fmt::Display for Architecture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = if self.features == FeatureSet::HalfKp { "HalfKP" } else { "K+P" };
        write!(f, "{name} {}x2-{}-{}", self.width, self.hidden[0], self.hidden[1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_that_two_nets_share_is_not_guessed_at() {
        for (features, name, shared) in
            [(FeatureSet::KingsAndPieces, "K+P", 6), (FeatureSet::HalfKp, "HalfKP", 2)]
        {
            let stale = format!("Features={name}[1710->256x2],Network=A[1<-32](A[32<-32](A[32<-512]))");
            let mut refused = 0;
            for net in Architecture::usual(features) {
                match Architecture::of(&stale, net.size()) {
                    Ok(found) => assert_eq!(found, net),
                    Err(error) => refused += usize::from(error.to_string().contains(&net.to_string())),
                }
            }
            assert_eq!(refused, shared, "{name}");
        }
    }
}
