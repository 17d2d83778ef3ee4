//! Reads the suite's metadata, as `common/xsts.xsd` in the suite describes it.

use std::error::Error;
use std::path::{Path, PathBuf};

use quick_xml::events::{BytesStart, Event};
use xscs::XsdVersion;

/// One schema, with the instances to try against it.
#[derive(Debug)]
pub struct Group {
    /// `SET/GROUP`
    pub name: String,
    pub version: XsdVersion,
    /// With none, the instances' hints supply the schema.
    pub schemas: Vec<PathBuf>,
    /// Whether the schema should be valid, if the suite says.
    pub valid: Option<bool>,
    pub instances: Vec<Instance>,
}

#[derive(Debug)]
pub struct Instance {
    pub name: String,
    pub path: PathBuf,
    pub valid: bool,
}

/// Every group of the suite in `folder`, once for each version of XSD that it applies to.
pub fn groups(folder: &Path) -> Result<Vec<Group>, Box<dyn Error>> {
    let (suite, mut groups) = (folder.join("suite.xml"), Vec::new());
    for path in Node::read(&suite)?.links("testSetRef", &suite) {
        let set = Node::read(&path)?;
        for version in [XsdVersion::V1_0, XsdVersion::V1_1] {
            let claims = Claims(version);
            let applicable =
                set.all("testGroup").filter(|it| claims.admit(&set) && claims.admit(it));
            groups.extend(applicable.map(|group| claims.group(&set, group, &path)));
        }
    }
    Ok(groups)
}

/// What we claim to support in one run.
#[derive(Clone, Copy)]
struct Claims(XsdVersion);

impl Claims {
    fn include(self, token: &str) -> bool {
        token == self.0.to_string()
            || token == "Unicode_6.0.0"
            || (token == "full-xpath-in-CTA" && self.0 >= XsdVersion::V1_1)
    }

    /// A set, group or test applies if we support any of the versions that it lists.
    fn admit(self, node: &Node) -> bool {
        node.get("version").is_none_or(|list| list.split_whitespace().any(|it| self.include(it)))
    }

    /// A result applies if we support all the versions that it lists.
    fn expect(self, test: &Node) -> Option<bool> {
        let status = test.all("current").find_map(|current| current.get("status"));
        if !self.admit(test) || !matches!(status, None | Some("accepted" | "stable")) {
            return None;
        }
        let applies = |result: &&Node| {
            result.get("version").unwrap_or("").split_whitespace().all(|it| self.include(it))
        };
        let result =
            test.all("expected").filter(applies).max_by_key(|it| it.get("version").is_some());
        match result?.get("validity")? {
            "valid" => Some(true),
            "invalid" => Some(false),
            _ => None,
        }
    }

    fn group(self, set: &Node, group: &Node, from: &Path) -> Group {
        let schema_test = group.all("schemaTest").next();
        let instance = |test: &Node| {
            Some(Instance {
                name: test.name().to_owned(),
                path: test.links("instanceDocument", from).pop()?,
                valid: self.expect(test)?,
            })
        };
        Group {
            name: format!("{}/{}", set.name(), group.name()),
            version: self.0,
            schemas: schema_test.map(|test| test.links("schemaDocument", from)).unwrap_or_default(),
            valid: schema_test.and_then(|test| self.expect(test)),
            instances: group.all("instanceTest").filter_map(instance).collect(),
        }
    }
}

/// An element, by local names alone.
#[derive(Debug, Default)]
struct Node {
    tag: String,
    attributes: Vec<(String, String)>,
    children: Vec<Node>,
}

impl Node {
    fn read(path: &Path) -> Result<Node, Box<dyn Error>> {
        let bytes = std::fs::read(path).map_err(|cause| format!("{}: {cause}", path.display()))?;
        let text = String::from_utf8_lossy(&bytes);
        let mut reader = quick_xml::Reader::from_str(&text);
        reader.config_mut().expand_empty_elements = true;
        let mut open: Vec<Node> = Vec::new();
        loop {
            match reader.read_event()? {
                Event::Start(tag) => open.push(Node::new(&tag)?),
                Event::End(_) => {
                    let closed = open.pop().unwrap_or_default();
                    let Some(parent) = open.last_mut() else { return Ok(closed) };
                    parent.children.push(closed);
                }
                Event::Eof => return Err(format!("{} ends too soon", path.display()).into()),
                _ => {}
            }
        }
    }

    fn new(tag: &BytesStart) -> Result<Node, Box<dyn Error>> {
        let mut node = Node { tag: tag.local_name().as_ref().to_owned(), ..Node::default() };
        for attribute in tag.attributes() {
            let attribute = attribute?;
            let name = attribute.key.local_name().as_ref().to_owned();
            node.attributes.push((name, attribute.value.into_owned()));
        }
        Ok(node)
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    fn name(&self) -> &str {
        self.get("name").unwrap_or_default()
    }

    fn all<'a>(&'a self, tag: &'a str) -> impl Iterator<Item = &'a Node> {
        self.children.iter().filter(move |child| child.tag == tag)
    }

    fn links(&self, tag: &str, from: &Path) -> Vec<PathBuf> {
        self.all(tag).filter_map(|link| Some(from.with_file_name(link.get("href")?))).collect()
    }
}
