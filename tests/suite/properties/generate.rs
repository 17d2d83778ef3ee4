//! Random schema documents that use all of XSD's syntax. Their references lead nowhere.

use fastrand::Rng;

use super::text::{awkward, content, escaped, literal};

/// Plain names, and the keywords of the compact syntax from the report and from our extensions.
const NAMES: &str = "a b c Item x-y.z größe element in empty mixed list assert none annotation \
    alternative default doc xml-ish pattern selector inheritable override openContent final-none";
const BOOLEAN: &str = "true|false|1|0";
const FORM: &str = "qualified|unqualified";
const DERIVATIONS: &str = "#all||extension|restriction|restriction extension";
const BLOCKS: &str = "#all||substitution|extension restriction substitution";
const FINALS: &str = "#all||list|union restriction|extension list";
const XPATH_NAMESPACE: &str = "##local|##targetNamespace|##defaultNamespace|urn:p";
const BOUNDS: &str = "0|-1.5|1e3|INF|2020-01-01T00:00:00Z|--05|P1Y|-PT1S|abc|1 2";

pub fn schema(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    // Low seeds give small schemas, so that the first to fail is easy to read.
    let room = 1 + rng.usize(..=(seed as usize / 8).min(40));
    let ornament = [0, 5, 25][rng.usize(..3)];
    Generator { rng, room, ornament, ids: 0 }.schema()
}

struct Generator {
    rng: Rng,
    /// How many more optional elements may be made.
    room: usize,
    /// The chance in a hundred of each thing that changes no meaning.
    ornament: u8,
    ids: usize,
}

type Make = fn(&mut Generator) -> String;

