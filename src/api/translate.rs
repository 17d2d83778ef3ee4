//! Reading and writing single schema documents.

use std::borrow::Cow;
use std::fmt;
use std::path::PathBuf;

use super::Error;
use crate::compact::{self, PrintOptions, ReadOptions};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Fault, Source, Sources};
use crate::limits::Limits;
use crate::model::{Document, Item, Text};
use crate::names::XsdVersion;
use crate::schema::conditional;
use crate::schema::locate::{Address, Content, Decoded, Syntax, emptiness};
use crate::xsd::{self, Wsdl};

/// How a schema document is read and written. Change the fields of [`SyntaxOptions::default`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SyntaxOptions {
    /// The columns that output is fitted into. The default is 100.
    pub width: usize,
    /// Accept and write only the compact syntax of the 2003 report, without our extensions.
    pub strict: bool,
    /// Write annotations and comments, as by default.
    pub annotations: bool,
    /// With XSD 1.0, what is written accepts all the documents that the original does, and uses
    /// nothing of XSD 1.1. What only narrows, such as an assertion, is dropped with a warning.
    pub xsd_version: XsdVersion,
    /// The limits on what is read.
    pub limits: Limits,
}

impl Default for SyntaxOptions {
    fn default() -> SyntaxOptions {
        SyntaxOptions {
            width: compact::DEFAULT_WIDTH,
            strict: false,
            annotations: true,
            xsd_version: XsdVersion::V1_1,
            limits: Limits::default(),
        }
    }
}

/// One schema document, with all that its author wrote. Only its syntax has been checked, and the
/// documents that it names have not been read.
///
/// ```
/// use xscs::{SchemaDocument, Syntax, SyntaxOptions};
///
/// let options = SyntaxOptions::default();
/// let document = SchemaDocument::parse("note.xscs", "element note { xs:string }", &options)?;
/// let xsd = document.print(Syntax::Xsd, &options)?.text;
/// assert!(xsd.contains(r#"<xs:element name="note" type="xs:string"/>"#));
/// # Ok::<(), xscs::Error>(())
/// ```
#[derive(Clone)]
pub struct SchemaDocument {
    pub(crate) model: Document,
    pub(crate) sources: Sources,
    syntax: Syntax,
    /// Whether it is only a part of its source, which is a WSDL file.
    pub(super) is_inline: bool,
    warnings: Vec<Diagnostic>,
}

/// What a file holds.
pub(crate) enum SchemaFile {
    /// A schema document, or a WSDL file with one schema and no imports.
    One(SchemaDocument),
    /// `outline` has the WSDL file's imports as its items, and all the warnings.
    Wsdl { outline: SchemaDocument, schemas: Vec<SchemaDocument> },
}

/// A schema document as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Printed {
    /// The document.
    pub text: String,
    /// What [`SyntaxOptions::strict`] or [`SyntaxOptions::xsd_version`] made it leave out.
    pub warnings: Vec<Diagnostic>,
}

impl SchemaDocument {
    /// Reads a string or bytes. Messages call it `path`, whose extension gives the syntax; failing
    /// that, the content does. A WSDL file will do if it has one schema and imports nothing.
    ///
    /// # Errors
    ///
    /// Every error in its syntax.
    pub fn parse(
        path: impl Into<PathBuf>,
        content: impl Into<Content>,
        options: &SyntaxOptions,
    ) -> Result<SchemaDocument, Error> {
        match SchemaFile::parse(path.into(), content.into(), options)? {
            SchemaFile::One(document) => Ok(document),
            SchemaFile::Wsdl { outline, schemas } => Err(outline.not_one_schema(schemas.len())),
        }
    }

    /// For the outline of a WSDL file.
    pub(crate) fn not_one_schema(&self, schemas: usize) -> Error {
        let imports = self.model.items.len();
        let message = format!(
            "this WSDL file is not one schema document: it has {schemas} inline, and imports {imports}"
        );
        let fault = Fault::new(DiagnosticKind::Usage, "usage", self.model.meta.head, message);
        fault.locate(&self.sources).into()
    }

    /// The syntax that it was read from.
    pub fn syntax(&self) -> Syntax {
        self.syntax
    }

    /// What is allowed in it, but may not be what its author meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The location of each `include`, `import`, `redefine` and `override`, to read or to change.
    pub fn locations_mut(&mut self) -> impl Iterator<Item = &mut String> {
        self.location_texts().map(|text| &mut text.value)
    }

    pub(crate) fn location_texts(&mut self) -> impl Iterator<Item = &mut Text> {
        self.model.items.iter_mut().filter_map(|item| match item {
            Item::Inclusion(inclusion) => Some(&mut inclusion.location),
            Item::Import(import) => import.location.as_mut(),
            _ => None,
        })
    }

