//! A listener that writes a document's JSON as it is validated.

use std::sync::Arc;

use super::form::{self, Decimals, Form, Number};
use super::key::{self, NameOf};
use super::output::{Output, Token};
use super::shape::{Body, Place, Shape, Shapes};
use crate::datatype::{Context, Datatype, WhiteSpace};
use crate::designator::NamedElement;
use crate::names::{NameId, NamespaceId, is_space, split_qname, split_space, trim_space};
use crate::schema::TypeId;
use crate::validate::{
    Assessment, Attribute, Content, Element, End, Environment, Listener, Report, Start, Text,
};

#[derive(Clone, Debug)]
pub(crate) struct DecodeOptions {
    /// The elements to write, in place of the whole document.
    pub each: Option<NamedElement>,
    pub defaults: bool,
    pub decimals: Decimals,
}

/// Writes JSON up to the first error. It allocates nothing for an element.
pub(crate) struct Decoding<O> {
    pub output: O,
    shapes: Arc<Shapes>,
    options: DecodeOptions,
    /// The open elements of the record that is being written.
    frames: Vec<Frame>,
    /// The names of the open elements around that record.
    outside: Vec<Option<NameId>>,
    /// How far the text of the innermost element has got.
    run: TextRun,
    /// A record that is written, but is a whole document and so waits for the verdict.
    awaits_verdict: bool,
    scratch: String,
}

struct Frame {
    ty: TypeId,
    body: FrameBody,
    /// Whether it is an object, and not a bare value.
    is_object: bool,
    /// Whether an object with one key stands around it.
    is_wrapped: bool,
    array: OpenArray,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FrameBody {
    Nil,
    /// A string, which may come in pieces.
    String(WhiteSpace),
    /// Any other value.
    Value,
    Text,
    Children,
}

/// The array that an element's last child was put in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OpenArray {
    None,
    Repeated(NameId),
    Content,
}

#[derive(Clone, Copy, Default)]
struct TextRun {
    /// The last token is a string that more text belongs to.
    is_open: bool,
    /// For white space that collapses: whether a word has been written, and space seen after it.
    has_word: bool,
    has_space: bool,
}

impl<O: Output> Decoding<O> {
    pub fn new(shapes: Arc<Shapes>, options: DecodeOptions, output: O) -> Decoding<O> {
        Decoding {
            output,
            shapes,
            options,
            frames: Vec::new(),
            outside: Vec::new(),
            run: TextRun::default(),
            awaits_verdict: false,
            scratch: String::new(),
        }
    }

    /// The document has turned out to be valid.
    pub fn accept(&mut self) {
        if std::mem::take(&mut self.awaits_verdict) {
            self.output.end_record();
        }
    }

    /// Whether an element outside any record starts one.
    fn is_record(&self, element: &Element<'_>) -> bool {
        let Some(each) = &self.options.each else { return true };
        let (around, wanted) = (&self.outside, &each.ancestors);
        element.name.known.name == Some(each.name)
            && (around.len() == wanted.len() || (around.len() > wanted.len() && !each.is_absolute))
            && around.iter().rev().zip(wanted.iter().rev()).all(|(&a, &b)| a == Some(b))
    }

    fn write_root_key(&mut self, element: &Element<'_>, env: Environment<'_>) {
        let (roots, name) = (self.shapes.roots(env.schema), element.name);
        let is_declared = |&name: &NameId| {
            element.governing.declaration.is_some() || roots.named(Some(name)).is_some()
        };
        self.output.token(Token::StartObject);
        if let Some(known) = name.known.name.filter(is_declared) {
            return self.output.key(&self.shapes.root_key(env.schema, known));
        }
        roots.set_undeclared_key(&mut self.scratch, NameOf::Element, (name.namespace, name.local));
        self.output.token(Token::Key(&self.scratch));
    }

    /// Writes what comes before a child's value. Tells whether that began an object around it.
    #[inline]
    fn write_child_key(&mut self, element: &Element<'_>, env: Environment<'_>) -> bool {
        let Decoding { output, shapes, frames, scratch, .. } = self;
        let Some(parent) = frames.last_mut() else { return false };
        let (shape, name) = (shapes.get(env.schema, parent.ty), element.name);
        let child = shape.children.named(name.known.name).filter(|_| !element.governing.is_by_name);
        let place = match child {
            Some(child) => child.item.place,
            None => {
                shape.wildcard_place(env.schema, name.known.namespace).unwrap_or(Place::Content)
            }
        };
        let array = match (place, child) {
            (Place::Content, _) => OpenArray::Content,
            (Place::Key { max: 2.., .. }, Some(child)) => OpenArray::Repeated(child.name),
            (Place::Key { .. }, _) => OpenArray::None,
        };
        let is_new = parent.move_to(array, output);
        if array == OpenArray::Content {
            output.token(Token::StartObject);
        }
        match (child, array) {
            (Some(child), OpenArray::Repeated(_)) if is_new => {
                output.key(&child.key);
                output.token(Token::StartArray);
            }
            (_, OpenArray::Repeated(_)) => {}
            (Some(child), _) => output.key(&child.key),
            (None, _) => {
                let name = (name.namespace, name.local);
                shape.children.set_undeclared_key(scratch, NameOf::Element, name);
                output.token(Token::Key(scratch));
            }
        }
        array == OpenArray::Content
    }

