//! Telling the user how things are going, on standard error.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar on standard error that counts to `total`, or a spinner if the total is unknown.
///
/// Only a terminal shows it, and it clears itself when it is dropped.
pub fn progress_bar(label: &str, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (
            ProgressBar::new(total),
            "{prefix} {wide_bar} {percent:>3} %, {eta} left",
        ),
        None => (
            ProgressBar::no_length(),
            "{prefix} {spinner} {human_pos} samples in {elapsed}",
        ),
    };
    bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_prefix(label.to_owned())
        .with_finish(ProgressFinish::AndClear)
}
