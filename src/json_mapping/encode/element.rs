//! From the JSON of an element to its tags, attributes and children.

use smallvec::SmallVec;

use super::Stop;
use super::document::Document;
use super::lookup::{
    ElementName, Part, find_attribute, find_child, find_part, find_root, undeclared_name,
    unknown_key, unknown_part,
};
use super::place::Placed;
use super::reader::{JsonReader, Object, ValueKind};
use super::value::ValueReader;
use crate::datatype::Datatype;
use crate::diagnostic::quoted;
use crate::json_mapping::form::has_qnames;
use crate::json_mapping::key::{VALUE, XSI_NIL, XSI_TYPE};
use crate::json_mapping::shape::{Body, Child, Member, Place, Shape, Shapes};
use crate::limits::with_stack;
use crate::names::{NamespaceId, ns};
use crate::schema::content::{self, Match, State};
use crate::schema::{Components, TypeId};
use crate::validate::{Content, Foreseen, Position, ValidationRoot, foresee};
use crate::xml::Holds;

pub(super) struct Encoding<'r, 'a> {
    schema: &'r Components,
    shapes: &'r Shapes,
    json: &'r mut JsonReader<'a>,
    pub xml: Document<'r>,
    /// What is wrong with the JSON itself.
    pub errors: Vec<Placed>,
    max_errors: usize,
    has_unqualified_name: bool,
    /// Memory to use again.
    spare_objects: Vec<Object>,
    text: String,
}

/// The element whose children are being written.
struct OpenElement<'r> {
    ty: TypeId,
    shape: &'r Shape,
    is_skipped: bool,
    /// How far its children have got, if their keys may not tell what takes them.
    state: Option<State>,
}

impl<'r, 'a> Encoding<'r, 'a> {
    pub fn new(
        (schema, shapes): (&'r Components, &'r Shapes),
        json: &'r mut JsonReader<'a>,
        xml: Document<'r>,
        max_errors: usize,
    ) -> Encoding<'r, 'a> {
        let (errors, spare_objects, text) = (Vec::new(), Vec::new(), String::new());
        let has_unqualified_name = false;
        Encoding {
            schema,
            shapes,
            json,
            xml,
            errors,
            max_errors,
            has_unqualified_name,
            spare_objects,
            text,
        }
    }

    /// Writes the document whose JSON is next.
    pub fn document(&mut self, start: &ValidationRoot) -> Result<(), Stop> {
        let (mut wrapper, mut root) = (Object::default(), Object::default());
        let (key, key_at) = self.only_member(&mut wrapper, "the root element")?;
        let (kind, at) = (self.json.kind()?, self.json.offset());
        if kind == ValueKind::Object {
            self.json.object(&mut root)?;
            self.json.seek(at);
        }
        let has_type = root.find(XSI_TYPE).is_some();
        let (name, position) =
            find_root((self.schema, self.shapes), start, (key, key_at), has_type)?;
        self.element(name, position)?;
        self.xml.close()
    }

    fn refuse(&mut self, error: Placed) -> Result<(), Stop> {
        self.xml.withhold();
        self.errors.push(error);
        if self.errors.len() < self.max_errors { Ok(()) } else { Err(Stop::Enough) }
    }

    /// Reports an error in the value at `at`, and passes that.
    fn refuse_value(&mut self, at: u64, error: Placed) -> Result<(), Stop> {
        self.json.seek(at);
        self.json.skip();
        self.refuse(error)
    }

