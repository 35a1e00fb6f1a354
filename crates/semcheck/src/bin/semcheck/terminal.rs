//! The streams and progress bars of a terminal.

use std::io::{self, Write};
use std::time::Duration;

pub use indicatif::ProgressBar;
use indicatif::{ProgressFinish, ProgressStyle};

pub type Output = io::StdoutLock<'static>;

pub fn output() -> Output {
    io::stdout().lock()
}

pub fn errors() -> impl Write {
    anstream::stderr()
}

/// Drawn only when standard error is a terminal, and wiped when it is dropped.
pub fn progress(total: Option<u64>, unit: &str) -> ProgressBar {
    let template = match total {
        Some(_) => format!("{{bar:30}} {{human_pos}}/{{human_len}} {unit}, {{elapsed}} {{msg}}"),
        None => format!("{{spinner}} {{human_pos}} {unit}, {{elapsed}} {{msg}}"),
    };
    let style =
        ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());
    total
        .map_or_else(ProgressBar::no_length, ProgressBar::new)
        .with_finish(ProgressFinish::AndClear)
        .with_style(style)
}

pub fn spinner(doing: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {msg}, {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::no_length().with_style(style).with_message(doing.to_string());
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar.with_finish(ProgressFinish::AndClear)
}
