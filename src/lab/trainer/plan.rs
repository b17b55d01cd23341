//! The settings of a training run. A checkpoint stores them under these names.

use serde::{Deserialize, Serialize};

/// The settings of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrainingPlan {
    pub epochs: u32,
    pub batch_size: u32,
    /// The peak learning rate. It falls in a straight line to zero at the end of the run.
    pub learning_rate: f32,
    pub weight_decay: f32,
    /// With scored positions, the share of the target that is the game's result, the rest being the teacher's win
    /// rate. With games alone, the weight of the result's loss.
    pub result_weight: f32,
    pub seed: u64,
    /// Only if there are games to learn from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub three_parts: Option<ThreeParts>,
}

impl TrainingPlan {
    /// The default settings for learning from games alone, or else for a run with scored positions.
    pub fn usual(games_alone: bool, result_weight: f32, seed: u64) -> Self {
        let (epochs, batch_size, learning_rate, weight_decay) =
            if games_alone { (1, 4096, 0.000_05, 0.0) } else { (12, 16_384, 0.0012, 8.0) };
        Self { epochs, batch_size, learning_rate, weight_decay, result_weight, seed, three_parts: None }
    }
}

/// The settings of Shueso's three-part loss.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ThreeParts {
    /// The positions to draw for each epoch.
    pub positions: u64,
    pub siblings: usize,
    /// The weights of the first and the third loss.
    pub move_weight: f32,
    pub depth_weight: f32,
    pub l1: f32,
}

impl ThreeParts {
    /// For games alone. Beside scored positions, weight decay does the same job.
    pub const USUAL_L1: f32 = 0.02;
}