    /// Reads an object that has one key, and moves to its value. Gives the key and its place.
    fn only_member<'o>(
        &mut self,
        object: &'o mut Object,
        what: &str,
    ) -> Result<(&'o str, u64), Placed> {
        let (kind, at) = (self.json.kind()?, self.json.offset());
        object.clear();
        if kind == ValueKind::Object {
            self.json.object(object)?;
        }
        let [member] = &object.members[..] else {
            let at = object.members.get(1).map_or(at, |second| second.key_at);
            let message = format!("expected an object with one key, which names {what}");
            return Err(Placed::misshapen(at, message));
        };
        self.json.seek(member.value_at);
        Ok((object.key(member), member.key_at))
    }

    fn child(&mut self, parent: &mut OpenElement<'_>, name: ElementName<'_>) -> Result<(), Stop> {
        let stepped = parent.state.as_mut().and_then(|state| {
            content::model(self.schema, parent.ty)?.step(self.schema, state, name.known).ok()?
        });
        let position = match stepped.or(name.declaration.map(Match::Element)) {
            Some(matched) if !parent.is_skipped => Position::Child { parent: parent.ty, matched },
            _ => Position::Skipped,
        };
        with_stack(|| self.element(name, position))
    }

    /// Writes the element whose value is next, and passes that.
    fn element(&mut self, name: ElementName<'_>, position: Position) -> Result<(), Stop> {
        let (kind, at) = (self.json.kind()?, self.json.offset());
        let mut object = self.spare_objects.pop().unwrap_or_default();
        object.clear();
        if kind == ValueKind::Object {
            self.json.object(&mut object)?;
        }
        let xsi_type = object.find(XSI_TYPE).map(|at| self.named_type(at)).transpose()?;
        let foreseen = foresee(self.schema, position, name.known, xsi_type);
        let (types, content): (SmallVec<[TypeId; 1]>, _) = match foreseen {
            Foreseen::Governed(governing) => ([governing.ty].into(), Some(governing.content)),
            Foreseen::Conditional(id) => {
                (self.schema[id].alternatives.iter().map(|it| it.ty).collect(), None)
            }
            Foreseen::Invalid => ([TypeId::ANY].into(), Some(Content::Skipped)),
        };
        let holds =
            if content == Some(Content::ElementOnly) { Holds::Elements } else { Holds::Text };
        self.xml.start(name.expanded, holds, at)?;
        if kind == ValueKind::Null {
            self.xml.attribute((ns::XSI, "nil"), "true", at)?;
        }
        self.attributes(&object, &types, content == Some(Content::Skipped))?;
        let value_at = match kind {
            ValueKind::Object => object.find(VALUE),
            _ => Some(at).filter(|_| kind != ValueKind::Null),
        };
        let is_root = !matches!(position, Position::Child { .. } | Position::Skipped);
        if content.is_none() || is_root {
            value_at.into_iter().for_each(|at| self.declare_prefixes(at, &types));
        }
        if is_root {
            self.declare_default_namespace(name, types[0]);
        }
        let governing = match foreseen {
            Foreseen::Governed(governing) => Some(governing),
            Foreseen::Conditional(_) => Some(self.xml.governing()?),
            // The validator says why. Without a type, no more can be said of what is in it.
            Foreseen::Invalid => None,
        };
        self.json.seek(at);
        match (governing, kind) {
            (Some(governing), ValueKind::Object) => {
                self.members(&object, governing.ty, governing.content == Content::Skipped)?;
                self.json.seek(object.end);
            }
            (None, _) | (_, ValueKind::Null) => self.json.skip(),
            (Some(governing), _) => self.bare_value(governing.ty, kind)?,
        }
        self.spare_objects.push(object);
        Ok(self.xml.end(at)?)
    }

    /// The type that the `xsi:type` at `at` names, if there is one.
    fn named_type(&mut self, at: u64) -> Result<Option<TypeId>, Placed> {
        self.json.seek(at);
        self.text.clear();
        if self.json.kind()? == ValueKind::String {
            self.json.scalar(&mut self.text)?;
        }
        let name = undeclared_name(self.schema, self.text.trim()).and_then(|it| it.known.name);
        Ok(name.and_then(|name| self.schema.globals.types.get(&name).copied()))
    }

    /// Reads the value at `at` into `self.text`.
    fn read_value(&mut self, at: u64, datatype: Option<&Datatype>) -> Result<(), Placed> {
        let Encoding { json, xml, has_unqualified_name, text, .. } = self;
        json.seek(at);
        text.clear();
        ValueReader { json, writer: &mut xml.writer, has_unqualified_name }.read(datatype, text)
    }

    /// Declares early what a value may need. Its errors are found when it is read for good.
    fn declare_prefixes(&mut self, at: u64, types: &[TypeId]) {
        let schema = self.schema;
        for datatype in types.iter().filter_map(|&ty| schema.datatype(ty)) {
            if has_qnames(datatype) {
                _ = self.read_value(at, Some(datatype));
            }
        }
    }

    /// The root's namespace needs no prefix, unless its children would have to undo that.
    fn declare_default_namespace(&mut self, root: ElementName<'_>, ty: TypeId) {
        let mut children = self.shapes.get(self.schema, ty).children.iter();
        let is_unqualified =
            |it: &Member<Child>| self.schema.names.namespace(it.name) == NamespaceId::NONE;
        if !self.has_unqualified_name && !children.any(is_unqualified) {
            // A namespace that can't be the default one gets a prefix.
            _ = self.xml.writer.declare("", root.expanded.0);
        }
    }

    /// Writes an object's attributes. The element has one of `types`.
    fn attributes(
        &mut self,
        object: &Object,
        types: &[TypeId],
        is_skipped: bool,
    ) -> Result<(), Stop> {
        let (schema, shapes) = (self.schema, self.shapes);
        for member in object.members.iter().filter(|it| object.key(it).starts_with('@')) {
            let declared_keys = || {
                let declared =
                    types.iter().flat_map(|&ty| shapes.get(schema, ty).attributes.iter());
                declared.map(|it| &*it.key.text).chain([XSI_TYPE, XSI_NIL])
            };
            let find = |key| find_attribute((schema, shapes), types, key, is_skipped);
            let (key, mut found) = (object.key(member), find(object.key(member)));
            if found.is_none() {
                let (error, meant) = unknown_key(key, member.key_at, declared_keys());
                self.refuse(error)?;
                found = meant.filter(|meant| object.find(meant).is_none()).and_then(find);
            }
            let Some((name, ty)) = found else { continue };
            let (at, datatype) = (member.value_at, ty.and_then(|ty| schema.datatype(ty)));
            let outcome = match self.read_value(at, datatype.map(|it| &**it)) {
                // Where it is skipped, `xsi:type` may be any text.
                Err(_) if is_skipped => self.read_value(at, None),
                outcome => outcome,
            };
            if let Err(error) = outcome.and_then(|()| self.xml.attribute(name, &self.text, at)) {
                // So that it is not reported as missing too.
                _ = self.xml.attribute(name, "", error.at);
                self.refuse(error)?;
            }
        }
        Ok(())
    }

    /// Writes the content of an element whose value is no object.
    fn bare_value(&mut self, ty: TypeId, kind: ValueKind) -> Result<(), Stop> {
        let at = self.json.offset();
        if self.shapes.get(self.schema, ty).body != Body::Children {
            return self.value(at, ty);
        }
        let help = (kind == ValueKind::Array).then(|| "this element does not repeat".to_owned());
        let message = format!("expected an object, but found {}", kind.show());
        self.refuse_value(at, Placed::misshapen(at, message).with_help(help))
    }

    /// Writes the value at `at` as the text of an element of type `ty`, and passes it.
    fn value(&mut self, at: u64, ty: TypeId) -> Result<(), Stop> {
        let datatype = self.schema.datatype(ty).map(|it| &**it);
        let outcome = self.read_value(at, datatype).and_then(|()| self.xml.text(&self.text, at));
        match outcome {
            Ok(()) if !self.text.is_empty() => Ok(()),
            Ok(()) => {
                self.xml.blame(at);
                Ok(())
            }
            Err(error) => {
                self.xml.blame(error.at);
                self.refuse_value(at, error)
            }
        }
    }

    /// Writes an object's members, but for its attributes, in the order of the model.
    fn members(&mut self, object: &Object, ty: TypeId, is_skipped: bool) -> Result<(), Stop> {
        let (schema, shape) = (self.schema, self.shapes.get(self.schema, ty));
        let mut parts = SmallVec::<[(u32, u64, Part<'_>); 8]>::new();
        for member in object.members.iter().filter(|it| !object.key(it).starts_with('@')) {
            let (key, mut found) =
                (object.key(member), find_part(schema, shape, object.key(member)));
            if found.is_none() {
                let (error, meant) = unknown_part(schema, shape, key, member.key_at);
                self.refuse(error)?;
                let meant = meant.filter(|meant| object.find(meant).is_none());
                found = meant.and_then(|meant| find_part(schema, shape, meant));
            }
            parts.extend(found.map(|(rank, part)| (rank, member.value_at, part)));
        }
        self.check_keys_differ(object)?;
        parts.sort_unstable_by_key(|&(rank, at, part)| (!matches!(part, Part::Value), rank, at));
        let model = content::model(schema, ty).filter(|_| shape.is_ambiguous && !is_skipped);
        let mut parent = OpenElement { ty, shape, is_skipped, state: model.map(|it| it.start()) };
        for (_, at, part) in parts {
            self.json.seek(at);
            match part {
                Part::Value => self.value(at, ty)?,
                Part::Content => self.each_item(|this| this.content_item(&mut parent))?,
                Part::Child { name, repeats: true } => {
                    self.each_item(|this| this.child(&mut parent, name))?;
                }
                Part::Child { name, repeats: false } => self.child(&mut parent, name)?,
            }
        }
        Ok(())
    }

    /// Readers disagree on which of two equal keys counts, so neither may be dropped or kept.
    fn check_keys_differ(&mut self, object: &Object) -> Result<(), Stop> {
        let others = object.members.iter().filter(|it| !object.key(it).starts_with('@'));
        let mut keys: SmallVec<[_; 16]> =
            others.map(|it| (object.key(it).len(), object.key(it), it.key_at)).collect();
        keys.sort_unstable();
        for pair in keys.windows(2).filter(|pair| pair[0].1 == pair[1].1) {
            let (_, key, at) = pair[1];
            self.refuse(Placed::misshapen(at, format!("the key {} is given twice", quoted(key))))?;
        }
        Ok(())
    }

    /// Does `item` for each item of the array that is next, or once for any other value.
    fn each_item(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.json.kind()? != ValueKind::Array {
            return item(self);
        }
        self.json.enter_array();
        while self.json.has_item() {
            item(self)?;
        }
        Ok(())
    }

    fn content_item(&mut self, parent: &mut OpenElement<'_>) -> Result<(), Stop> {
        let (kind, at) = (self.json.kind()?, self.json.offset());
        if kind == ValueKind::String {
            let outcome = self.read_value(at, None).and_then(|()| self.xml.text(&self.text, at));
            return outcome.or_else(|error| self.refuse(error));
        }
        let (schema, shape) = (self.schema, parent.shape);
        let mut object = self.spare_objects.pop().unwrap_or_default();
        let (key, key_at) = match self.only_member(&mut object, "a child") {
            Ok(member) => member,
            Err(error) => return self.refuse_value(at, error),
        };
        let find = |key| find_child(schema, shape, key).filter(|it| it.1 == Place::Content);
        let mut found = find(key);
        if found.is_none() {
            let children = shape.children.iter().filter(|it| it.item.place == Place::Content);
            let (error, meant) = unknown_key(key, key_at, children.map(|it| &*it.key.text));
            self.refuse(error)?;
            found = meant.and_then(find);
        }
        if let Some((name, _)) = found {
            self.child(parent, name)?;
        }
        self.json.seek(object.end);
        self.spare_objects.push(object);
        Ok(())
    }
}
