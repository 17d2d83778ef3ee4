//! Writing witnesses to a folder.

use std::collections::HashMap;
use std::path::Path;

use crate::cli::save::Transaction;
use crate::{Change, Error, Finding};

/// How much of an element's name goes into that of a file.
const LONGEST_NAME: usize = 40;

/// Where the witnesses were written. Findings with the same one share its files.
#[derive(Default)]
pub(super) struct WitnessFiles<'a> {
    paths: HashMap<(&'a str, Option<&'a str>), Paths>,
}

pub(super) struct Paths {
    pub witness: String,
    pub moved: Option<String>,
}

impl<'a> WitnessFiles<'a> {
    /// Each is called after its number and the end of its finding's path: `003-rate.xml`.
    pub fn write(folder: &Path, changes: &'a [Change]) -> Result<WitnessFiles<'a>, Error> {
        let (mut files, mut transaction) = (WitnessFiles::default(), Transaction::default());
        transaction.add_folder(folder)?;
        for (change, finding) in
            changes.iter().flat_map(|change| change.findings().iter().map(move |it| (change, it)))
        {
            let Some(text) = finding.witness() else { continue };
            if files.of(finding).is_some() {
                continue;
            }
            let step = finding.path().rsplit('/').next().and_then(|it| it.split('[').next());
            let name = step.filter(|it| !it.is_empty()).unwrap_or(&change.name);
            let name: String = name
                .chars()
                .filter(|&c| c.is_alphanumeric() || c == '-')
                .take(LONGEST_NAME)
                .collect();
            let stem = format!(
                "{:03}-{}",
                files.paths.len() + 1,
                if name.is_empty() { "document" } else { &name }
            );
            let mut add = |extension: &str, text: &str| {
                let path = folder.join(format!("{stem}.{extension}"));
                transaction.add(&path, text.as_bytes()).map(|()| path.display().to_string())
            };
            let witness = add("xml", text)?;
            let moved = finding.witness_moved().map(|it| add("moved.xml", it)).transpose()?;
            files.paths.insert((text, finding.witness_moved()), Paths { witness, moved });
        }
        transaction.commit()?;
        Ok(files)
    }

    pub fn of(&self, finding: &'a Finding) -> Option<&Paths> {
        self.paths.get(&(finding.witness()?, finding.witness_moved()))
    }
}
