//! Statistical methods, which know no shogi. What cannot be computed is `None`, never NaN.

mod bootstrap;
mod discriminant;
mod kalman;
mod latent;
mod logistic;
pub mod mlp;
mod probit;
mod proportion;
mod regression;
mod summary;

pub use bootstrap::{Interval, bootstrap};
pub use discriminant::Moments;
pub use kalman::{Kalman, Motion, Noise};
pub use latent::{Latent, Means};
pub use logistic::{BinaryExample, Logistic, sigmoid};
pub use probit::Probit;
pub use proportion::Proportion;
pub use regression::{least_squares, slope, support_vector};
pub use summary::{area_under_curve, correlation, deviation, mean, mean_with_margin, root_mean_square, tidy};
