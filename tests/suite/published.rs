//! Checks on published schemas, which are not part of the project.
//!
//! `XSCS_PUBLISHED` names a folder with a `cases.tsv`. After a heading, each row has a family, a
//! version of XSD, a schema, a catalog or `-`, a document or `-`, and the verdict. `XSCS_PRIMER`
//! names the purchase-order schema of the XML Schema Primer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use quick_xml::events::Event;
use quick_xml::name::ResolveResult;
use xscs::{Sampler, Schema, Site, XsdVersion};

use crate::designators::assert_canonical_designators_select_one;
use crate::site::{assert_no_broken_link, read_site};
use crate::support::{Folder, run_in};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Published {
    path: PathBuf,
    version: XsdVersion,
    catalog: Option<PathBuf>,
}

/// Each valid schema, with its documents and whether they are valid.
fn published() -> BTreeMap<Published, Vec<(PathBuf, bool)>> {
    let folder = PathBuf::from(env::var_os("XSCS_PUBLISHED").unwrap());
    let file = |name: &str| (name != "-").then(|| folder.join(name));
    let mut schemas: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in fs::read_to_string(folder.join("cases.tsv")).unwrap().lines().skip(1) {
        let cells: Vec<_> = row.split('\t').collect();
        let version = if cells[1] == "1.0" { XsdVersion::V1_0 } else { XsdVersion::V1_1 };
        let schema = Published { path: folder.join(cells[2]), version, catalog: file(cells[3]) };
        let (document, is_valid) = (file(cells[4]), cells[5] == "valid");
        if is_valid || document.is_some() {
            schemas.entry(schema).or_default().extend(document.map(|it| (it, is_valid)));
        }
    }
    assert!(!schemas.is_empty());
    schemas
}

impl Published {
    /// With its options, but from the document at `path`.
    fn build(&self, path: &Path) -> Schema {
        let builder = Schema::builder().file(path).xsd_version(self.version);
        self.catalog.iter().fold(builder, |builder, it| builder.catalog(it)).build().unwrap()
    }

    /// The exit status of xmllint, which is 5 if it can't load the schema.
    fn xmllint(&self, schema: &Path, document: &Path) -> i32 {
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--nonet", "--noout", "--schema"]).args([schema, document]);
        xmllint.env("XML_CATALOG_FILES", self.catalog.as_deref().unwrap_or(Path::new("")));
        xmllint.output().unwrap().status.code().unwrap()
    }
}

/// Converts a schema and all that it reaches into a folder, and gives its path there.
fn converted(schema: &Path, folder: &Folder, below: &str) -> PathBuf {
    let args = ["convert", "--recursive", schema.to_str().unwrap(), "-o", below];
    folder.path(run_in(&folder.path("."), &args).exits(0).stdout.lines().next().unwrap())
}

fn root_of(document: &Path) -> String {
    let text = String::from_utf8_lossy(&fs::read(document).unwrap()).into_owned();
    let mut reader = quick_xml::NsReader::from_str(&text);
    loop {
        match reader.read_resolved_event().unwrap() {
            (namespace, Event::Start(tag) | Event::Empty(tag)) => {
                let uri = if let ResolveResult::Bound(uri) = namespace { uri.0 } else { "" };
                return format!("{{{uri}}}{}", tag.local_name().as_ref());
            }
            (_, event) => assert_ne!(event, Event::Eof),
        }
    }
}

#[test]
#[ignore = "needs XSCS_PUBLISHED"]
fn each_canonical_designator_selects_its_component_alone() {
    let count = |it: &Published| assert_canonical_designators_select_one(&it.build(&it.path));
    let counts: Vec<usize> = published().keys().map(count).collect();
    println!("{} components in {} schemas", counts.iter().sum::<usize>(), counts.len());
}

#[test]
#[ignore = "needs XSCS_PUBLISHED"]
fn no_site_has_a_broken_link() {
    let mut folders = BTreeSet::new();
    for schema in
        published().keys().filter(|it| folders.insert(it.path.parent().unwrap().to_owned()))
    {
        let folder = Folder::with(&[]);
        Site::new(&schema.build(&schema.path)).write(folder.path("site")).unwrap();
        assert_no_broken_link(&read_site(&folder.path("site")));
    }
}

#[test]
#[ignore = "needs XSCS_PUBLISHED"]
fn no_schema_differs_from_its_compact_form() {
    for schema in published().keys() {
        let folder = Folder::with(&[]);
        let compact = schema.build(&converted(&schema.path, &folder, "compact"));
        let changes = schema.build(&schema.path).diff(&compact);
        assert!(changes.is_empty(), "{schema:?}: {:?}", changes[0]);
    }
}

#[test]
#[ignore = "needs XSCS_PUBLISHED and xmllint"]
fn xmllint_gives_the_same_verdicts_after_a_round_trip() {
    let is_alone = |it: &Published| it.version == XsdVersion::V1_0 && it.catalog.is_none();
    for (schema, documents) in published().iter().filter(|it| is_alone(it.0) && !it.1.is_empty()) {
        let folder = Folder::with(&[]);
        let back = converted(&converted(&schema.path, &folder, "there"), &folder, "back");
        for (document, _) in documents {
            let [before, after] = [&schema.path, &back].map(|it| schema.xmllint(it, document));
            assert_eq!(before, after, "{}", document.display());
        }
    }
}

