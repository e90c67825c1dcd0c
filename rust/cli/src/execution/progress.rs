//! Progress and time left, on standard error.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};

use crate::embedding::is_embedded;
use crate::terminal::note;

/// A log gets a line this often, where a terminal gets a bar.
const LOG_INTERVAL: Duration = Duration::from_secs(30);
const EMBEDDED_INTERVAL: Duration = Duration::from_millis(100);

/// What a simulation says of its progress.
#[derive(Clone, Copy)]
pub(crate) enum Advance {
    Step,
    /// Simulated time stands still while a central scheme plans. This is in percent.
    Planning(u8),
}

pub(crate) struct Progress {
    label: String,
    bar: ProgressBar,
    last_logged: Mutex<Instant>,
}

/// From the mean rate so far: runs differ in speed, and a recent rate would swing with them.
fn time_left(elapsed: Duration, done: u64, total: u64) -> String {
    match done {
        0 => "starting".into(),
        _ => {
            let left = elapsed.mul_f64(total.saturating_sub(done) as f64 / done as f64);
            format!("{} left", HumanDuration(left))
        }
    }
}

pub(crate) fn count_of_runs(runs: usize) -> String {
    if runs == 1 { "1 run".into() } else { format!("{runs} runs") }
}

impl Progress {
    pub(crate) fn new(runs: usize, steps_each: u64) -> Self {
        let (label, steps) = (count_of_runs(runs), runs as u64 * steps_each);
        let style = ProgressStyle::with_template("{msg} [{wide_bar}] {percent:>3}%  {left:18}")
            .expect("the template is valid")
            .progress_chars("=> ")
            .with_key("left", |state: &ProgressState, out: &mut dyn std::fmt::Write| {
                let total = state.len().unwrap_or_default();
                let _ = out.write_str(&time_left(state.elapsed(), state.pos(), total));
            });
        let bar = ProgressBar::new(steps).with_style(style).with_message(label.clone());
        bar.tick();
        Self { label, bar, last_logged: Mutex::new(Instant::now()) }
    }

    /// Prints a line above the bar.
    pub(crate) fn interrupt(&self, text: &str) {
        self.bar.suspend(|| note!("{text}"));
    }

    pub(crate) fn advance(&self, steps: u64) {
        self.bar.set_message(self.label.clone());
        self.bar.inc(steps);
        self.log();
    }

    pub(crate) fn planning(&self, percent: u8) {
        self.bar.set_message(format!("{} (planning, {percent}%)", self.label));
        self.log();
    }

    fn log(&self) {
        let mut last_logged = self.last_logged.lock().expect("no holder panics");
        let interval = if is_embedded() { EMBEDDED_INTERVAL } else { LOG_INTERVAL };
        if !self.bar.is_hidden() || last_logged.elapsed() < interval {
            return;
        }
        *last_logged = Instant::now();
        let (done, total) = (self.bar.position(), self.bar.length().unwrap_or(1));
        if is_embedded() {
            note!("progress: {done} {total} {}", self.bar.message());
        } else {
            let left = time_left(self.bar.elapsed(), done, total);
            note!("{}: {}%, {left}", self.bar.message(), 100 * done / total.max(1));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
