//! The Markdown tables that the experiments print.

use crate::stats::mean_with_margin;

/// The mean and its 95% margin.
pub fn with_margin(values: &[f64]) -> String {
    mean_with_margin(values)
        .map_or("not defined".to_owned(), |(mean, margin)| format!("{mean:.1} ± {margin:.1}"))
}

pub fn percent(shares: &[f64]) -> String {
    with_margin(&shares.iter().map(|share| 100.0 * share).collect::<Vec<_>>())
}

pub fn table(
    heading: impl IntoIterator<Item: ToString>,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> String {
    let heading: Vec<String> = heading.into_iter().map(|cell| cell.to_string()).collect();
    let rule = vec!["---".to_owned(); heading.len()];
    [heading, rule].into_iter().chain(rows).map(|cells| ["| ", &cells.join(" | "), " |\n"].concat()).collect()
}
