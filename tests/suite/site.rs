//! `xscs doc`. What needs a browser is in `tests/browser`.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs;
use std::path::Path;

use xscs::{Schema, Site};

use crate::support::{Folder, on_small_stack, repository, xsd};

/// The text of each file, by its path below the folder.
type Files = BTreeMap<String, String>;

pub fn read_site(folder: &Path) -> Files {
    let mut files = Files::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            let inner = read_site(&entry.path()).into_iter();
            files.extend(inner.map(|(file, text)| (format!("{name}/{file}"), text)));
        } else {
            files.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
    files
}

fn site_of(schema: &Schema) -> Files {
    let folder = Folder::with(&[]);
    Site::new(schema).write(folder.path("site")).unwrap();
    let files = read_site(&folder.path("site"));
    assert_no_broken_link(&files);
    files
}

fn everything() -> Schema {
    Schema::from_file(repository("tests/data/site/everything.xsd")).unwrap()
}

/// The values of an attribute. Text has its quotes escaped, so it is not taken for one.
fn values<'a>(html: &'a str, attribute: &str) -> Vec<&'a str> {
    let opening = format!(" {attribute}=\"");
    html.split(&opening).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

/// Checks each address in the pages and the search index, with its fragment.
pub fn assert_no_broken_link(files: &Files) {
    let pages = || files.iter().filter(|(name, _)| name.ends_with(".html"));
    let mut targets: HashSet<String> = files.keys().cloned().collect();
    for (name, html) in pages() {
        for id in values(html, "id") {
            assert!(targets.insert(format!("{name}#{id}")), "{name} has {id} twice");
        }
    }
    for (name, html) in pages() {
        let folder = &name[..name.find('/').map_or(0, |slash| slash + 1)];
        for address in [values(html, "href"), values(html, "src")].concat() {
            let target = match address.strip_prefix("../") {
                _ if ["http:", "https:", "mailto:"]
                    .iter()
                    .any(|it| address.to_lowercase().starts_with(it)) =>
                {
                    continue;
                }
                Some(from_top) if !folder.is_empty() => from_top.to_owned(),
                _ if address.starts_with('#') => format!("{name}{address}"),
                _ => format!("{folder}{address}"),
            };
            assert!(targets.contains(&target), "{name} links to {address}");
        }
    }
    let index = files["search-index.js"].split_once('=').unwrap().1.trim_end_matches([';', '\n']);
    for [_, _, address, _, _] in serde_json::from_str::<Vec<[String; 5]>>(index).unwrap() {
        assert!(targets.contains(&address), "the search leads to {address}");
    }
}

/// What a reader sees of the part of a page from `start` to `end`.
fn text_between(html: &str, start: &str, end: &str) -> String {
    let part = html.split_once(start).unwrap().1.split_once(end).unwrap().0;
    let text: String =
        part.split('<').map(|piece| piece.split_once('>').map_or(piece, |it| it.1)).collect();
    text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&")
}

/// People link to these, so a later release must keep them.
#[test]
fn addresses_are_stable_and_differ_in_more_than_case() {
    let files = site_of(&everything());
    let names: Vec<_> = files.keys().map(String::as_str).collect();
    insta::assert_snapshot!("site_addresses", names.join("\n"));
    assert_eq!(
        names.iter().map(|it| it.to_lowercase()).collect::<BTreeSet<_>>().len(),
        names.len()
    );
}

#[test]
fn long_and_clashing_names_get_files_of_their_own() {
    let long = "n".repeat(400);
    let text =
        format!("element {long}a element {long}b element a.b element a {{ (b {{ (a) }}?) }}");
    let files = site_of(&Schema::from_text(&text).unwrap());
    assert_eq!(files.keys().filter(|it| it.starts_with("main/element.")).count(), 5);
}

