//! From XML to JSON.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::{Decimals, Record, unwritten};
use crate::api::document::{OpenDocument, PushedDocument};
use crate::api::events::no_schema;
use crate::api::input::Pace;
use crate::api::{Error, Input, Schema, Validator};
use crate::designator::{NamedElement, find_element};
use crate::json_mapping::{DecodeOptions, Decoding, Output, TextOutput, TokenOutput};
use crate::validate::{Listener, Progress};
use crate::xml::Encoded;

/// Validates documents and gives them as JSON. One serves any number of threads.
///
/// A document gives one value, or with [`Decoder::each`] one for each such element. Values stop at
/// the first error. Some rules are decided late, such as keys and `IDREF`s, so the document is valid
/// only once they have ended without an error.
///
/// ```
/// use xscs::json::{Decoder, Token};
///
/// let schema = xscs::Schema::from_text("element order { (price { xs:decimal }+) }")?;
/// let decoder = Decoder::new(&schema).each("price");
/// for record in decoder.records("<order><price>1.50</price><price>01.50</price></order>") {
///     assert!(record?.tokens().eq([Token::Decimal("1.50")]));
/// }
/// # Ok::<(), xscs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Decoder {
    validator: Validator,
    each: Option<Arc<Each>>,
    defaults: bool,
    decimals: Decimals,
}

#[derive(Debug)]
struct Each {
    name: String,
    /// What it means in the validator's own schema.
    found: OnceLock<Result<NamedElement, Error>>,
}

/// The values of one document, decoded as they are asked for. After an error there are no more.
pub struct Records<'a> {
    document: Option<OpenDocument<'a>>,
    decoding: Option<Decoding<TokenOutput>>,
    error: Option<Error>,
}

/// Decodes a document that arrives in pieces, cut anywhere. It borrows nothing, and is `Send`.
///
/// ```
/// let schema = xscs::Schema::from_text("element order { (price { xs:decimal }+) }")?;
/// let mut feed = xscs::json::Decoder::new(&schema).each("price").feed("order.xml")?;
/// feed.push(b"<order><price>1.50</price><price>2");
/// assert_eq!(feed.records().map(|it| it.to_string()).collect::<Vec<_>>(), ["1.50"]);
/// feed.push(b".25</price></order>");
/// feed.finish()?;
/// assert_eq!(feed.records().map(|it| it.to_string()).collect::<Vec<_>>(), ["2.25"]);
/// # Ok::<(), xscs::Error>(())
/// ```
///
/// With [hints](Validator::hints), the pieces are only held until [`RecordFeed::finish`].
pub struct RecordFeed {
    decoder: Decoder,
    /// `None` once it is finished.
    document: Option<PushedDocument>,
    /// `None` while the schema is not known.
    decoding: Option<Decoding<TokenOutput>>,
    verdict: Result<(), Error>,
}

impl Decoder {
    /// For documents of `schema`.
    pub fn new(schema: &Schema) -> Decoder {
        Decoder::with_validator(&Validator::new(schema))
    }

    /// With all the options of `validator`, which needs to have a schema.
    pub fn with_validator(validator: &Validator) -> Decoder {
        let decimals = Decimals::default();
        Decoder { validator: validator.clone(), each: None, defaults: true, decimals }
    }

    /// Gives the value of each element of this name, in place of the whole document. The name is as
    /// for [`Schema::element`]. Such an element inside another is given only as part of that.
    #[must_use]
    pub fn each(self, name: impl Into<String>) -> Decoder {
        Decoder { each: Some(Arc::new(Each { name: name.into(), found: OnceLock::new() })), ..self }
    }

    /// Whether to fill in default and fixed values. The default is to.
    #[must_use]
    pub fn defaults(self, fill_in: bool) -> Decoder {
        Decoder { defaults: fill_in, ..self }
    }

    /// How to give exact numbers.
    #[must_use]
    pub fn decimals(self, decimals: Decimals) -> Decoder {
        Decoder { decimals, ..self }
    }