    /// Writes it in either syntax.
    ///
    /// # Errors
    ///
    /// With [`SyntaxOptions::strict`], each construct that can't be left out without changing the
    /// meaning. For XSD 1.0, each construct without which it would accept fewer documents.
    pub fn print(&self, syntax: Syntax, options: &SyntaxOptions) -> Result<Printed, Error> {
        let SyntaxOptions { width, strict, annotations, xsd_version, .. } = *options;
        let (mut model, mut faults) = (Cow::Borrowed(&self.model), Vec::new());
        if xsd_version == XsdVersion::V1_0 {
            faults = conditional::downgrade(model.to_mut());
        }
        let text = match syntax {
            Syntax::Xscs => {
                let (text, more) =
                    compact::print(&model, &PrintOptions { width, strict, annotations });
                faults.extend(more);
                text
            }
            Syntax::Xsd => {
                if !annotations {
                    model.to_mut().strip_annotations();
                }
                xsd::print(&model, width)
            }
        };
        Ok(Printed { text, warnings: Error::check_faults(faults, &self.sources)? })
    }
}

impl SchemaFile {
    pub(crate) fn parse(
        path: PathBuf,
        content: Content,
        options: &SyntaxOptions,
    ) -> Result<SchemaFile, Error> {
        let address = Address::Path(path);
        let known = Syntax::of_address(&address);
        let Decoded { syntax, text, error } =
            content.decode(&address, known, &options.limits).map_err(Error::unplaced)?;
        let mut sources = Sources::default();
        let source = sources.add(address.to_string(), text);
        let may_be_wsdl = error.is_none() && syntax == Syntax::Xsd;
        let wsdl = may_be_wsdl.then(|| xsd::read_wsdl(&source, &options.limits, None)).flatten();
        let is_inline = wsdl.is_some();
        let document = |model, faults| -> Result<SchemaDocument, Error> {
            let (warnings, sources) = (Error::check_faults(faults, &sources)?, sources.clone());
            Ok(SchemaDocument { model, sources, syntax, is_inline, warnings })
        };
        let (model, faults) = match (error, wsdl) {
            (Some(error), _) => (Document::default(), vec![error.into_fault(source.id)]),
            (None, None) => read(&source, syntax, options),
            (None, Some((Wsdl { outline, mut schemas }, faults))) => {
                if schemas.len() != 1 || !outline.items.is_empty() {
                    let outline = document(outline, faults)?;
                    let schemas = schemas.into_iter().map(|it| document(it, Vec::new()));
                    return Ok(SchemaFile::Wsdl {
                        outline,
                        schemas: schemas.collect::<Result<_, _>>()?,
                    });
                }
                (schemas.remove(0), faults)
            }
        };
        document(model, faults).map(SchemaFile::One)
    }
}

fn read(source: &Source, syntax: Syntax, options: &SyntaxOptions) -> (Document, Vec<Fault>) {
    let SyntaxOptions { strict, limits, .. } = *options;
    match (syntax.mistaken(source), syntax) {
        (Some(fault), _) => (Document::default(), vec![fault]),
        (None, Syntax::Xsd) => xsd::read(source, &limits),
        (None, Syntax::Xscs) => {
            let (model, mut faults) = compact::read(source, &ReadOptions { strict, limits });
            faults.extend(emptiness(source));
            (model, faults)
        }
    }
}

impl fmt::Debug for SchemaDocument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SchemaDocument").field("syntax", &self.syntax).finish_non_exhaustive()
    }
}

/// Lays out a text in the compact syntax afresh, and keeps its order, comments and line ends.
/// An item whose layout misleads, which [`SchemaDocument::warnings`] tells of, stays as it is.
/// Messages call it `name`. Of the options, only the width and the limits count.
///
/// # Errors
///
/// Every error in its syntax.
pub fn format(name: &str, text: &str, options: &SyntaxOptions) -> Result<String, Error> {
    Printed::formatted(name, text, options).map(|printed| printed.text)
}

impl Printed {
    /// As [`format()`], with the warnings that say why some items were left as they are.
    pub(crate) fn formatted(
        name: &str,
        text: &str,
        options: &SyntaxOptions,
    ) -> Result<Printed, Error> {
        let mut sources = Sources::default();
        let source = sources.add(name, text.strip_prefix('\u{feff}').unwrap_or(text).to_owned());
        let formatted = match Syntax::Xscs.mistaken(&source) {
            Some(fault) => Err(vec![fault]),
            None => compact::format(&source, options.width, &options.limits),
        };
        let locate =
            |faults: Vec<Fault>| faults.into_iter().map(|it| it.locate(&sources)).collect();
        match formatted {
            Ok(it) => Ok(Printed { text: it.text, warnings: locate(it.warnings) }),
            Err(faults) => Err(Error::of(locate(faults))),
        }
    }
}