#[test]
fn a_page_has_its_content_example_and_source() {
    let schema = everything();
    let files = site_of(&schema);
    let square = &files["main/element.square.html"];
    let children = text_between(square, "<tbody>", "</tbody>");
    assert_eq!(
        children.trim().lines().collect::<Vec<_>>(),
        ["Inherited from Shape", "label0..1xs:string", "Its own", "side1xs:double> 0, ≤ 100"]
    );
    assert!(square.contains("<svg") && square.contains("Four equal sides."));
    let source = square.split_once("id=\"source\"").unwrap().1;
    assert!(source.contains(r#"<b>substitutes</b> <a class="element" href="element.shape.html">"#));
    assert!(
        text_between(source, "</summary>", "</details>").contains("<xs:element name=\"square\"")
    );

    for name in ["drawing", "square", "shape"] {
        let page =
            files[&format!("main/element.{name}.html")].split_once("id=\"example\"").unwrap().1;
        schema.validate(text_between(page, "tabindex=\"0\">", "</pre>").as_str()).unwrap();
    }
    let group = &files["main/group.Contents~1.html"];
    assert!(group.contains("<dt>Dictionary entry name</dt><dd><p>Layer. Shape</p></dd>"));
    assert!(
        text_between(&files["index.html"], "class=\"cards\">", "</ul>")
            .trim()
            .starts_with("drawing")
    );
}

#[test]
fn nothing_from_a_schema_can_run_or_load() {
    let files = site_of(&everything());
    for (name, html) in files.iter().filter(|(name, _)| name.ends_with(".html")) {
        let main = html.split_once("<body>").unwrap().1;
        for tag in main.split('<').skip(1).map(|rest| rest.split('>').next().unwrap()) {
            let outside_values: String = tag.split('"').step_by(2).collect();
            let is_active = ["script", "iframe", "img", " on", "style", "src"]
                .iter()
                .any(|it| outside_values.contains(it));
            assert!(!is_active && !tag.to_lowercase().contains("javascript:"), "{name}: <{tag}>");
        }
    }
    let drawing = &files["main/element.drawing.html"];
    assert!(
        drawing.contains("<p>A <b>page</b> of shapes.</p>") && drawing.contains("<div>stray</div>")
    );
    assert!(drawing.contains(r#"bad <a href="https://example.org/&quot;"#));
    assert!(!files["search-index.js"].contains('<'));
}

#[test]
fn redefined_components_and_chameleons_are_linked() {
    let old = xsd(
        r#"<xs:group name="G"><xs:sequence><xs:element name="a" type="S"/></xs:sequence></xs:group>
        <xs:simpleType name="S"><xs:restriction base="xs:int"/></xs:simpleType>
        <xs:complexType name="T"><xs:sequence><xs:element name="gone" minOccurs="0"/>
          <xs:element name="never" minOccurs="0" maxOccurs="0"/></xs:sequence></xs:complexType>"#,
    );
    let new = xsd(r#"<xs:redefine schemaLocation="old.xsd">
          <xs:group name="G"><xs:sequence><xs:group ref="G"/><xs:element name="b"/></xs:sequence></xs:group>
          <xs:complexType name="T"><xs:complexContent><xs:restriction base="T"/></xs:complexContent></xs:complexType>
        </xs:redefine>"#);
    let new = new.replacen("<xs:schema", "<xs:schema xmlns='urn:n' targetNamespace='urn:n'", 1);
    let folder = Folder::with(&[("old.xsd", &old), ("new.xsd", &new)]);
    let files = site_of(&Schema::from_file(folder.path("new.xsd")).unwrap());
    let group = &files["main/group.G~1.html"];
    assert!(group.contains("id=\"element.a\"") && group.contains("id=\"element.b\""));
    assert!(!files.values().any(|text| text.contains(folder.path("").to_str().unwrap())));
}

/// Each of these would grow with its square if pages repeated all that they borrow.
#[test]
fn size_grows_with_the_schema() {
    let shapes: [fn(usize) -> String; 3] = [
        |n| format!("complexType T{} extends T{n} {{ (e{n} {{}}?) attribute a{n} {{}} }}\n", n + 1),
        |n| format!("element s{} substitutes s{n} element u{n} {{ (s0) }}\n", n + 1),
        |n| format!("group G{} {{ (e{n} {{}} | @G{n}) }} element u{n} {{ (@G{n}) }}\n", n + 1),
    ];
    for shape in shapes {
        let largest_page = |count| {
            let text = "complexType T0 {} element s0 group G0 { (e {} | f {}) }\n".to_owned()
                + &(0..count).map(shape).collect::<String>();
            let files = on_small_stack(|| site_of(&Schema::from_text(&text).unwrap()));
            let mut sizes: Vec<_> = files.values().map(String::len).collect();
            sizes.sort_unstable();
            // A few pages list everything.
            sizes[sizes.len() - 6]
        };
        let (small, large) = (largest_page(140), largest_page(210));
        assert!(large < small * 11 / 10, "{small} bytes, then {large}, for {}", shape(0));
    }
}

#[test]
fn a_second_run_replaces_the_first_and_nothing_else() {
    let folder = Folder::with(&[("a.xscs", "element old"), ("b.xscs", "element new")]);
    folder.write("site/CNAME", "mine");
    assert_eq!(folder.run("doc a.xscs -o site").exits(0).stdout, "site/index.html\n");
    folder.write("site/main/notes.html", "mine");
    folder.write("outside", "mine");
    folder.write(
        "site/.xscs-site",
        folder.read("site/.xscs-site") + "../outside\nmain/../../outside\n",
    );
    folder.run("doc b.xscs -o site").exits(0);
    folder.run("doc b.xscs -o fresh").exits(0);
    let mut expected = read_site(&folder.path("fresh"));
    expected.extend(["CNAME", "main/notes.html"].map(|name| (name.to_owned(), "mine".to_owned())));
    assert!(read_site(&folder.path("site")) == expected);
    assert_eq!(folder.read("outside"), "mine");
}

#[test]
fn someone_elses_file_is_not_overwritten() {
    let folder = Folder::with(&[("a.xscs", "element a"), ("site/index.html", "mine")]);
    folder.run("doc a.xscs -o site").exits(2).says("not part of an earlier site");
    assert_eq!(read_site(&folder.path("site")), [("index.html".into(), "mine".into())].into());
}

#[cfg(unix)]
#[test]
fn links_in_the_folder_are_not_followed() {
    use std::os::unix::fs::symlink;
    let folder = Folder::with(&[("a.xscs", "element a"), ("outside/index.html", "mine")]);
    folder.run("doc a.xscs -o site").exits(0);
    fs::remove_file(folder.path("site/index.html")).unwrap();
    symlink("../outside/index.html", folder.path("site/index.html")).unwrap();
    folder.run("doc a.xscs -o site").exits(0);
    fs::remove_dir_all(folder.path("site/main")).unwrap();
    symlink("../outside", folder.path("site/main")).unwrap();
    folder.run("doc a.xscs -o site").exits(2);
    assert_eq!(read_site(&folder.path("outside")), [("index.html".into(), "mine".into())].into());
}
