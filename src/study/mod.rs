//! Experiments on the difficulty measures. Each gives a Markdown table, as `docs/difficulty.md` has them.

mod branching;
mod odds;
mod prediction;

pub use branching::branching;
pub use odds::Odds;
pub use prediction::{Reviewed, prediction};

fn table(heading: impl IntoIterator<Item = String>, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let heading: Vec<String> = heading.into_iter().collect();
    let rule = vec!["---".to_owned(); heading.len()];
    [heading, rule]
        .into_iter()
        .chain(rows)
        .map(|cells| format!("| {} |\n", cells.join(" | ")))
        .collect::<Vec<_>>()
        .concat()
}