impl Generator {
    fn pick(&mut self, choices: &'static str) -> &'static str {
        let choices: Vec<_> = choices.split('|').collect();
        choices[self.rng.usize(..choices.len())]
    }

    fn one_of(&mut self, choices: &[Make]) -> String {
        choices[self.rng.usize(..choices.len())](self)
    }

    fn up_to(&mut self, most: usize, make: Make) -> String {
        let count = self.rng.usize(..=most).min(self.room);
        self.room -= count;
        (0..count).map(|_| make(self)).collect()
    }

    fn ornament(&mut self, make: Make) -> String {
        if self.rng.u8(..100) < self.ornament { make(self) } else { String::new() }
    }

    /// Some of these attributes, each with one of its values.
    fn some(&mut self, attributes: &[(&str, &'static str)]) -> String {
        let mut text = String::new();
        for (name, values) in attributes {
            if self.rng.u8(..4) == 0 {
                text += &format!(" {name}=\"{}\"", self.pick(values));
            }
        }
        text
    }

    fn text(&mut self, attribute: &str) -> String {
        format!(" {attribute}=\"{}\"", escaped(&awkward(&mut self.rng)))
    }

    fn ncname(&mut self) -> &'static str {
        self.rng.choice(NAMES.split(' ').collect::<Vec<_>>()).unwrap()
    }

    fn name(&mut self) -> String {
        format!(" name=\"{}\"", self.ncname())
    }

    fn qnames(&mut self, attribute: &str, most: usize) -> String {
        let count = self.rng.usize(1..=most);
        let names = (0..count).map(|_| [self.pick("|||xs:|p:|t:"), self.ncname()].concat());
        format!(" {attribute}=\"{}\"", names.collect::<Vec<_>>().join(" "))
    }

    fn aside(&mut self) -> String {
        self.one_of(&[
            |g| format!("<!--{}-->", literal(&mut g.rng, "--")),
            |g| format!("\n<!--{}-->", literal(&mut g.rng, "--")),
            |g| format!("\n<?target {}?>", literal(&mut g.rng, "?>")),
        ])
    }

    fn foreign(&mut self) -> String {
        self.ornament(|g| g.text("p:note"))
            + &self.ornament(|g| {
                g.some(&[
                    ("xmlns", "|urn:t|urn:other"),
                    ("xmlns:p", "urn:p|urn:other"),
                    ("xmlns:q", "urn:q"),
                    ("xml:lang", "en|de-CH"),
                    ("vc:minVersion", "1.1"),
                    ("vc:typeAvailable", "xs:int p:a"),
                ])
            })
    }

    fn id(&mut self) -> String {
        self.ids += 1;
        format!(" id=\"i{}\"", self.ids)
    }

    /// An element of XSD that is given no annotation.
    fn bare(&mut self, name: &str, attributes: &str, children: &str) -> String {
        let (before, last) = (self.ornament(Self::aside), self.ornament(Self::aside));
        let (id, foreign) = (self.ornament(Self::id), self.foreign());
        format!("{before}\n<xs:{name}{attributes}{id}{foreign}>{children}{last}</xs:{name}>")
    }

    fn tag(&mut self, name: &str, attributes: &str, children: &str) -> String {
        let children = self.ornament(Self::annotation) + children;
        self.bare(name, attributes, &children)
    }

    fn annotation(&mut self) -> String {
        let count = [0, 1, 1, 1, 2, 3][self.rng.usize(..6)];
        let notes: String = (0..count).map(|_| self.note()).collect();
        self.bare("annotation", "", &notes)
    }

    fn note(&mut self) -> String {
        let name = self.pick("documentation|documentation|appinfo");
        let attributes = self.some(&[("source", "http://example.org/a")]) + &self.foreign();
        let pieces: [Make; 5] = [
            |g| content(&awkward(&mut g.rng)),
            |g| format!("<![CDATA[{}]]>", literal(&mut g.rng, "]]>")),
            |g| format!("<p:b{}>{}</p:b>", g.text("c"), content(&awkward(&mut g.rng))),
            |_| "<br\n   a='1\n2'/>".to_owned(),
            Self::aside,
        ];
        let body = match self.rng.bool() {
            true => pieces[0](self),
            false => self.one_of(&pieces) + &self.one_of(&pieces),
        };
        let before = self.ornament(Self::aside);
        format!("{before}\n<xs:{name}{attributes}>{body}</xs:{name}>")
    }

    fn schema(&mut self) -> String {
        let namespaces = format!(
            " xmlns:xs=\"http://www.w3.org/2001/XMLSchema\" xmlns:p=\"urn:p\" xmlns:t=\"urn:t\" \
             xmlns:vc=\"http://www.w3.org/2007/XMLSchema-versioning\"{}",
            self.some(&[("xmlns", "urn:t|urn:p|http://www.w3.org/2001/XMLSchema")])
        );
        let options = self.some(&[
            ("targetNamespace", "urn:t|urn:nowhere"),
            ("version", "1.0|a b"),
            ("elementFormDefault", FORM),
            ("attributeFormDefault", FORM),
            ("blockDefault", BLOCKS),
            ("finalDefault", FINALS),
            ("defaultAttributes", "t:a"),
            ("xpathDefaultNamespace", XPATH_NAMESPACE),
        ]);
        let ornaments = self.ornament(Self::id) + &self.ornament(|g| g.text("p:note"));
        let items = [
            self.ornament(Self::annotation),
            self.ornament(Self::inclusion),
            self.ornament(Self::inclusion),
            self.ornament(Self::default_open_content),
            self.component(),
            self.up_to(3, |g| g.ornament(Self::annotation) + &g.component()),
            self.ornament(Self::annotation),
            self.ornament(Self::aside),
        ];
        let (prolog, epilog) = (self.ornament(Self::aside), self.ornament(Self::aside));
        let items = items.concat();
        format!("{prolog}<xs:schema{namespaces}{options}{ornaments}>{items}\n</xs:schema>{epilog}")
    }

    fn inclusion(&mut self) -> String {
        let location = " schemaLocation=\"other.xsd\"";
        let name = self.pick("include|import|redefine|override");
        let (attributes, children) = match name {
            "import" => {
                (self.some(&[("namespace", "urn:p"), ("schemaLocation", "p.xsd")]), String::new())
            }
            "redefine" => (location.to_owned(), self.up_to(2, Self::redefinable)),
            "override" => (location.to_owned(), self.up_to(2, Self::component)),
            _ => (location.to_owned(), String::new()),
        };
        self.tag(name, &attributes, &children)
    }

    fn default_open_content(&mut self) -> String {
        let attributes = self.some(&[("mode", "interleave|suffix"), ("appliesToEmpty", BOOLEAN)]);
        let wildcard = self.wildcard("any", "");
        self.tag("defaultOpenContent", &attributes, &wildcard)
    }

    fn component(&mut self) -> String {
        self.one_of(&[
            Self::redefinable,
            Self::redefinable,
            Self::redefinable,
            Self::global_element,
            Self::global_element,
            |g| g.attribute(""),
            Self::notation,
            |g| g.ornament(|_| "\n<xs:future vc:minVersion='2'>\n <a/></xs:future>".to_owned()),
        ])
    }

    fn redefinable(&mut self) -> String {
        let name = self.name();
        match self.rng.u8(..6) {
            0 => {
                let compositor = self.pick("sequence|choice|all");
                let model = self.model_group(compositor, "");
                self.tag("group", &name, &model)
            }
            1 => {
                let attributes = self.attributes();
                self.tag("attributeGroup", &name, &attributes)
            }
            2 | 3 => {
                let attributes = name + &self.some(&[("final", FINALS)]);
                self.simple_type(&attributes)
            }
            _ => {
                let choices =
                    [("abstract", BOOLEAN), ("block", DERIVATIONS), ("final", DERIVATIONS)];
                let attributes = name + &self.some(&choices);
                self.complex_type(&attributes)
            }
        }
    }

    fn notation(&mut self) -> String {
        let attributes = self.name() + self.pick(" public='p'| system='s'| public='' system='s'");
        self.tag("notation", &attributes, "")
    }

    /// The attribute that names a simple type, or else one in place.
    fn simple_use(&mut self, attribute: &str) -> (String, String) {
        match self.up_to(1, |g| g.simple_type("")) {
            inline if inline.is_empty() => (self.qnames(attribute, 1), inline),
            inline => (String::new(), inline),
        }
    }

    fn simple_type(&mut self, attributes: &str) -> String {
        let name = self.pick("restriction|restriction|list|union");
        let (named, children) = match name {
            "list" => self.simple_use("itemType"),
            "union" => match self.up_to(2, |g| g.simple_type("")) {
                inline if !inline.is_empty() && self.rng.bool() => (String::new(), inline),
                inline => (self.qnames("memberTypes", 3), inline),
            },
            _ => {
                let (base, inline) = self.simple_use("base");
                (base, inline + &self.facets())
            }
        };
        let derivation = self.tag(name, &named, &children);
        self.tag("simpleType", attributes, &derivation)
    }

    fn facets(&mut self) -> String {
        let single = [
            ("length|minLength", "0|3|+03"),
            ("maxLength", "3|99999999999999999999999"),
            ("minInclusive|minExclusive", BOUNDS),
            ("maxInclusive|maxExclusive", BOUNDS),
            ("totalDigits", "1|18"),
            ("fractionDigits", "0|2"),
            ("whiteSpace", "preserve|replace|collapse"),
            ("explicitTimezone", "required|optional|prohibited"),
        ];
        let mut facets = Vec::new();
        for (names, values) in single {
            if self.rng.u8(..6) == 0 {
                let (name, fixed) = (self.pick(names), self.some(&[("fixed", BOOLEAN)]));
                let attributes = format!(" value=\"{}\"{fixed}", self.pick(values));
                facets.push(self.tag(name, &attributes, ""));
            }
        }
        for _ in 0..self.rng.u8(..4) {
            facets.push(match self.pick("enumeration|enumeration|pattern|assertion") {
                "assertion" => self.expression("assertion", "test"),
                name => {
                    let value = self.text("value");
                    self.tag(name, &value, "")
                }
            });
        }
        self.rng.shuffle(&mut facets);
        facets.concat()
    }

    fn expression(&mut self, name: &str, attribute: &str) -> String {
        let attributes =
            self.text(attribute) + &self.some(&[("xpathDefaultNamespace", XPATH_NAMESPACE)]);
        self.tag(name, &attributes, "")
    }

    fn complex_type(&mut self, attributes: &str) -> String {
        let mut attributes =
            attributes.to_owned() + &self.some(&[("defaultAttributesApply", BOOLEAN)]);
        let content = self.pick("||complexContent|simpleContent");
        let method = self.pick("extension|restriction");
        let mut children = match (content, method) {
            ("simpleContent", "extension") => String::new(),
            ("simpleContent", _) => self.up_to(1, |g| g.simple_type("")) + &self.facets(),
            _ => self.ornament(Self::open_content) + &self.up_to(1, Self::content_model),
        };
        children += &self.attributes();
        children += &self.ornament(|g| g.expression("assert", "test"));
        let mut mixed = match content {
            "simpleContent" => String::new(),
            _ => self.some(&[("mixed", BOOLEAN)]),
        };
        if content.is_empty() || self.rng.bool() {
            attributes += &std::mem::take(&mut mixed);
        }
        if !content.is_empty() {
            let base = self.qnames("base", 1);
            let derivation = self.tag(method, &base, &children);
            children = self.tag(content, &mixed, &derivation);
        }
        self.tag("complexType", &attributes, &children)
    }

    fn open_content(&mut self) -> String {
        let mode = self.some(&[("mode", "interleave|suffix|none")]);
        let wildcard = if mode.contains("none") { String::new() } else { self.wildcard("any", "") };
        self.tag("openContent", &mode, &wildcard)
    }

    fn occurs(&mut self) -> String {
        self.some(&[("minOccurs", "0|0|1")])
            + &self.some(&[("maxOccurs", "1|7|unbounded|unbounded|99999999999999999999999")])
    }

    fn content_model(&mut self) -> String {
        if self.rng.u8(..5) > 0 {
            return self.nested_group();
        }
        let occurs = self.some(&[("minOccurs", "0")]);
        self.model_group("all", &occurs)
    }

    fn nested_group(&mut self) -> String {
        let occurs = self.occurs();
        match self.pick("sequence|sequence|choice|group") {
            "group" => self.reference("group", &occurs),
            compositor => self.model_group(compositor, &occurs),
        }
    }

    fn model_group(&mut self, compositor: &str, occurs: &str) -> String {
        let particle: Make = match compositor {
            "all" => |g| g.one_of(&[Self::leaf, Self::leaf, |g| g.reference("group", "")]),
            _ => |g| g.one_of(&[Self::leaf, Self::leaf, Self::nested_group]),
        };
        let particles = self.up_to(4, particle);
        self.tag(compositor, occurs, &particles)
    }

    fn leaf(&mut self) -> String {
        let occurs = self.occurs();
        match self.rng.u8(..5) {
            0 => self.wildcard("any", &occurs),
            1 => self.reference("element", &occurs),
            _ => {
                let attributes = occurs + &self.local_namespace();
                self.element(&attributes)
            }
        }
    }

    fn local_namespace(&mut self) -> String {
        self.one_of(&[|g| g.some(&[("form", FORM)]), |g| g.some(&[("targetNamespace", "urn:t")])])
    }

    fn reference(&mut self, name: &str, attributes: &str) -> String {
        let attributes = self.qnames("ref", 1) + attributes;
        self.tag(name, &attributes, "")
    }

    fn wildcard(&mut self, name: &str, occurs: &str) -> String {
        let namespaces = self.one_of(&[
            |g| g.some(&[("namespace", "##any|##other||##local urn:p|##targetNamespace")]),
            |g| g.some(&[("notNamespace", "##local|urn:p ##targetNamespace")]),
        ]);
        let names = if name == "any" { "|a p:in|##definedSibling" } else { "|##defined xml:lang" };
        let rest = self.some(&[("notQName", names), ("processContents", "strict|lax|skip")]);
        self.tag(name, &[&namespaces, &rest, occurs].concat(), "")
    }

    fn value(&mut self) -> String {
        match self.pick("|||default|fixed") {
            "" => String::new(),
            attribute => self.text(attribute),
        }
    }

    fn type_use(&mut self) -> (String, String) {
        match self.up_to(1, |g| g.one_of(&[|g| g.simple_type(""), |g| g.complex_type("")])) {
            inline if inline.is_empty() => (self.qnames("type", 1), inline),
            inline => (String::new(), inline),
        }
    }

    fn global_element(&mut self) -> String {
        let heads =
            if self.rng.bool() { self.qnames("substitutionGroup", 2) } else { String::new() };
        let attributes = heads + &self.some(&[("abstract", BOOLEAN), ("final", DERIVATIONS)]);
        self.element(&attributes)
    }

    fn element(&mut self, attributes: &str) -> String {
        let (named, inline) =
            if self.rng.u8(..8) > 0 { self.type_use() } else { Default::default() };
        let options = self.some(&[("nillable", BOOLEAN), ("block", BLOCKS)]);
        let attributes = self.name() + &named + attributes + &options + &self.value();
        let children =
            inline + &self.ornament(Self::alternative) + &self.ornament(Self::constraint);
        self.tag("element", &attributes, &children)
    }

    fn alternative(&mut self) -> String {
        let (named, inline) = self.type_use();
        let test = if self.rng.bool() { self.text("test") } else { String::new() };
        let attributes = test + &named + &self.some(&[("xpathDefaultNamespace", XPATH_NAMESPACE)]);
        self.tag("alternative", &attributes, &inline)
    }

    fn constraint(&mut self) -> String {
        let kind = self.pick("key|keyref|unique");
        if self.rng.u8(..4) == 0 {
            return self.reference(kind, "");
        }
        let refer = if kind == "keyref" { self.qnames("refer", 1) } else { String::new() };
        let attributes = self.name() + &refer;
        let paths = self.expression("selector", "xpath")
            + &self.expression("field", "xpath")
            + &self.up_to(1, |g| g.expression("field", "xpath"));
        self.tag(kind, &attributes, &paths)
    }

    fn attributes(&mut self) -> String {
        self.up_to(3, Self::attribute_use) + &self.ornament(|g| g.wildcard("anyAttribute", ""))
    }

    fn attribute_use(&mut self) -> String {
        let usage = self.some(&[("use", "optional|required|prohibited")]);
        match self.rng.u8(..4) {
            0 => self.reference("attributeGroup", ""),
            1 => {
                let attributes = usage + &self.value() + &self.some(&[("inheritable", BOOLEAN)]);
                self.reference("attribute", &attributes)
            }
            _ => {
                let attributes = usage + &self.local_namespace();
                self.attribute(&attributes)
            }
        }
    }

    fn attribute(&mut self, attributes: &str) -> String {
        let typed = self.rng.u8(..8) > 0;
        let (named, inline) = if typed { self.simple_use("type") } else { Default::default() };
        let inheritable = self.some(&[("inheritable", BOOLEAN)]);
        let attributes = self.name() + &named + attributes + &inheritable + &self.value();
        self.tag("attribute", &attributes, &inline)
    }
}
