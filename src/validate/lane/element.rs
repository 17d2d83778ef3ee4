//! What the rules said of an element under one spelling of its name, and of its attributes.

use std::cell::Cell;

use super::bindings::{Binding, Bindings};
use super::cache::{PositionId, Sources};
use crate::names::split_qname;
use crate::schema::content::ChildName;
use crate::schema::{ElementId, TypeId};
use crate::validate::environment::Environment;
use crate::validate::event::{Assessment, SimpleValue};
use crate::validate::listeners::Interest;
use crate::validate::report::{LONGEST_TAG, TagId};
use crate::validate::rules::{
    AttributeRule, Attribution, DeclaredAttribute, DefaultAttribute, Governing, Instance, Name,
    Shortcut, Text, ValueRule, attribute_rule,
};
use crate::xml::{InTag, Literal, Skim, declared_prefix, same_bytes};

/// All that the rules are told of an element, but for its attributes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ElementKey {
    pub tag: TagId,
    pub binding: Binding,
    pub attribution: Attribution,
}

pub(super) struct CachedElement {
    /// `<name`, and `</name>`.
    start_tag: Literal,
    pub end_tag: Literal,
    pub body: CachedContent,
    /// Those that were met so far.
    pub attributes: Vec<CachedAttribute>,
    /// How many attributes it must have.
    required: usize,
    pub interest: Interest,
    /// The attribute that came first last time.
    first_attribute: Cell<u8>,
    /// It was met with attributes that change what the tag means, so those are looked for first.
    pub needs_scan: bool,
    /// Its content is text or nothing, and it has no default attributes.
    pub is_leaf: bool,
    key: ElementKey,
    name: CachedName,
    governing: Governing,
    /// The bits that its attributes have taken.
    bits: u64,
}

/// The tag is explicit, as one that hides in a field is slower to match.
#[repr(u8)]
pub(super) enum CachedContent {
    Value {
        shortcut: Shortcut,
        rule: ValueRule,
        ty: TypeId,
    },
    /// With the position before the first child.
    Children(PositionId),
    Empty,
    /// The alternatives of this declaration choose a variant.
    Conditional(ElementId),
    HandBack,
}

pub(super) struct CachedAttribute {
    /// `name=`
    literal: Literal,
    pub shortcut: Shortcut,
    /// A tag may not have two attributes with the same bit.
    bit: u64,
    is_required: bool,
    /// The attribute that came after it last time.
    successor: Cell<u8>,
    /// A listener has to hear of it.
    pub is_wanted: bool,
    binding: Binding,
    kind: AttributeKind,
    name: CachedName,
}

#[derive(Clone, Copy)]
enum AttributeKind {
    Declared(DeclaredAttribute, ValueRule),
    Undeclared,
    Skipped,
    NamespaceDeclaration,
}

struct CachedName {
    written: Box<str>,
    local_start: usize,
    known: ChildName,
}

/// The bit of all the attributes that are IDs by way of a wildcard, in XSD 1.0.
const SOLE_ID: u64 = 1;
/// Bounds the search for an attribute. Several may share a bit.
const MOST_ATTRIBUTES: usize = 96;

impl CachedName {
    fn new(Name { written, local, known, .. }: Name<'_>) -> CachedName {
        CachedName { written: written.into(), local_start: written.len() - local.len(), known }
    }

    #[inline(always)]
    fn get<'a>(&'a self, binding: Binding, bindings: &'a Bindings) -> Name<'a> {
        let CachedName { written, local_start, known } = self;
        Name {
            written,
            local: &written[*local_start..],
            namespace: bindings.uri(binding),
            known: *known,
        }
    }
}

