//! Translating a schema document there and back.

use super::{Error, SchemaDocument, SyntaxOptions};
use crate::diagnostic::Source;
use crate::schema::locate::Syntax;
use crate::xsd;

/// What a schema document says before and after a trip through the other syntax.
///
/// Both texts leave out what is only spelling, such as layout, so that their lines can be
/// compared. They are for people to read, and their form may change between releases.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RoundTrip {
    /// The document as it is.
    pub before: String,
    /// The document as it came back.
    pub after: String,
}

impl RoundTrip {
    /// Whether the document came back whole.
    pub fn is_lossless(&self) -> bool {
        self.before == self.after
    }
}

impl SchemaDocument {
    /// Translates it to the other syntax and back, in memory. `options` are those of the way there.
    /// An XSD is compared with the text that it was read from, whatever has been changed since.
    ///
    /// ```
    /// use xscs::{SchemaDocument, SyntaxOptions};
    ///
    /// let options = SyntaxOptions::default();
    /// let document = SchemaDocument::parse("note.xscs", "element note { xs:string }", &options)?;
    /// assert!(document.round_trip(&options)?.is_lossless());
    /// # Ok::<(), xscs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`SchemaDocument::print`], or if the translation passes a limit.
    pub fn round_trip(&self, options: &SyntaxOptions) -> Result<RoundTrip, Error> {
        let plain = SyntaxOptions { limits: options.limits, ..SyntaxOptions::default() };
        let back = self.translated(options)?.translated(&plain)?;
        Ok(RoundTrip { before: self.normal_form(&plain)?, after: back.normal_form(&plain)? })
    }

    /// Prints it in the other syntax, and reads that.
    fn translated(&self, options: &SyntaxOptions) -> Result<SchemaDocument, Error> {
        let syntax = self.syntax().other();
        let name = format!("<translation>.{}", syntax.extension());
        SchemaDocument::parse(name, self.print(syntax, options)?.text, options)
    }

    fn normal_form(&self, options: &SyntaxOptions) -> Result<String, Error> {
        match self.syntax() {
            Syntax::Xscs => Ok(self.print(Syntax::Xscs, options)?.text),
            Syntax::Xsd if self.is_inline => {
                let alone = self.print(Syntax::Xsd, options)?.text;
                SchemaDocument::parse("<schema>.xsd", alone, options)?.normal_form(options)
            }
            Syntax::Xsd => xsd::normal_form(self.source(), &options.limits)
                .map_err(|fault| fault.locate(&self.sources).into()),
        }
    }

    fn source(&self) -> &Source {
        self.sources.iter().next().expect("a document has its source")
    }
}
