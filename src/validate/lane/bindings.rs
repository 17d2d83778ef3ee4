//! The namespace declarations in force, as numbers.
//!
//! What the lane knows of a name holds wherever its prefix has the same URI, and that takes one
//! comparison to check.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::validate::environment::Prefixes;
use crate::xml::{Reader, same_bytes};

/// An interned prefix or URI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct InternedText(u32);

/// A prefix, and the URI that it had where a name was cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Binding {
    prefix: InternedText,
    uri: InternedText,
}

pub(super) struct Bindings {
    hasher: RandomState,
    texts: Vec<Box<str>>,
    symbols: HashTable<InternedText>,
    bytes: usize,
    /// For each symbol, its URI as a prefix.
    uris: Vec<InternedText>,
    /// The reader's, and then the lane's own. Only the first `len` are in force: the others are what
    /// came next last time, as is likely again.
    declarations: Vec<NamespaceDeclaration>,
    len: usize,
}

struct NamespaceDeclaration {
    binding: Binding,
    /// The URI that the prefix had before.
    hidden: InternedText,
    /// The reader's number for it.
    number: Option<u64>,
}

/// No prefix, or no namespace.
const EMPTY: InternedText = InternedText(0);
/// The prefix of an attribute that has none. It is never bound.
const UNPREFIXED: InternedText = InternedText(1);
/// These bound the memory, and the work of starting afresh.
const MOST_BYTES: usize = 1 << 20;
const MOST_DECLARATIONS: usize = 256;
const LONGEST_TEXT: usize = 1024;

impl Default for Bindings {
    fn default() -> Bindings {
        let (hasher, texts, symbols, uris, declarations) = Default::default();
        let mut bindings =
            Bindings { hasher, texts, symbols, bytes: 0, uris, declarations, len: 0 };
        // No prefix holds a space, and a URI that is one has no use for its entry in `uris`.
        for text in ["", " "] {
            bindings.intern(text);
        }
        bindings
    }
}

impl Binding {
    /// Of an attribute that has no prefix.
    pub const NONE: Binding = Binding { prefix: UNPREFIXED, uri: EMPTY };
}

impl Bindings {
    pub fn is_full(&self) -> bool {
        self.bytes > MOST_BYTES
    }

    fn find(&self, text: &str) -> Option<InternedText> {
        self.symbols.find(self.hasher.hash_one(text), |&it| self.is(it, text)).copied()
    }

    pub fn intern(&mut self, text: &str) -> Option<InternedText> {
        self.find(text).or_else(|| {
            (text.len() <= LONGEST_TEXT && !self.is_full()).then_some(())?;
            let (symbol, Bindings { hasher, texts, symbols, .. }) =
                (InternedText(self.texts.len() as u32), &mut *self);
            texts.push(text.into());
            let hash = |it: &InternedText| hasher.hash_one(&*texts[it.0 as usize]);
            symbols.insert_unique(hash(&symbol), symbol, hash);
            self.uris.push(EMPTY);
            self.bytes += text.len() + 64;
            Some(symbol)
        })
    }

    #[inline(always)]
    fn text(&self, symbol: InternedText) -> &str {
        &self.texts[symbol.0 as usize]
    }

    #[inline(always)]
    fn is(&self, symbol: InternedText, text: &str) -> bool {
        same_bytes(self.text(symbol).as_bytes(), text.as_bytes())
    }

    /// What a prefix means here, if it is declared.
    #[inline]
    pub fn current(&self, prefix: InternedText) -> Option<Binding> {
        let uri = self.uris[prefix.0 as usize];
        (uri != EMPTY || prefix == EMPTY).then_some(Binding { prefix, uri })
    }

    #[inline(always)]
    pub fn holds(&self, binding: Binding) -> bool {
        self.uris.get(binding.prefix.0 as usize) == Some(&binding.uri)
    }

    #[inline(always)]
    pub fn uri(&self, binding: Binding) -> &str {
        self.text(binding.uri)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Adds a declaration that is known to be allowed, if there is room.
    pub fn declare(&mut self, prefix: &str, uri: &str, number: Option<u64>) -> Option<()> {
        (self.len() < MOST_DECLARATIONS).then_some(())?;
        let binding = match self.declarations.get(self.len).map(|it| it.binding) {
            Some(likely) if self.is(likely.prefix, prefix) && self.is(likely.uri, uri) => likely,
            _ => Binding { prefix: self.intern(prefix)?, uri: self.intern(uri)? },
        };
        let hidden = std::mem::replace(&mut self.uris[binding.prefix.0 as usize], binding.uri);
        let declaration = NamespaceDeclaration { binding, hidden, number };
        match self.declarations.get_mut(self.len) {
            Some(slot) => *slot = declaration,
            None => self.declarations.push(declaration),
        }
        self.len += 1;
        Some(())
    }

    /// Takes back all but the first `len` declarations.
    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        while self.len > len {
            self.len -= 1;
            let NamespaceDeclaration { binding, hidden, .. } = self.declarations[self.len];
            self.uris[binding.prefix.0 as usize] = hidden;
        }
    }

    /// Takes on the reader's declarations, and gives their number.
    pub fn mirror(&mut self, reader: &Reader<'_>) -> Option<usize> {
        let is_kept = |at: &usize| {
            reader.declarations_from(*at).next().map(|it| it.0) == self.declarations[*at].number
        };
        let kept = (0..self.len()).rfind(is_kept).map_or(0, |at| at + 1);
        self.truncate(kept);
        for (number, prefix, uri) in reader.declarations_from(kept) {
            self.declare(prefix, uri, Some(number))?;
        }
        Some(self.len())
    }
}

impl Prefixes for Bindings {
    fn resolve(&self, prefix: &str) -> Option<&str> {
        Some(self.uri(self.current(self.find(prefix)?)?))
    }

    fn declarations(&self, from: usize) -> Vec<(&str, &str)> {
        let bindings = self.declarations[from..self.len].iter().map(|it| it.binding);
        bindings.map(|it| (self.text(it.prefix), self.uri(it))).collect()
    }
}
