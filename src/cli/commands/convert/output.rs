//! The files that `convert` writes, or with `--check` only compares.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::Error;
use crate::cli::console::{Console, Status};
use crate::cli::save::Transaction;
use crate::cli::{files, render};
use crate::compact::with_line_ends_of;

/// How much longer than its new text an old file is read, to show what differs.
const SLACK: usize = 1 << 20;

pub(super) enum Output {
    Write(Transaction),
    Check(Vec<Outdated>),
}

pub(super) struct Outdated {
    name: String,
    /// `None` if there is no such file.
    diff: Option<String>,
}

impl Output {
    pub fn new(check: bool) -> Output {
        if check { Output::Check(Vec::new()) } else { Output::Write(Transaction::default()) }
    }

    pub fn add_folder(&mut self, folder: &Path) -> Result<(), Error> {
        match self {
            Output::Write(files) => files.add_folder(folder),
            Output::Check(_) => Ok(()),
        }
    }

    /// A file that exists keeps its line ends.
    pub fn add(&mut self, path: &Path, text: String) -> Result<(), Error> {
        let old = existing(path, 2 * text.len() + SLACK);
        let text = match &old {
            Ok(Some(old)) => with_line_ends_of(old, text),
            _ => text,
        };
        match self {
            Output::Write(files) => files.add(path, text.as_bytes())?,
            Output::Check(outdated) => {
                let old = old.map_err(|cause| files::cannot_read(path, &cause))?;
                if old.as_deref() != Some(text.as_bytes()) {
                    let name = path.display().to_string();
                    let diff = old.map(|old| {
                        render::unified_diff([&name, &name], &String::from_utf8_lossy(&old), &text)
                    });
                    outdated.push(Outdated { name, diff });
                }
            }
        }
        Ok(())
    }

    pub fn finish(self, console: &mut Console) -> Result<(), Error> {
        match self {
            Output::Write(files) => files.commit()?,
            Output::Check(outdated) => {
                for Outdated { name, diff } in outdated {
                    console.raise(Status::Negative);
                    diff.iter().for_each(|diff| console.diff(diff));
                    console.line(&format!(
                        "{name}: {}",
                        if diff.is_some() { "out of date" } else { "missing" }
                    ));
                }
            }
        }
        Ok(())
    }
}

/// The first bytes of the file at `path`. Reading a pipe or a device could wait for ever.
fn existing(path: &Path, most: usize) -> std::io::Result<Option<Vec<u8>>> {
    if files::is_stream(path) || !path.is_file() {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(most as u64).read_to_end(&mut bytes)?;
    Ok(Some(bytes))
}
