//! Realization probability (実現確率): how often moves of each category are played, and how much depth a move therefore
//! costs the search.

use serde::{Deserialize, Serialize};

use super::{Categories, Category};
use crate::eval::Progress;

const C: usize = Category::COUNT;

/// How often each category followed one sequence of moves (an n-gram).
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NgramCounts {
    pub occurrences: u32,
    /// For each category, how often the next move was in it.
    next: Vec<u32>,
}

impl Default for NgramCounts {
    fn default() -> Self {
        Self { occurrences: 0, next: vec![0; C] }
    }
}

impl NgramCounts {
    pub fn add(&mut self, next: Categories) {
        self.occurrences += 1;
        next.iter().for_each(|category| self.next[category.index()] += 1);
    }

    /// Smoothed by Jeffreys and Perks's half counts.
    pub fn probability(&self, category: Category) -> f64 {
        (f64::from(self.next[category.index()]) + 0.5) / (f64::from(self.occurrences) + C as f64 / 2.0)
    }

    /// The entropy in nats. If it is low, the sequence all but dictates the next move.
    pub fn entropy(&self) -> f64 {
        Category::ALL.into_iter().map(|category| self.probability(category)).map(|p| -p * libm::log(p)).sum()
    }
}

/// Counts from a collection of games.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CategoryCounts {
    /// For each category, the positions in which one of its moves was played, and in which one could have been.
    played: Vec<u32>,
    available: Vec<u32>,
    /// By the half of the game, and the main categories of the last two moves.
    ngrams: Vec<NgramCounts>,
}

impl Default for CategoryCounts {
    fn default() -> Self {
        Self { played: vec![0; C], available: vec![0; C], ngrams: vec![NgramCounts::default(); 2 * C * C] }
    }
}

fn context(progress: Progress, [older, last]: [Category; 2]) -> usize {
    (progress.stage(2) * C + older.index()) * C + last.index()
}

impl CategoryCounts {
    pub(super) fn has_right_size(&self) -> bool {
        let lengths = self.ngrams.iter().map(|ngram| ngram.next.len());
        self.ngrams.len() == 2 * C * C
            && lengths.chain([self.played.len(), self.available.len()]).all(|len| len == C)
    }

    pub fn add_choice(&mut self, played: Categories, available: Categories) {
        played.iter().for_each(|category| self.played[category.index()] += 1);
        available.iter().for_each(|category| self.available[category.index()] += 1);
    }

    pub fn add_ngram(&mut self, progress: Progress, before: [Category; 2], next: Categories) {
        self.ngrams[context(progress, before)].add(next);
    }

    pub fn probability(&self, category: Category) -> f64 {
        let [played, available] =
            [&self.played, &self.available].map(|counts| f64::from(counts[category.index()]));
        ((played + 0.5) / (available + 1.0)).min(1.0)
    }
}

/// Minus the binary logarithm of each probability, worked out ahead so that the search only looks it up.
pub struct MoveCosts {
    plain: [u16; C],
    /// Empty for a search that takes no notice of the moves before.
    by_context: Vec<[u16; C]>,
}

impl MoveCosts {
    /// The cost of a probability of a half.
    pub const BIT: i32 = 256;

    fn of(probability: f64, scale: f64) -> u16 {
        (-libm::log2(probability) * scale * f64::from(Self::BIT)).round() as u16
    }

    pub fn plain(counts: &CategoryCounts) -> Self {
        let plain = Category::ALL.map(|category| Self::of(counts.probability(category), 1.0));
        Self { plain, by_context: Vec::new() }
    }

    pub fn with_history(counts: &CategoryCounts) -> Self {
        let either = |by_history: f64, by_category: f64| 1.0 - (1.0 - by_history) * (1.0 - by_category);
        // History only raises probabilities. To keep the tree's size, one that says nothing leaves a half at one bit.
        let scale = -1.0 / libm::log2(either(1.0 / C as f64, 0.5));
        let after = |ngram: &NgramCounts| {
            Category::ALL.map(|category| {
                Self::of(either(ngram.probability(category).min(1.0), counts.probability(category)), scale)
            })
        };
        Self { by_context: counts.ngrams.iter().map(after).collect(), ..Self::plain(counts) }
    }

    /// The category that stands for a move in a history: its likeliest.
    pub fn main_category(&self, categories: Categories) -> Option<Category> {
        categories.iter().min_by_key(|category| self.plain[category.index()])
    }

    /// The cost of a move's likeliest category. `before` has the main categories of the two moves that led here.
    pub fn cost(&self, categories: Categories, progress: Progress, before: Option<[Category; 2]>) -> i32 {
        let costs =
            before.and_then(|before| self.by_context.get(context(progress, before))).unwrap_or(&self.plain);
        categories.iter().map(|category| costs[category.index()]).min().map_or(0, i32::from)
    }
}

#[cfg(test)]
mod tests {
    use super::super::PositionFeatures;
    use super::*;
    use crate::shogi::testing::mv;
    use crate::shogi::{Board, Position};

    #[test]
    fn costs_follow_the_papers_formulas() {
        let position = Position::new(Board::start());
        let features = PositionFeatures::of(&position);
        let [push, swing] = ["2g2f", "2h6h"].map(|text| features.categories(&features.of_move(mv(text))));
        let (mut counts, before) = (CategoryCounts::default(), [Category::Drops; 2]);
        for played in [push, swing, swing, swing, swing] {
            counts.add_choice(played, push.union(swing));
        }
        (0..31).for_each(|_| counts.add_ngram(features.progress, before, push));
        // Pc = 1.5 / 6 and Ph = 31.5 / 62, so P = 0.631: 0.664 bits, which the scale of 1.024 makes 0.680.
        let cost = |costs: MoveCosts| costs.cost(push, features.progress, Some(before));
        assert_eq!([MoveCosts::plain(&counts), MoveCosts::with_history(&counts)].map(cost), [512, 174]);
    }
}