impl CachedElement {
    pub fn new(
        key: ElementKey,
        name: Name<'_>,
        governing: Governing,
        body: CachedContent,
        Sources { schema, plans, listeners }: Sources<'_, '_>,
    ) -> CachedElement {
        let plan = plans.get(schema, governing.ty);
        // Defaults are only supplied, and checked, for an element that listeners are told of.
        let matters = |default: &DefaultAttribute| {
            let (attribute, declared) = (default.name(schema).known, Some(default.declared));
            default.depends_on_document
                || listeners.want_attribute(schema, name.known, attribute, declared)
        };
        let interest = match plan.defaults().iter().any(matters) {
            true => Interest::Always,
            false => listeners.interest(schema, name.known, governing),
        };
        CachedElement {
            start_tag: Literal::start_tag(name.written),
            end_tag: Literal::end_tag(name.written),
            needs_scan: matches!(body, CachedContent::Conditional(_) | CachedContent::HandBack),
            is_leaf: matches!(body, CachedContent::Value { .. } | CachedContent::Empty)
                && plan.defaults().is_empty(),
            body,
            attributes: Vec::new(),
            required: plan.required().len(),
            interest,
            first_attribute: Cell::new(0),
            key,
            name: CachedName::new(name),
            governing,
            bits: SOLE_ID,
        }
    }

    /// Whether the start tag that is next has this name.
    #[inline(always)]
    pub fn is_next(&self, skim: &Skim<'_>, bindings: &Bindings) -> bool {
        skim.is_start_tag(&self.start_tag) && bindings.holds(self.key.binding)
    }

    #[inline(always)]
    pub fn key(&self) -> ElementKey {
        self.key
    }

    #[inline(always)]
    pub fn name<'a>(&'a self, bindings: &'a Bindings) -> Name<'a> {
        self.name.get(self.key.binding, bindings)
    }

    #[inline(always)]
    pub fn written_name(&self) -> &str {
        &self.name.written
    }

    #[inline(always)]
    pub fn name_len(&self) -> usize {
        self.name.written.len()
    }

    pub fn known_name(&self) -> ChildName {
        self.name.known
    }

    #[inline(always)]
    pub fn governing(&self) -> Governing {
        self.governing
    }

    /// Reads its start tag from the `<` to the end, if it has met all the attributes, none is there
    /// twice and none is missing. `take` has to pass each.
    #[inline(always)]
    pub fn read_attributes<'a, 'r>(
        &'a self,
        skim: &mut Skim<'r>,
        bindings: &Bindings,
        mut take: impl FnMut(&'a CachedAttribute, &mut Skim<'r>) -> Option<()>,
    ) -> Option<InTag> {
        skim.enter_tag(self.name_len())?;
        let (mut seen, mut required, mut likely) = (0, 0, &self.first_attribute);
        loop {
            match skim.next_in_tag()? {
                InTag::Attribute => {}
                end => return (required == self.required).then_some(end),
            }
            let attribute = match self.attributes.get(usize::from(likely.get())) {
                Some(attribute) if attribute.is_next(skim, bindings) => attribute,
                _ => self.unlikely_attribute(skim.attribute_name()?, bindings, likely)?,
            };
            (seen & attribute.bit == 0).then_some(())?;
            take(attribute, skim)?;
            (seen, likely) = (seen | attribute.bit, &attribute.successor);
            required += usize::from(attribute.is_required);
        }
    }

    /// The attribute of this name, which from now on is the `likely` one.
    #[inline(never)]
    fn unlikely_attribute(
        &self,
        written: &str,
        bindings: &Bindings,
        likely: &Cell<u8>,
    ) -> Option<&CachedAttribute> {
        let index = self.find_attribute(written, bindings)?;
        likely.set(index as u8);
        Some(&self.attributes[index])
    }

