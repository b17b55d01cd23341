//! Trends over a run of positions: the Kalman-filtered root and leaf-level scores, their velocity, and the correlation
//! between the two.

use serde::{Deserialize, Serialize};

use crate::eval::{Score, Stability};
use crate::shogi::{Board, Color};
use crate::stats::{Kalman, Motion, Noise, correlation, root_mean_square};

/// The process noise as a share of the observation noise. With it, a new score moves the filter about half way.
const PROCESS_NOISE: f64 = 0.05;
/// Fewer positions than this have no correlation.
const FEWEST_POSITIONS: usize = 8;

/// One position's scores, from Black's side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observation {
    pub move_number: u32,
    root: f64,
    leaf: f64,
    deviation: f64,
}

impl Observation {
    /// The scores are the mover's.
    pub fn new(board: &Board, score: Score, leaf_score: Score, stability: Stability) -> Self {
        let blacks =
            |score: Score| score.for_side(Color::Black, board.side_to_move()).capped().points().into();
        Self {
            move_number: board.move_number(),
            root: blacks(score),
            leaf: blacks(leaf_score),
            deviation: stability.deviation(),
        }
    }
}

/// The root scores and the leaf-level scores of a run of positions, both raw and filtered.
pub struct Trends {
    raw: [Vec<f64>; 2],
    pub root: Vec<Motion>,
    pub leaf: Vec<Motion>,
}

fn filter(observations: &[Observation], series: &[f64]) -> Vec<Motion> {
    let mut state: Option<(Kalman, u32)> = None;
    let step = |(observation, &value): (&Observation, &f64)| {
        let noise =
            Noise { observation: observation.deviation, process: PROCESS_NOISE * observation.deviation };
        if let Some((filter, last)) = &mut state {
            filter.observe(observation.move_number.saturating_sub(*last).max(1).into(), value, noise);
            *last = observation.move_number;
        }
        state.get_or_insert_with(|| (Kalman::new(value, noise), observation.move_number)).0.motion()
    };
    observations.iter().zip(series).map(step).collect()
}

fn values(motions: &[Motion]) -> Vec<f64> {
    motions.iter().map(|motion| motion.value).collect()
}

impl Trends {
    /// How many positions a local correlation is taken over.
    pub const STRETCH: usize = 16;

    pub fn of(observations: &[Observation]) -> Self {
        let raw: [Vec<f64>; 2] =
            observations.iter().map(|observation| (observation.root, observation.leaf)).unzip().into();
        Self { root: filter(observations, &raw[0]), leaf: filter(observations, &raw[1]), raw }
    }

    fn correlate(root: &[f64], leaf: &[f64]) -> Option<f64> {
        correlation(root, leaf).filter(|_| root.len() >= FEWEST_POSITIONS)
    }

    pub fn raw_correlation(&self) -> Option<f64> {
        Self::correlate(&self.raw[0], &self.raw[1])
    }

    pub fn correlation(&self) -> Option<f64> {
        Self::correlate(&values(&self.root), &values(&self.leaf))
    }

    /// The filtered root scores of the stretch that starts at position `first`.
    pub fn stretch(&self, first: usize) -> Vec<f64> {
        values(&self.root[first..self.root.len().min(first + Self::STRETCH)])
    }

    pub fn local_correlation(&self, first: usize) -> Option<f64> {
        let root = self.stretch(first);
        Self::correlate(&root, &values(&self.leaf[first..first + root.len()]))
    }

    /// The root mean square velocity of the filtered root score, in points for each ply.
    pub fn rms_speed(&self) -> Option<f64> {
        root_mean_square(self.root.iter().map(|motion| motion.velocity))
            .filter(|_| self.root.len() >= FEWEST_POSITIONS)
    }
}

/// Which way the last few positions have been going, for one side.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Momentum {
    /// Of the filtered score, in points for each ply.
    pub velocity: f64,
    /// The points by which the last score exceeds the filtered one.
    pub surprise: f64,
    /// The same for the leaf-level score.
    pub leaf_velocity: f64,
    pub leaf_surprise: f64,
}

impl Momentum {
    /// How many positions it is taken over, at most.
    pub const POSITIONS: usize = 4;

    /// None with fewer than two observations.
    pub fn of(observations: &[Observation], side: Color) -> Option<Self> {
        let recent = &observations[observations.len().saturating_sub(Self::POSITIONS)..];
        let (trends, sign) = (Trends::of(recent), if side == Color::Black { 1.0 } else { -1.0 });
        let (last, root, leaf) = (recent.get(1..)?.last()?, trends.root.last()?, trends.leaf.last()?);
        Some(Self {
            velocity: sign * root.velocity,
            surprise: sign * (last.root - root.value),
            leaf_velocity: sign * leaf.velocity,
            leaf_surprise: sign * (last.leaf - leaf.value),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trends(plies: impl Iterator<Item = u32>, scores: impl Fn(f64) -> (f64, f64)) -> Trends {
        let observe = |ply: u32| {
            let (root, leaf) = scores(ply.into());
            Observation { move_number: ply, root, leaf, deviation: 200.0 }
        };
        Trends::of(&plies.map(observe).collect::<Vec<_>>())
    }

    #[test]
    fn velocity_is_by_the_ply_however_often_positions_are_seen() {
        for step in [1, 2] {
            let trends = trends((1..100).step_by(step), |ply| (7.0 * ply, -ply));
            assert!((trends.root.last().unwrap().velocity - 7.0).abs() < 0.01);
            assert!(trends.correlation().unwrap() < -0.999);
        }
    }

    #[test]
    fn momentum_is_the_given_sides_and_takes_two_positions() {
        let observe = |ply: u32| Observation {
            move_number: ply,
            root: 50.0 * f64::from(ply),
            leaf: 0.0,
            deviation: 200.0,
        };
        let rising = [1, 3, 5].map(observe);
        let [black, white] = Color::ALL.map(|side| Momentum::of(&rising, side).unwrap());
        assert!(black.velocity > 0.0 && black.surprise > 0.0 && black.leaf_velocity.abs() < 1e-9);
        assert!((black.velocity + white.velocity).abs() < 1e-9);
        assert_eq!([&rising[..0], &rising[..1]].map(|few| Momentum::of(few, Color::Black)), [None; 2]);
    }

    #[test]
    fn a_constant_series_or_a_short_one_has_no_correlation() {
        assert_eq!(trends(1..50, |ply| (3000.0, ply)).correlation(), None);
        let short = trends(1..8, |ply| (ply, ply));
        assert_eq!((short.correlation(), short.raw_correlation(), short.rms_speed()), (None, None, None));
        let long = trends(1..21, |ply| (ply, ply));
        assert!(long.local_correlation(12).is_some() && long.local_correlation(13).is_none());
    }
}
