//! `xscs convert --recursive`: a set of documents, with its layout kept.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::{overwrites_input, publish, renamed};
use crate::cli::console::Console;
use crate::cli::files;
use crate::cli::save::Transaction;
use crate::diagnostic::{Fault, Span};
use crate::model::Text;
use crate::schema::locate::{FileId, MISSING_DOCUMENT, absolute, unreadable};
use crate::{
    Address, Content, Diagnostic, Error, FileResolver, Limit, Resolver, SchemaDocument, Syntax,
    SyntaxOptions,
};

pub(super) fn run(
    roots: &[PathBuf],
    folder: &Path,
    to: Option<Syntax>,
    options: &SyntaxOptions,
    console: &mut Console,
) -> Result<(), Error> {
    let mut set = DocumentSet::read(roots, options)?;
    let to = to.or_else(|| Some(set.members[0].document.as_ref()?.syntax().other()));
    let mut diagnostics = Error::check(std::mem::take(&mut set.diagnostics))?;
    let to = to.expect("with no errors, every member has its document");
    let outputs = set.outputs(folder, to)?;
    let mut written = Transaction::default();
    for (member, output) in set.members.into_iter().zip(&outputs) {
        let Some(mut document) = member.document else { continue };
        for (location, link) in document.locations_mut().zip(member.links) {
            match link {
                Some(target) => *location = relocated(location, output, &outputs[target], to),
                None => publish(location, to),
            }
        }
        match document.print(to, options) {
            Ok(printed) => {
                diagnostics.extend(printed.warnings);
                written.add_folder(output.parent().unwrap_or(folder))?;
                written.add(output, printed.text.as_bytes())?;
            }
            Err(error) => diagnostics.extend(error.diagnostics),
        }
    }
    let warnings = Error::check(diagnostics)?;
    written.commit()?;
    console.report(&warnings);
    outputs.iter().for_each(|output| console.line(&output.to_string_lossy()));
    Ok(())
}

/// The named documents, then every local one that they reach.
struct DocumentSet<'a> {
    options: &'a SyntaxOptions,
    members: Vec<Member>,
    by_file: HashMap<Option<FileId>, usize>,
    diagnostics: Vec<Diagnostic>,
}

struct Member {
    path: PathBuf,
    /// `None` if it has errors.
    document: Option<SchemaDocument>,
    /// For each of its locations, the member that it leads to.
    links: Vec<Option<usize>>,
}

impl<'a> DocumentSet<'a> {
    fn read(roots: &[PathBuf], options: &'a SyntaxOptions) -> Result<DocumentSet<'a>, Error> {
        let mut set = DocumentSet {
            options,
            members: Vec::new(),
            by_file: HashMap::new(),
            diagnostics: Vec::new(),
        };
        for root in roots {
            if files::is_stdin(root) {
                return Err(files::wrong_usage("`--recursive` needs files, not standard input"));
            }
            let content = FileResolver.resolve(&Address::Path(root.clone()));
            set.add(root, content.map_err(|cause| files::cannot_read(root, &cause))?)?;
        }
        let mut next = 0;
        while next < set.members.len() {
            set.follow_links(next)?;
            next += 1;
        }
        Ok(set)
    }

    fn add(&mut self, path: &Path, content: Content) -> Result<usize, Error> {
        let index = *self.by_file.entry(content.file_id()).or_insert(self.members.len());
        if index < self.members.len() {
            return Ok(index);
        } else if index >= self.options.limits.get(Limit::SchemaDocuments) {
            return Err(Error::unplaced(
                self.options.limits.passed(Limit::SchemaDocuments, Span::NONE),
            ));
        }
        let parsed = SchemaDocument::parse(path, content, self.options);
        self.diagnostics.extend_from_slice(
            parsed.as_ref().map_or_else(Error::diagnostics, SchemaDocument::warnings),
        );
        self.members.push(Member {
            path: path.to_owned(),
            document: parsed.ok(),
            links: Vec::new(),
        });
        Ok(index)
    }

    fn follow_links(&mut self, from: usize) -> Result<(), Error> {
        let member = &mut self.members[from];
        let Some(document) = &mut member.document else { return Ok(()) };
        let locations: Vec<Text> = document.location_texts().map(|it| it.clone()).collect();
        let (base, sources) = (Address::Path(member.path.clone()), document.sources.clone());
        for location in locations {
            let link = match find(&base, &location) {
                Ok(Some((path, content))) => Some(self.add(&path, content)?),
                Ok(None) => None,
                Err(fault) => {
                    self.diagnostics.push(fault.locate(&sources));
                    None
                }
            };
            self.members[from].links.push(link);
        }
        Ok(())
    }

    /// Where each member goes: below `folder`, as they stand below their common folder.
    fn outputs(&self, folder: &Path, to: Syntax) -> Result<Vec<PathBuf>, Error> {
        let inputs: Vec<_> = self.members.iter().map(|member| absolute(&member.path)).collect();
        let holds_all = |folder: &&Path| inputs.iter().all(|input| input.starts_with(folder));
        let common = inputs[0].ancestors().skip(1).find(holds_all);
        let common =
            common.ok_or_else(|| files::wrong_usage("the documents have no folder in common"))?;
        let place = |input: &PathBuf| {
            let below = input.strip_prefix(common).unwrap_or(input);
            let name = renamed(&below.file_name().unwrap_or_default().to_string_lossy(), to);
            folder.join(below.with_file_name(name))
        };
        let outputs: Vec<_> = inputs.iter().map(place).collect();
        let mut taken = HashMap::new();
        for (Member { path, .. }, output) in self.members.iter().zip(&outputs) {
            if let Some(other) = taken.insert(output, path) {
                let (first, second, output) = (other.display(), path.display(), output.display());
                let message =
                    format!("`{first}` and `{second}` would both be written to `{output}`");
                return Err(files::wrong_usage(message).with_help("rename one of them"));
            } else if self.by_file.contains_key(&FileId::at(output)) {
                return Err(overwrites_input(output));
            }
        }
        Ok(outputs)
    }
}

/// The file at a location. There is none at a remote one, and a warning if a local one is missing.
fn find(base: &Address, location: &Text) -> Result<Option<(PathBuf, Content)>, Fault> {
    let direct = base.join(&location.value);
    if direct.as_path().is_none() || location.value.is_empty() {
        return Ok(None);
    }
    for address in [direct.clone()].into_iter().chain(base.join_literally(&location.value)) {
        match FileResolver.resolve(&address) {
            Ok(content) => return Ok(address.as_path().map(|path| (path.to_owned(), content))),
            Err(cause) if cause.kind() == ErrorKind::NotFound => {}
            Err(cause) => {
                let mut fault = unreadable(&address, &cause);
                fault.span = location.span;
                return Err(fault);
            }
        }
    }
    let message = format!("there is no file `{direct}`, so it is not converted");
    Err(Fault::warning(MISSING_DOCUMENT, location.span, message))
}

/// The location of `target` from the file `from`: as the author spelt it, if that still holds.
fn relocated(written: &str, from: &Path, target: &Path, to: Syntax) -> String {
    let kept = renamed(&written.replace('\\', "/"), to);
    let is_relative = !kept.starts_with('/') && !kept.contains(':');
    if is_relative && Address::Path(from.to_owned()).join(&kept).as_path() == Some(target) {
        return kept;
    }
    let shared = from.components().zip(target.components()).take_while(|(a, b)| a == b).count();
    let shared = shared.min(from.components().count() - 1);
    let mut path: PathBuf = from.components().skip(shared + 1).map(|_| "..").collect();
    path.extend(target.components().skip(shared));
    Address::location_of(&path)
}
