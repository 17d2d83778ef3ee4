//! The folder that a site is written to.
//!
//! A manifest in it lists the site's files. A later run replaces or removes those, and touches no
//! other. No symbolic link below the folder is followed.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::address::is_site_name;
use crate::schema::locate::describe;
use crate::{Diagnostic, DiagnosticKind, Error};

const MANIFEST: &str = ".xscs-site";

pub(super) struct Output<'a> {
    folder: &'a Path,
    /// Below the folder, with `/` between their parts.
    files: BTreeSet<String>,
    earlier: BTreeSet<String>,
}

fn cannot_write(path: &Path, reason: &str) -> Error {
    let message = format!("cannot write `{}`: {reason}", path.display());
    Diagnostic::new(DiagnosticKind::Io, "io", message).into()
}

fn attempt<T>(path: &Path, action: impl FnOnce(&Path) -> io::Result<T>) -> Result<T, Error> {
    action(path).map_err(|cause| cannot_write(path, &describe(&cause)))
}

fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
        .or_else(|cause| if cause.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(cause) })
}

fn subfolders(files: &BTreeSet<String>) -> BTreeSet<&str> {
    files.iter().filter_map(|file| Some(file.split_once('/')?.0)).collect()
}

impl<'a> Output<'a> {
    /// Makes room for `files`, or changes nothing if something else is in the way of one.
    pub fn prepare(folder: &'a Path, files: BTreeSet<String>) -> Result<Output<'a>, Error> {
        attempt(folder, |folder| fs::create_dir_all(folder))?;
        let manifest = fs::read_to_string(folder.join(MANIFEST)).unwrap_or_default();
        let is_folder = |name: &str| fs::symlink_metadata(folder.join(name)).map(|it| it.is_dir());
        let is_own = |file: &&str| match file.split_once('/') {
            Some((outer, name)) => {
                is_site_name(outer) && is_site_name(name) && is_folder(outer).unwrap_or(false)
            }
            None => is_site_name(file),
        };
        let earlier: BTreeSet<_> = manifest.lines().filter(is_own).map(str::to_owned).collect();

        let blocked_folder =
            subfolders(&files).into_iter().find(|it| matches!(is_folder(it), Ok(false)));
        let present: BTreeSet<_> =
            subfolders(&files).into_iter().filter(|it| is_folder(it).is_ok()).collect();
        let may_exist = |file: &&str| file.split_once('/').is_none_or(|it| present.contains(it.0));
        let blocked_file = || {
            files
                .difference(&earlier)
                .map(String::as_str)
                .filter(may_exist)
                .find(|it| is_folder(it).is_ok())
        };
        if let Some(name) = blocked_folder.or_else(blocked_file) {
            let mut error =
                cannot_write(&folder.join(name), "it is there, and is not part of an earlier site");
            error.diagnostics[0].help.push("move it away, or choose another folder".to_owned());
            return Err(error);
        }
        let output = Output { folder, files, earlier };
        // If this run is cut short, the next still knows every file as its own.
        output.write_manifest(output.files.union(&output.earlier))?;
        for name in subfolders(&output.files) {
            attempt(&folder.join(name), |folder| fs::create_dir_all(folder))?;
        }
        Ok(output)
    }

    pub fn write(&self, file: &str, text: &str) -> Result<(), Error> {
        attempt(&self.folder.join(file), |path| {
            if self.earlier.contains(file) {
                remove(path)?;
            }
            File::create_new(path)?.write_all(text.as_bytes())
        })
    }

    /// Removes what only the earlier site had.
    pub fn finish(self) -> Result<(), Error> {
        for file in self.earlier.difference(&self.files) {
            attempt(&self.folder.join(file), remove)?;
        }
        for name in subfolders(&self.earlier) {
            // One that still has files in it stays.
            _ = fs::remove_dir(self.folder.join(name));
        }
        self.write_manifest(self.files.iter())
    }

    fn write_manifest<'f>(&self, files: impl Iterator<Item = &'f String>) -> Result<(), Error> {
        let text: String = files.flat_map(|file| [file, "\n"]).collect();
        let draft = self.folder.join(format!("{MANIFEST}.new"));
        attempt(&self.folder.join(MANIFEST), |path| {
            remove(&draft)?;
            File::create_new(&draft)?.write_all(text.as_bytes())?;
            fs::rename(&draft, path)
        })
    }
}
