//! Statistics. Knows no shogi. What cannot be computed is `None`, never NaN.

mod kalman;
mod logistic;
mod summary;

pub use kalman::{Kalman, Motion, Noise};
pub use logistic::{Example, Logistic};
pub use summary::{area_under_curve, correlation, deviation, mean, mean_with_margin, root_mean_square};
