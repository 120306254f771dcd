//! Messages and progress on stderr. Off a terminal they are plain lines, fit for a CI log.

use std::fmt::Display;
use std::io::Write;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// One line on stderr. A closed stderr is not an error.
pub(crate) fn note(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// A step of unknown length, which lasts until this is dropped.
pub(crate) struct Spinner(ProgressBar);

impl Spinner {
    pub fn new(message: String) -> Self {
        note(message);
        Self(styled(ProgressBar::new_spinner(), "{spinner} {elapsed}"))
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