    /// For simple content that is valid, the text that counts.
    #[inline]
    pub fn check_content<'a>(
        &self,
        env: Environment<'a>,
        text: Text<'a>,
    ) -> Option<SimpleValue<'a>> {
        let CachedContent::Value { ref shortcut, rule, ty } = self.body else { return None };
        if !text.text.is_empty() && shortcut.accepts(text.text) {
            return Some(SimpleValue { text, ty });
        }
        let (text, result) = rule.check_content(env, self.governing, text);
        (result.is_ok() && !env.budget.is_spent()).then_some(SimpleValue { text, ty })
    }

    /// The index of an attribute that has been met.
    #[inline]
    pub fn find_attribute(&self, written: &str, bindings: &Bindings) -> Option<usize> {
        let is_it = |it: &CachedAttribute| {
            same_bytes(it.name.written.as_bytes(), written.as_bytes()) && bindings.holds(it.binding)
        };
        self.attributes.iter().position(is_it)
    }

    /// Adds an attribute of a tag that was scanned.
    #[cold]
    pub fn learn_attribute(
        &mut self,
        written: &str,
        bindings: &mut Bindings,
        Sources { schema, plans, listeners }: Sources<'_, '_>,
    ) -> Option<()> {
        (written.len() <= LONGEST_TAG && self.attributes.len() < MOST_ATTRIBUTES).then_some(())?;
        let is_declaration = declared_prefix(written).is_some();
        let (binding, local) = match split_qname(written)? {
            (prefix, _) if prefix.is_empty() || is_declaration => (Binding::NONE, written),
            (prefix, local) => {
                (bindings.intern(prefix).and_then(|it| bindings.current(it))?, local)
            }
        };
        let name = Name::new(schema, written, local, bindings.uri(binding));
        self.needs_scan |= is_declaration || Instance::depends_on(name);
        let declared = |it: DeclaredAttribute| AttributeKind::Declared(it, it.value_rule(schema));
        let (kind, is_required, is_sole_id) =
            match attribute_rule(schema, plans, self.governing, name) {
                _ if is_declaration => (AttributeKind::NamespaceDeclaration, false, false),
                AttributeRule::Use { declared: it, position: _, is_required } => {
                    (declared(it), is_required, false)
                }
                AttributeRule::Global { declared: it, is_sole_id } => {
                    (declared(it), false, is_sole_id)
                }
                AttributeRule::Undeclared => (AttributeKind::Undeclared, false, false),
                AttributeRule::Skipped => (AttributeKind::Skipped, false, false),
                AttributeRule::Invalid(_) => return None,
            };
        // Two prefixes may stand for one namespace.
        let mut known = self.attributes.iter().map(|it| (it.name(bindings), it.bit));
        let alias = known.find(|(it, _)| (it.local, it.namespace) == (local, name.namespace));
        let bit = match alias {
            Some((_, bit)) => bit,
            None if is_sole_id => SOLE_ID,
            None => 1u64.checked_shl(self.bits.trailing_ones())?,
        };
        self.bits |= bit;
        let want = |it| listeners.want_attribute(schema, self.name.known, name.known, it);
        let (shortcut, is_wanted) = match kind {
            AttributeKind::Declared(it, rule) => (rule.shortcut(schema), want(Some(it))),
            AttributeKind::Undeclared => (Shortcut::Anything, want(None)),
            AttributeKind::Skipped | AttributeKind::NamespaceDeclaration => {
                (Shortcut::Anything, false)
            }
        };
        if is_wanted && is_required {
            self.interest = Interest::Always;
        }
        let (literal, name) = (Literal::attribute(written), CachedName::new(name));
        self.attributes.push(CachedAttribute {
            literal,
            shortcut,
            bit,
            is_required,
            successor: Cell::new(0),
            is_wanted,
            binding,
            kind,
            name,
        });
        Some(())
    }
}

impl CachedAttribute {
    /// Whether the attribute that is next has this name.
    #[inline(always)]
    fn is_next(&self, skim: &Skim<'_>, bindings: &Bindings) -> bool {
        skim.is_at(&self.literal) && bindings.holds(self.binding)
    }

    #[inline(always)]
    pub fn name_len(&self) -> usize {
        self.name.written.len()
    }

    /// Whether it may have this value.
    #[inline(always)]
    pub fn check(&self, env: Environment<'_>, text: &str) -> bool {
        self.shortcut.accepts(text)
            || matches!(self.kind, AttributeKind::Declared(_, rule)
                if rule.check(env, Text::written(text, 0..0)).is_ok() && !env.budget.is_spent())
    }

    #[inline(always)]
    pub fn name<'a>(&'a self, bindings: &'a Bindings) -> Name<'a> {
        self.name.get(self.binding, bindings)
    }

    /// For a valid value. A namespace declaration has none.
    #[inline(always)]
    pub fn assessment(&self) -> Option<Assessment> {
        match self.kind {
            AttributeKind::Declared(declared, _) => Some(Assessment::Valid(declared)),
            AttributeKind::Undeclared => Some(Assessment::Undeclared),
            AttributeKind::Skipped => Some(Assessment::Skipped),
            AttributeKind::NamespaceDeclaration => None,
        }
    }
}
