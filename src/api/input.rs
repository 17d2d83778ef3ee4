//! The forms in which a document can be handed over.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use crate::validate;
use crate::xml::{self, Encoded, Reader};

/// What messages call a document that has no path.
pub(super) const UNNAMED: &str = "<document>";
/// Most documents end within this many bytes, which still fit a core's cache.
const FIRST_WINDOW: usize = 256 << 10;

/// A document to validate. `&str` (the XML itself), `&[u8]` and `&Path` convert into this.
///
/// Files and readers are streamed, and need no buffer of their own. With the feature `gzip`,
/// bytes may be packed with that.
pub struct Input<'a> {
    pub(super) name: &'a Path,
    pub(super) body: Body<'a>,
}

pub(super) enum Body<'a> {
    /// A file that is not open yet.
    Path(&'a Path),
    Stream(Stream<'a>),
    Repeatable(Repeatable<'a>),
}

/// A document that can be read more than once.
pub(super) enum Repeatable<'a> {
    Text(Cow<'a, str>),
    Bytes(Cow<'a, [u8]>),
    File(Box<dyn ReadSeek + 'a>),
}

/// How much of a document one step may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// All of it, if it is in memory.
    Fastest,
    /// A chunk, so that what a listener makes of it stays small.
    Bounded,
}

type Stream<'a> = Box<dyn Read + 'a>;

pub(super) trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

impl<'a> Input<'a> {
    fn new(body: Body<'a>) -> Input<'a> {
        Input { name: Path::new(UNNAMED), body }
    }

    /// The bytes that `reader` gives, in the encoding that they declare.
    pub fn reader(reader: impl Read + 'a) -> Input<'a> {
        Input::new(Body::Stream(Box::new(reader)))
    }

    /// The same for a reader that is at its start and can go back there. Following
    /// [hints](crate::Validator::hints) then needs no copy of the document in memory.
    pub fn seekable(reader: impl Read + Seek + 'a) -> Input<'a> {
        Input::new(Body::Repeatable(Repeatable::File(Box::new(reader))))
    }

    /// Gives the document the path that messages show, and that its locations are relative to.
    #[must_use]
    pub fn named(self, path: &'a (impl AsRef<Path> + ?Sized)) -> Input<'a> {
        Input { name: path.as_ref(), ..self }
    }
}

impl<'a> Body<'a> {
    /// A reader at the start, and the stream that it has to be given, unless it reads in place.
    pub fn open(
        self,
        options: xml::Options,
        pace: Pace,
    ) -> io::Result<(Box<Reader<'a>>, Option<Stream<'a>>)> {
        let (encoded, stream): (_, Stream<'a>) = match self {
            Body::Repeatable(Repeatable::Text(Cow::Borrowed(text))) if pace == Pace::Fastest => {
                return Ok((Reader::from_text(text, options).into(), None));
            }
            Body::Repeatable(Repeatable::Bytes(Cow::Borrowed(bytes))) if pace == Pace::Fastest => {
                return Ok((Reader::from_bytes(bytes, options).into(), None));
            }
            Body::Repeatable(Repeatable::Text(Cow::Borrowed(text))) => {
                (Encoded::Utf8, Box::new(text.as_bytes()))
            }
            Body::Repeatable(Repeatable::Text(Cow::Owned(text))) => {
                (Encoded::Utf8, Box::new(Cursor::new(text)))
            }
            Body::Repeatable(Repeatable::Bytes(bytes)) => {
                (Encoded::AsDeclared, Box::new(Cursor::new(bytes)))
            }
            Body::Repeatable(Repeatable::File(file)) => (Encoded::AsDeclared, file),
            Body::Path(path) => (Encoded::AsDeclared, Box::new(File::open(path)?)),
            Body::Stream(stream) => (Encoded::AsDeclared, stream),
        };
        let first_window = if pace == Pace::Fastest { FIRST_WINDOW } else { 0 };
        let options = xml::Options { first_window, ..options };
        Ok((Reader::for_pieces(encoded, options).into(), Some(stream)))
    }

    pub fn into_repeatable(self) -> io::Result<Repeatable<'a>> {
        match self {
            Body::Path(path) => match File::open(path)? {
                file if file.metadata()?.is_file() => Ok(Repeatable::File(Box::new(file))),
                pipe => Body::Stream(Box::new(pipe)).into_repeatable(),
            },
            Body::Stream(mut stream) => {
                let mut bytes = Vec::new();
                stream.read_to_end(&mut bytes)?;
                Ok(Repeatable::Bytes(bytes.into()))
            }
            Body::Repeatable(document) => Ok(document),
        }
    }
}

impl Repeatable<'_> {
    pub fn as_input(&mut self) -> validate::Input<'_> {
        match self {
            Repeatable::Text(text) => validate::Input::Text(text),
            Repeatable::Bytes(bytes) => validate::Input::Bytes(bytes),
            Repeatable::File(file) => validate::Input::Stream(file),
        }
    }

    pub fn rewind(&mut self) -> io::Result<()> {
        match self {
            Repeatable::File(file) => file.rewind(),
            Repeatable::Text(_) | Repeatable::Bytes(_) => Ok(()),
        }
    }
}

/// XML that is decoded already, so that the encoding it declares is ignored.
impl<'a> From<&'a str> for Input<'a> {
    fn from(text: &'a str) -> Input<'a> {
        Input::new(Body::Repeatable(Repeatable::Text(text.into())))
    }
}

impl<'a> From<&'a String> for Input<'a> {
    fn from(text: &'a String) -> Input<'a> {
        text.as_str().into()
    }
}

impl<'a> From<&'a [u8]> for Input<'a> {
    fn from(bytes: &'a [u8]) -> Input<'a> {
        Input::new(Body::Repeatable(Repeatable::Bytes(bytes.into())))
    }
}

impl<'a> From<&'a Vec<u8>> for Input<'a> {
    fn from(bytes: &'a Vec<u8>) -> Input<'a> {
        bytes.as_slice().into()
    }
}

impl<'a> From<&'a Path> for Input<'a> {
    fn from(path: &'a Path) -> Input<'a> {
        Input { name: path, body: Body::Path(path) }
    }
}

impl<'a> From<&'a PathBuf> for Input<'a> {
    fn from(path: &'a PathBuf) -> Input<'a> {
        path.as_path().into()
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}
