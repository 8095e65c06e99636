//! Progress on standard error.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar with the time left, for `length` steps. It shows only on a terminal, and clears itself.
pub fn bar(label: &str, length: u64) -> ProgressBar {
    let template = "{prefix} {wide_bar} {human_pos}/{human_len}, {eta} left";
    ProgressBar::new(length)
        .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_prefix(label.to_owned())
        .with_finish(ProgressFinish::AndClear)
}
