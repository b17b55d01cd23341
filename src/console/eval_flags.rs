//! The flags that choose the evaluator.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::common::name_of;
use crate::eval::EvalModel;
use crate::eval::nnue::FvScale;

#[derive(clap::Args)]
pub struct EvalFlags {
    /// Shobute's weights, or a standard NNUE net or its folder [default: the embedded weights]
    #[arg(long, value_name = "FILE")]
    eval_file: Option<PathBuf>,
    /// The divisor of a standard net's output [default: that of eval_options.txt beside it, or 16]
    #[arg(long, value_name = "N", requires = "eval_file")]
    #[expect(clippy::doc_markdown, reason = "this is the text of --help")]
    fv_scale: Option<FvScale>,
}

impl EvalFlags {
    pub fn path(&self) -> Option<PathBuf> {
        self.eval_file
            .as_ref()
            .map(|path| if path.is_dir() { path.join(EvalModel::USUAL_FILE) } else { path.clone() })
    }

    /// None for the embedded weights.
    pub fn load(&self) -> Result<Option<EvalModel>> {
        self.path()
            .map(|path| EvalModel::load(&path, self.fv_scale).with_context(|| name_of(&path)))
            .transpose()
    }
}