    /// Begins an element's value, and writes its attributes.
    #[inline]
    fn open(&mut self, start: &Start<'_>, is_wrapped: bool, env: Environment<'_>) {
        let (governing, options) = (start.element.governing, &self.options);
        let is_simple = env.schema[governing.ty].simple().is_some();
        // `xsi:nil` shows only where it says something, and for a simple type as `null`.
        let is_idle = |it: &Attribute<'_>| {
            is_xsi(it, "nil")
                && governing.declaration.is_some()
                && governing.content != Content::Nil
                && !matches!(it.assessment, Assessment::Valid(it) if it.attribute_use.is_some())
        };
        let is_shown =
            |it: &&Attribute<'_>| (options.defaults || !it.text.is_default()) && !is_idle(it);
        let shown = start.attributes.iter().filter(is_shown);
        let is_object = !is_simple
            || shown.clone().any(|it| !is_xsi(it, "nil") || governing.content != Content::Nil);
        if is_object {
            self.output.token(Token::StartObject);
        }
        if is_object && !start.attributes.is_empty() {
            let shape = self.shapes.get(env.schema, governing.ty);
            let mut values =
                Values { output: &mut self.output, scratch: &mut self.scratch, options };
            let xsi_type = shown.clone().find(|it| is_xsi(it, "type"));
            for attribute in xsi_type.into_iter().chain(shown.filter(|it| !is_xsi(it, "type"))) {
                values.write_attribute(shape, attribute, env);
            }
        }
        let body = match governing.content {
            Content::Nil => FrameBody::Nil,
            Content::Simple(ty) => match Form::of(env.datatype(ty), false) {
                Form::String => FrameBody::String(env.datatype(ty).white_space()),
                _ => FrameBody::Value,
            },
            Content::Mixed if self.shapes.get(env.schema, governing.ty).body == Body::Text => {
                FrameBody::Text
            }
            Content::ElementOnly | Content::Mixed | Content::Empty | Content::Skipped => {
                FrameBody::Children
            }
        };
        if is_object && !matches!(body, FrameBody::Nil | FrameBody::Children) {
            self.output.token(Token::Key(key::VALUE));
        }
        let array = OpenArray::None;
        self.frames.push(Frame { ty: governing.ty, body, is_object, is_wrapped, array });
    }

    /// Writes a piece of a string whose other pieces may have come before it, or may follow.
    fn write_piece(&mut self, piece: &str, white_space: WhiteSpace) {
        if !std::mem::replace(&mut self.run.is_open, true) {
            self.output.token(Token::String(""));
        }
        if white_space != WhiteSpace::Collapse {
            return self.output.extend_string(&white_space.apply(piece));
        }
        let (words, run) = (white_space.apply(piece), &mut self.run);
        run.has_space |= piece.starts_with(is_space);
        if !words.is_empty() {
            self.output.extend_string(if run.has_word && run.has_space { " " } else { "" });
            self.output.extend_string(&words);
            (run.has_word, run.has_space) = (true, piece.ends_with(is_space));
        }
    }

    /// Writes what is left of an element's content.
    #[inline]
    fn write_rest(&mut self, frame: &Frame, end: &End<'_>, env: Environment<'_>) {
        let value = end.value.filter(|it| self.options.defaults || !it.text.is_default());
        match (frame.body, value) {
            (FrameBody::Nil, _) if frame.is_object => {}
            (FrameBody::Nil, _) => self.output.token(Token::Null),
            (FrameBody::String(white_space), Some(value)) if self.run.is_open => {
                self.write_piece(value.text.text, white_space);
            }
            (FrameBody::String(white_space), Some(value)) => {
                self.output.token(Token::String(&white_space.apply(value.text.text)));
            }
            (FrameBody::Value, Some(value)) => {
                let Decoding { output, scratch, options, .. } = self;
                let (datatype, text) = (env.datatype(value.ty), value.text);
                let context = &mut env.context(text.scope());
                Values { output, scratch, options }.write(datatype, text.text, false, context);
            }
            (FrameBody::Children, _) if frame.array == OpenArray::None => {}
            (FrameBody::Children, _) => self.output.token(Token::EndArray),
            _ if self.run.is_open => {}
            _ => self.output.token(Token::String("")),
        }
    }
}

impl Frame {
    /// Ends the open array unless it is `array`, and begins `$content` if that is. Tells whether
    /// anything changed.
    #[inline]
    fn move_to(&mut self, array: OpenArray, output: &mut impl Output) -> bool {
        let before = std::mem::replace(&mut self.array, array);
        if before != array && before != OpenArray::None {
            output.token(Token::EndArray);
        }
        if before != array && array == OpenArray::Content {
            output.token(Token::Key(key::CONTENT));
            output.token(Token::StartArray);
        }
        before != array
    }
}

#[inline]
fn is_xsi(attribute: &Attribute<'_>, local: &str) -> bool {
    attribute.name.known.namespace == Some(NamespaceId::XSI) && attribute.name.local == local
}