    /// The JSON as text, with a line for each value.
    ///
    /// # Errors
    ///
    /// As [`Validator::validate`], or if the name for [`Decoder::each`] fits no element or several.
    pub fn decode<'a>(&self, document: impl Into<Input<'a>>) -> Result<String, Error> {
        let mut json = String::new();
        let append = |text: &str| {
            json.push_str(text);
            Ok(())
        };
        self.stream(document.into(), append).map(|()| json)
    }

    /// Writes the same as it is made, in constant memory. `out` needs no buffer.
    ///
    /// # Errors
    ///
    /// As [`Decoder::decode`], or a failure to write. The value with an error in it is then
    /// unwritten or cut short.
    pub fn decode_to<'a>(
        &self,
        document: impl Into<Input<'a>>,
        mut out: impl Write,
    ) -> Result<(), Error> {
        let write = |text: &str| out.write_all(text.as_bytes()).map_err(|it| unwritten(&it));
        self.stream(document.into(), write)?;
        out.flush().map_err(|it| unwritten(&it))
    }

    fn stream(
        &self,
        input: Input<'_>,
        mut take: impl FnMut(&str) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut document = self.validator.open(input, Pace::Bounded)?;
        let mut decoding = self.decoding::<TextOutput>(document.schema())?;
        while document.step(Some(&mut decoding)) == Progress::Waiting {
            decoding.output.drain(&mut take)?;
        }
        let verdict = conclude(document, &mut decoding);
        decoding.output.drain(take).and(verdict)
    }

    /// The values as [`Record`]s. An `Err` comes last, and is that of [`Decoder::decode`].
    pub fn records<'a>(&self, document: impl Into<Input<'a>>) -> Records<'a> {
        let opened = self.validator.open(document.into(), Pace::Bounded);
        match opened.and_then(|document| Ok((self.decoding(document.schema())?, document))) {
            Ok((decoding, document)) => {
                Records { document: Some(document), decoding: Some(decoding), error: None }
            }
            Err(error) => Records { document: None, decoding: None, error: Some(error) },
        }
    }

    /// Begins on a document that will be pushed in pieces. `name` is the path that messages show.
    ///
    /// # Errors
    ///
    /// If the name for [`Decoder::each`] fits no element, or several.
    pub fn feed(&self, name: impl Into<PathBuf>) -> Result<RecordFeed, Error> {
        let decoding = || self.decoding(self.validator.schema());
        Ok(RecordFeed {
            decoder: self.clone(),
            document: Some(PushedDocument::new(&self.validator, name.into())),
            decoding: (!self.validator.holds_pieces()).then(decoding).transpose()?,
            verdict: Ok(()),
        })
    }

    fn decoding<O: Output + Default>(&self, schema: Option<&Schema>) -> Result<Decoding<O>, Error> {
        let schema = schema.ok_or_else(no_schema)?;
        let is_same = |own: &Schema| std::ptr::eq(own.components(), schema.components());
        let each = self.each.as_deref().map(|Each { name, found }| {
            let find = || find_element(schema.components(), name).map_err(Error::unplaced);
            match self.validator.schema().is_some_and(is_same) {
                true => found.get_or_init(find).clone(),
                false => find(),
            }
        });
        let options = DecodeOptions {
            each: each.transpose()?,
            defaults: self.defaults,
            decimals: self.decimals,
        };
        Ok(Decoding::new(schema.shapes().clone(), options, O::default()))
    }
}

/// Decodes what is left, and gives the verdict.
fn conclude<O: Output>(
    mut document: OpenDocument<'_>,
    decoding: &mut Decoding<O>,
) -> Result<(), Error> {
    while document.step(Some(decoding)) == Progress::Waiting {}
    document.finish().inspect(|()| decoding.accept())
}

impl Iterator for Records<'_> {
    type Item = Result<Record, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(decoding) = &mut self.decoding {
            if let Some(record) = decoding.output.complete.pop_front() {
                return Some(Ok(record));
            }
            let Some(document) = &mut self.document else { break };
            if document.step(Some(decoding)) == Progress::Done {
                self.error = conclude(self.document.take()?, decoding).err();
            }
        }
        self.error.take().map(Err)
    }
}

impl std::iter::FusedIterator for Records<'_> {}

impl RecordFeed {
    /// As [`Feed::push`](crate::Feed::push).
    pub fn push(&mut self, piece: &[u8]) -> bool {
        self.push_encoded(piece, Encoded::AsDeclared)
    }

    /// As [`Feed::push_text`](crate::Feed::push_text).
    pub fn push_text(&mut self, piece: &str) -> bool {
        self.push_encoded(piece.as_bytes(), Encoded::Utf8)
    }

    fn push_encoded(&mut self, piece: &[u8], encoded: Encoded) -> bool {
        let listener = self.decoding.as_mut().map(|it| it as &mut dyn Listener);
        self.document.as_mut().is_some_and(|it| it.push(piece, encoded, listener) != Progress::Done)
    }

    /// Takes the values that are whole so far. That of the root comes only with the verdict.
    pub fn records(&mut self) -> impl Iterator<Item = Record> {
        std::iter::from_fn(|| self.decoding.as_mut()?.output.complete.pop_front())
    }

    /// Ends the document. Its last values can still be taken.
    ///
    /// # Errors
    ///
    /// As [`Decoder::decode`].
    pub fn finish(&mut self) -> Result<(), Error> {
        if let Some(document) = self.document.take() {
            self.verdict = self.read_rest(document);
        }
        self.verdict.clone()
    }

    fn read_rest(&mut self, document: PushedDocument) -> Result<(), Error> {
        let document = document.close()?;
        let decoding = match &mut self.decoding {
            Some(decoding) => decoding,
            unknown => unknown.insert(self.decoder.decoding(document.schema())?),
        };
        conclude(document, decoding)
    }
}

impl fmt::Debug for Records<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").finish_non_exhaustive()
    }
}

impl fmt::Debug for RecordFeed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RecordFeed").finish_non_exhaustive()
    }
}
