//! Running programs, and showing what they cost.

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// A time is the least of this many runs.
const ROUNDS: usize = 5;

/// A command line, and the exit status that it must give for its cost to count.
pub struct Job {
    words: Vec<OsString>,
    input: Option<PathBuf>,
    status: i32,
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
}

/// A table in Markdown, printed a row at a time.
pub struct Table;

impl Job {
    pub fn xscs<const N: usize>(args: [&str; N]) -> Job {
        Job::new(env!("CARGO_BIN_EXE_xscs")).args(args)
    }

    pub fn xmllint<const N: usize>(args: [&str; N]) -> Job {
        Job::new("xmllint").args(["--nonet", "--huge"]).args(args)
    }

    fn new(program: &str) -> Job {
        Job { words: vec![program.into()], input: None, status: 0 }
    }

    pub fn args<const N: usize>(mut self, args: [&str; N]) -> Job {
        self.words.extend(args.map(OsString::from));
        self
    }

    pub fn files<'a>(mut self, paths: impl IntoIterator<Item = &'a PathBuf>) -> Job {
        self.words.extend(paths.into_iter().map(OsString::from));
        self
    }

    pub fn input(self, path: &Path) -> Job {
        Job { input: Some(path.to_owned()), ..self }
    }

    pub fn exiting(self, status: i32) -> Job {
        Job { status, ..self }
    }

    /// The wall time, or `None` if the program is not installed.
    pub fn cost(&self) -> Option<Cost> {
        let time = |_| {
            let start = Instant::now();
            self.run(&[]).map(|()| start.elapsed().as_secs_f64())
        };
        (0..ROUNDS).map_while(time).reduce(f64::min).map(|seconds| Cost { seconds })
    }

    /// The peak of resident memory, or nothing if that can't be told.
    pub fn peak(&self) -> String {
        let kibibytes = || {
            let report = tempfile::NamedTempFile::new().ok()?;
            self.run(&["time", "-f", "%M", "-o", report.path().to_str()?])?;
            std::fs::read_to_string(report.path()).ok()?.trim().parse::<f64>().ok()
        };
        kibibytes().map_or_else(String::new, |peak| format!("{:.1} MiB", peak / 1024.0))
    }

    fn run(&self, wrapper: &[&str]) -> Option<()> {
        /// How a wrapper says that the program is missing.
        const NOT_FOUND: i32 = 127;
        let words: Vec<OsString> =
            wrapper.iter().map(OsString::from).chain(self.words.clone()).collect();
        let input =
            self.input.as_ref().map(|path| File::open(path).expect("the input was written"));
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(input.map_or(Stdio::null(), Stdio::from));
        let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status().ok();
        let status = status.filter(|status| status.code() != Some(NOT_FOUND))?;
        assert_eq!(
            status.code(),
            Some(self.status),
            "a wrong verdict from {:?}",
            &words[..words.len().min(12)]
        );
        Some(())
    }
}

impl Cost {
    pub fn time(cost: Option<Cost>) -> String {
        cost.map_or_else(String::new, |cost| format!("{:.0} ms", cost.seconds * 1e3))
    }
}

pub fn ratio(above: Option<Cost>, below: Option<Cost>) -> String {
    above.zip(below).map_or_else(String::new, |(a, b)| format!("{:.1}x", a.seconds / b.seconds))
}

impl Table {
    pub fn new(heads: &[&str]) -> Table {
        Table.row(heads);
        println!("| --- |{}", " ---: |".repeat(heads.len() - 1));
        Table
    }

    pub fn row(&self, cells: &[&str]) {
        println!("| {} |", cells.join(" | "));
    }
}