impl<O: Output> Listener for Decoding<O> {
    fn start(&mut self, start: &Start<'_>, env: Environment<'_>, report: &mut Report) {
        if !report.diagnostics().is_empty() {
            return;
        }
        self.run = TextRun::default();
        let is_wrapped = if !self.frames.is_empty() {
            self.write_child_key(&start.element, env)
        } else if !self.is_record(&start.element) {
            return self.outside.push(start.element.name.known.name);
        } else if self.options.each.is_none() {
            self.write_root_key(&start.element, env);
            true
        } else {
            false
        };
        self.open(start, is_wrapped, env);
    }

    fn text(&mut self, text: Text<'_>, _: Environment<'_>, report: &mut Report) {
        let is_shown = !text.text.is_empty() && (self.options.defaults || !text.is_default());
        let Some(frame) = self.frames.last_mut().filter(|_| is_shown) else { return };
        let white_space = match frame.body {
            _ if !report.diagnostics().is_empty() => return,
            FrameBody::String(white_space) => white_space,
            FrameBody::Children => {
                frame.move_to(OpenArray::Content, &mut self.output);
                WhiteSpace::Preserve
            }
            FrameBody::Text | FrameBody::Value | FrameBody::Nil => WhiteSpace::Preserve,
        };
        self.write_piece(text.text, white_space);
    }

    fn end(&mut self, end: &End<'_>, env: Environment<'_>, report: &mut Report) {
        let Some(frame) = self.frames.pop() else {
            self.outside.pop();
            return;
        };
        if !report.diagnostics().is_empty() || env.budget.is_spent() {
            return;
        }
        self.write_rest(&frame, end, env);
        self.run = TextRun::default();
        for _ in 0..u8::from(frame.is_object) + u8::from(frame.is_wrapped) {
            self.output.token(Token::EndObject);
        }
        match (self.frames.is_empty(), end.element.depth) {
            (true, 1) => self.awaits_verdict = true,
            (true, _) => self.output.end_record(),
            (false, _) => {}
        }
    }

    fn needs_whole_value(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.body == FrameBody::Value)
    }
}

/// Writes simple values.
struct Values<'a, O> {
    output: &'a mut O,
    scratch: &'a mut String,
    options: &'a DecodeOptions,
}

impl<O: Output> Values<'_, O> {
    fn write_attribute(&mut self, shape: &Shape, attribute: &Attribute<'_>, env: Environment<'_>) {
        let &Attribute { name, text, assessment } = attribute;
        if let Some(declared) = shape.attributes.named(name.known.name) {
            self.output.key(&declared.key);
        } else {
            let name = (name.namespace, name.local);
            shape.attributes.set_undeclared_key(self.scratch, NameOf::Attribute, name);
            self.output.token(Token::Key(self.scratch));
        }
        let context = &mut env.context(text.scope());
        match assessment {
            Assessment::Valid(it) => self.write(env.datatype(it.ty), text.text, false, context),
            // Even where it is skipped, its prefix would mean nothing in JSON.
            _ if is_xsi(attribute, "type") => self.write_qname(text.text, context),
            _ => self.output.token(Token::String(text.text)),
        }
    }

    /// `text` is valid for `datatype`. See [`Form::of`] for `is_patterned`.
    fn write(
        &mut self,
        datatype: &Datatype,
        text: &str,
        is_patterned: bool,
        context: &mut dyn Context,
    ) {
        match Form::of(datatype, is_patterned) {
            Form::String => self.output.token(Token::String(&datatype.white_space().apply(text))),
            Form::Boolean => {
                self.output.token(Token::Boolean(matches!(trim_space(text), "true" | "1")));
            }
            Form::Number(number) => {
                let digits = &*form::json_number(trim_space(text));
                self.output.token(match number {
                    _ if self.options.decimals.quotes(number, datatype) => Token::String(digits),
                    Number::Integer => Token::Integer(digits),
                    Number::Decimal => Token::Decimal(digits),
                    Number::Float => Token::Float(digits),
                });
            }
            Form::QName => self.write_qname(text, context),
            Form::List(item) => {
                let is_patterned = is_patterned || form::has_pattern(datatype);
                self.output.token(Token::StartArray);
                split_space(text).for_each(|text| self.write(item, text, is_patterned, context));
                self.output.token(Token::EndArray);
            }
            Form::Union => match form::active_member(datatype, text, context) {
                Some((member, has_pattern)) => {
                    self.write(member, text, is_patterned || has_pattern, context);
                }
                // Only a limit that has been passed can change the verdict on a valid text.
                None => self.output.token(Token::String(text)),
            },
        }
    }

    fn write_qname(&mut self, text: &str, context: &dyn Context) {
        let resolve = |(prefix, local)| Some((context.namespace(prefix)?, local));
        let Some((namespace, local)) = split_qname(trim_space(text)).and_then(resolve) else {
            return self.output.token(Token::String(text));
        };
        self.scratch.clear();
        key::write_expanded(self.scratch, namespace, local);
        self.output.token(Token::String(self.scratch));
    }
}
