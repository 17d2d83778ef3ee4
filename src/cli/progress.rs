//! A progress bar, on a terminal and only once the work has proved long.

use std::fs;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(50);

#[derive(Clone, Default)]
pub(super) struct Progress {
    bar: Option<ProgressBar>,
    /// When output was last allowed, counted from the start.
    last_output: Duration,
}

impl Progress {
    /// For reading `paths`. Their sizes are asked for only if there is a terminal.
    pub fn new<'a>(paths: impl Iterator<Item = &'a Path>) -> Progress {
        if !io::stderr().is_terminal() {
            return Progress::default();
        }
        let size = |path| fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|it| it.len());
        let total = paths.filter_map(size).reduce(u64::saturating_add);
        let template = match total {
            Some(_) => "{wide_bar} {decimal_bytes} of {decimal_total_bytes}, {eta} left",
            None => "{decimal_bytes} read",
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        Progress { bar: Some(bar.with_style(style)), ..Progress::default() }
    }

    /// Counts what is read from `inner`.
    pub fn track<R>(&self, inner: R) -> Tracked<'_, R> {
        Tracked { inner, progress: self, counted: 0 }
    }

    fn advance(&self, bytes: u64) {
        let Some(bar) = &self.bar else { return };
        if bar.is_hidden() && bar.elapsed() > PATIENCE {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.inc(bytes);
    }

    /// Whether to write to the terminal now. The bar would flicker if that came for every line.
    pub fn allows_output(&mut self) -> bool {
        let Some(bar) = self.bar.as_ref().filter(|bar| !bar.is_hidden()) else { return true };
        let is_due = bar.elapsed() > self.last_output + FRAME;
        if is_due {
            self.last_output = bar.elapsed();
        }
        is_due
    }

    /// Takes the bar off the screen while `write` writes.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    pub fn clear(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

pub(super) struct Tracked<'a, R> {
    inner: R,
    progress: &'a Progress,
    counted: u64,
}

impl<R: Read> Read for Tracked<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.counted += count as u64;
        self.progress.advance(count as u64);
        Ok(count)
    }
}

/// Going back, as after a search for hints, takes the progress back too.
impl<R: Seek> Seek for Tracked<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = self.inner.seek(to)?;
        if let Some(bar) = &self.progress.bar {
            bar.dec(self.counted.saturating_sub(position));
        }
        self.counted = position;
        Ok(position)
    }
}
