//! A Kalman filter for a value whose acceleration drifts.

use nalgebra::{Matrix3, Vector3};

/// A value, with its first and second derivatives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    pub value: f64,
    pub velocity: f64,
    pub acceleration: f64,
}

/// Standard deviations, both above zero.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    pub observation: f64,
    /// Of the change in acceleration from one step to the next.
    pub process: f64,
}

pub struct Kalman {
    state: Vector3<f64>,
    covariance: Matrix3<f64>,
}

impl Kalman {
    /// Starts at rest on the first observation.
    pub fn new(value: f64, noise: Noise) -> Self {
        let variances = Vector3::new(noise.observation, noise.process, noise.process)
            .map(|deviation| deviation * deviation);
        Self { state: Vector3::new(value, 0.0, 0.0), covariance: Matrix3::from_diagonal(&variances) }
    }

    /// Takes in a value that was observed `t` after the last.
    pub fn observe(&mut self, t: f64, value: f64, noise: Noise) {
        let transition = Matrix3::new(1.0, t, t * t / 2.0, 0.0, 1.0, t, 0.0, 0.0, 1.0);
        let shock = Vector3::new(t * t / 2.0, t, 1.0) * noise.process;
        let state = transition * self.state;
        let covariance = transition * self.covariance * transition.transpose() + shock * shock.transpose();
        let gain = covariance.column(0) / (covariance[(0, 0)] + noise.observation * noise.observation);
        self.state = state + gain * (value - state[0]);
        self.covariance = covariance - gain * covariance.row(0);
    }

    pub fn motion(&self) -> Motion {
        Motion { value: self.state[0], velocity: self.state[1], acceleration: self.state[2] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values come from solving the same model at once by generalised least squares, in `NumPy`.
    #[test]
    fn the_filter_agrees_with_a_batch_solution() {
        let noise = |observation| Noise { observation, process: observation / 10.0 };
        let mut filter = Kalman::new(30.0, noise(100.0));
        for (t, value, deviation) in
            [(1.0, 80.0, 120.0), (2.0, -40.0, 200.0), (1.0, 310.0, 90.0), (2.0, 520.0, 300.0)]
        {
            filter.observe(t, value, noise(deviation));
        }
        let Motion { value, velocity, acceleration } = filter.motion();
        for (found, expected) in [(value, 483.6929), (velocity, 148.5771), (acceleration, 27.3491)] {
            assert!((found - expected).abs() < 1e-4, "{found} {expected}");
        }
    }
}