#[test]
#[ignore = "needs XSCS_PUBLISHED and xmllint"]
fn xmllint_accepts_samples() {
    let (folder, mut accepted) = (Folder::with(&[]), 0);
    for (schema, documents) in published().iter().filter(|it| it.0.version == XsdVersion::V1_0) {
        let sampler = Sampler::new(&schema.build(&schema.path));
        let valid = documents.iter().filter(|(_, is_valid)| *is_valid);
        for root in valid.map(|(document, _)| root_of(document)).collect::<BTreeSet<_>>() {
            let minimal = sampler.clone().root(&root);
            for sampler in [minimal.clone(), minimal.seed(1)] {
                folder.write("sample.xml", sampler.sample().unwrap());
                let status = schema.xmllint(&schema.path, &folder.path("sample.xml"));
                assert!(matches!(status, 0 | 5), "{root} in {schema:?}");
                accepted += usize::from(status == 0);
            }
        }
    }
    println!("xmllint accepts {accepted} samples");
    assert!(accepted > 0);
}

/// The components of the designators' specification, section 6.1, by their abbreviated paths.
const PRIMER_PATHS: &str = "/ /annotation::* /purchaseOrder /comment /~SKU /~SKU/facet::pattern
    /~PurchaseOrderType /~PurchaseOrderType/shipTo /~PurchaseOrderType/billTo
    /~PurchaseOrderType/items /~PurchaseOrderType/@orderDate /~USAddress /~USAddress/name
    /~USAddress/street /~USAddress/city /~USAddress/state /~USAddress/zip /~USAddress/@country
    /~Items /~Items/item /~Items/item/~0 /~Items/item/productName /~Items/item/quantity
    /~Items/item/quantity/~0 /~Items/item/quantity/~0/facet::maxExclusive /~Items/item/USPrice
    /~Items/item/shipDate /~Items/item/@partNum";

/// The canonical form that the specification gives for each of those paths.
fn spelt_out(path: &str) -> String {
    let (mut canonical, mut in_element) = (String::new(), false);
    for step in path.split('/').skip(1) {
        let is_element = !step.is_empty() && !step.starts_with(['~', '@']) && !step.contains("::");
        if in_element && step != "~0" {
            canonical += "/type::0";
        }
        canonical += match (is_element, canonical.is_empty()) {
            (true, true) => "/schemaElement::",
            (true, false) => "/model::sequence/schemaElement::",
            (false, _) => "/",
        };
        canonical += &step.replace('~', "type::").replace('@', "schemaAttribute::");
        in_element = is_element;
    }
    canonical
}

#[test]
#[ignore = "needs XSCS_PRIMER"]
fn the_primer_has_the_designators_of_the_specification() {
    const URI: &str = "http://example.com/schema/po";
    let text = fs::read_to_string(env::var_os("XSCS_PRIMER").unwrap()).unwrap();
    let qualified = format!("targetNamespace='{URI}' xmlns='{URI}' elementFormDefault='qualified'");
    let moved = text.replacen("xmlns:xsd", &format!("{qualified} xmlns:xsd"), 1);
    let folder = Folder::with(&[("plain.xsd", &text), ("moved.xsd", &moved)]);
    let selected = |name: &str, designator: &str, expected: String| {
        folder.run(&format!("convert {name}.xsd -o {name}.xscs")).exits(0);
        for syntax in ["xsd", "xscs"] {
            let run = folder.run(&format!("components {name}.{syntax}#{designator}")).exits(0);
            assert_eq!(run.stdout.trim_end(), expected);
        }
    };
    for path in PRIMER_PATHS.split_whitespace() {
        let canonical = spelt_out(path);
        for path in [path, &canonical] {
            selected("plain", &format!("xscd({path})"), format!("xscd({canonical})"));
        }
    }
    for step in ["", "/p:name", "/p:street", "/p:city", "/p:state", "/p:zip", "/@country"] {
        let bound = |path: &str| format!("xmlns(p={URI})xscd({path})");
        let path = format!("/~p:USAddress{step}");
        selected("moved", &bound(&path), bound(&spelt_out(&path)));
    }
}

#[test]
#[ignore = "needs XSCS_PUBLISHED"]
fn one_mistake_in_a_published_document_is_one_error_at_the_mistake() {
    const MOST_BYTES: usize = 200_000;
    let mut documents = Vec::new();
    for (published, instances) in published().iter().filter(|it| !it.1.is_empty()) {
        let schema = published.build(&published.path);
        let valid =
            instances.iter().filter(|it| it.1).filter_map(|it| fs::read_to_string(&it.0).ok());
        documents.extend(valid.filter(|it| it.len() < MOST_BYTES).map(|it| (schema.clone(), it)));
    }
    let well_placed = crate::mistakes::count_well_placed(&documents, 500);
    println!("{well_placed} of 500 mistakes have exactly one error, at the mistake");
    assert!(well_placed >= 475);
}
