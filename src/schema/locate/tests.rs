use std::path::Path;

use super::Address;

#[test]
fn locations_join_to_urls() {
    let base = Address::Url("http://a/b/c/d?q/r".to_owned());
    for (location, expected) in [
        ("g", "http://a/b/c/g"),
        ("./g/", "http://a/b/c/g/"),
        ("../g#s", "http://a/b/g"),
        ("../../../g", "http://a/g"),
        ("?v2", "http://a/b/c/d?v2"),
        ("http://g/h/../i", "http://g/i"),
        ("/g", "http://a/g"),
        ("//g/h", "http://g/h"),
        ("urn:g", "urn:g"),
    ] {
        assert_eq!(base.join(location), Address::Url(expected.to_owned()), "{location}");
    }
}

#[test]
fn locations_join_to_paths() {
    for (base, location, expected) in [
        ("a.xsd", "b.xsd", "b.xsd"),
        ("x/a.xsd", "../../b.xsd", "../b.xsd"),
        ("x/", "y\\b%20c.xsd", "x/y/b c.xsd"),
        ("x/a?v1", "?v2", "x/a?v2"),
        ("/a.xsd", "../b.xsd", "/b.xsd"),
        ("x/a.xsd", "file:///b.xsd", "/b.xsd"),
        ("x/a.xsd", "%FF.xsd", "x/%FF.xsd"),
    ] {
        assert_eq!(Address::Path(base.into()).join(location).as_path(), Some(Path::new(expected)));
    }
}

#[test]
fn another_host_is_never_a_path() {
    let base = Address::Path("a.xsd".into());
    for location in [
        "//host/b.xsd",
        "\\\\host\\b.xsd",
        "file://host/b.xsd",
        "file:////host/b.xsd",
        "%2F%2Fhost/b.xsd",
        "file:/%5Chost/b.xsd",
    ] {
        assert_eq!((base.join(location).as_path(), base.join_literally(location)), (None, None));
    }
}

#[test]
fn a_path_comes_back_from_its_location() {
    for path in ["a b/c#d%20.xsd", "urn:é?.xsd"].map(Path::new) {
        let location = Address::location_of(path);
        assert_eq!(Address::Path("a.xsd".into()).join(&location).as_path(), Some(path));
    }
}

#[test]
#[cfg(feature = "cli")]
fn a_restarted_loader_parses_only_what_has_changed() {
    use std::sync::Arc;

    use super::{Loaded, Loader, Settings};

    let mut loader = Loader::new(Settings::default());
    let texts = ["element a {}", "element a {}", "element b {} }"];
    let [first, same, changed] = texts.map(|text| {
        loader.restart();
        let Loaded::Found(source, model) = loader.load_text("a.xscs", text) else { panic!() };
        (source, model, loader.take_faults().len())
    });
    assert!(Arc::ptr_eq(&first.1, &same.1) && !Arc::ptr_eq(&first.1, &changed.1));
    assert_eq!((changed.0, same.2, changed.2), (first.0, 0, 1));
}
