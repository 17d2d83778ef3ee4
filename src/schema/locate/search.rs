//! The places where a document is looked for, and what to say when it is in none.

use std::path::PathBuf;

use super::catalog::Catalogs;
use super::{Address, Loaded, Settings};
use crate::diagnostic::{Fault, Sources, Span};

/// What an inclusion, import or hint asks for.
pub(super) struct Request<'a> {
    base: &'a Address,
    /// The URL that `base` is a copy of.
    alias: Option<&'a Address>,
    /// The base that `xml:base` gives. It is tried first, but often names a place on the web.
    rebased: Option<Address>,
    location: Option<&'a str>,
    namespace: Option<&'a str>,
}

impl<'a> Request<'a> {
    pub fn new(
        base: &'a Address,
        alias: Option<&'a Address>,
        rebased: Option<Address>,
        location: Option<&'a str>,
        namespace: Option<&'a str>,
    ) -> Request<'a> {
        let stated = |text: &&str| !text.is_empty();
        Request {
            base,
            alias,
            rebased,
            location: location.filter(stated),
            namespace: namespace.filter(stated),
        }
    }

    /// The URL that is asked for, if the location is one or is relative to one.
    pub fn url(&self) -> Option<Address> {
        let address = self.alias.unwrap_or(self.base).join(self.location?);
        matches!(address, Address::Url(_)).then_some(address)
    }

    /// In order: where maps and catalogs send the location, the location itself, and where they
    /// send its URL and the namespace.
    pub fn candidates(
        &self,
        settings: &Settings,
        catalogs: &mut Catalogs,
        sources: &mut Sources,
    ) -> Vec<Address> {
        let redirects = !settings.maps.is_empty() || !catalogs.is_empty();
        let mut found = Vec::new();
        if let Some(location) = self.location {
            let mut redirect = |name: &str, found: &mut Vec<Address>| {
                found.extend(mapped(&settings.maps, name));
                found.extend(catalogs.find_location(name, sources));
            };
            if redirects {
                redirect(location, &mut found);
            }
            for direct in self.directly(location) {
                if redirects {
                    redirect(&direct.to_url(), &mut found);
                }
                found.push(direct);
            }
            found.extend(self.base.join_literally(location));
            if let Some(url) = self.url().filter(|_| redirects) {
                redirect(&url.to_url(), &mut found);
            }
        }
        if let Some(namespace) = self.namespace {
            found.extend(mapped(&settings.maps, namespace));
            found.extend(catalogs.find_namespace(namespace, sources));
        }
        found.dedup();
        found
    }

    fn directly(&self, location: &str) -> impl Iterator<Item = Address> {
        self.rebased.iter().chain([self.base]).map(move |base| base.join(location))
    }

    pub fn missing(&self, tried: &[Address]) -> Loaded {
        let map =
            |name: &str| format!("name a local copy with `--map {name}=PATH` or `--catalog FILE`");
        let (reason, remedy) = match (self.location, tried.first()) {
            (None, _) => (
                "the import has no location".to_owned(),
                match self.namespace {
                    Some(namespace) => format!("give it a location, or {}", map(namespace)),
                    None => "give it a location".to_owned(),
                },
            ),
            (Some(location), Some(Address::Path(path))) => {
                match self.directly(location).any(|it| it == tried[0]) {
                    true => (
                        format!("there is no file `{}`", tried[0]),
                        format!("correct the location, or {}", map(location)),
                    ),
                    false => (
                        format!(
                            "`{location}` is mapped to `{}`, and there is no such file",
                            path.display()
                        ),
                        "correct the `--map` or the catalog entry".to_owned(),
                    ),
                }
            }
            (Some(location), _) => {
                (format!("`{location}` was not read, as the network is never used"), map(location))
            }
        };
        Loaded::Missing { reason, remedy }
    }

    /// A local file that is not there is most often a slip, though XSD lets it pass.
    pub fn absence_warning(&self, tried: &[Address], at: Span) -> Option<Fault> {
        let path = self.location.and(tried.first()?.as_path()).filter(|_| !at.is_none())?;
        let message = format!("there is no file `{}`, so it is left out", path.display());
        Some(Fault::warning(MISSING_DOCUMENT, at, message))
    }

    pub fn backslash_warning(&self, at: Span) -> Option<Fault> {
        let location = self.location.filter(|it| it.contains('\\') && !at.is_none())?;
        let message = "a location is a URI, so its backslashes are read as slashes";
        let portable = location.replace('\\', "/");
        let help = format!("write `{portable}`, which every tool understands");
        Some(Fault::warning("backslash-in-location", at, message).with_help(help))
    }
}

/// The code of the warning about a local document that is not there.
pub(crate) const MISSING_DOCUMENT: &str = "missing-document";

/// Where the map with the longest matching prefix sends `name`.
fn mapped(maps: &[(String, PathBuf)], name: &str) -> Option<Address> {
    let matches = maps.iter().filter_map(|(prefix, path)| Some((name.strip_prefix(prefix)?, path)));
    Some(match matches.min_by_key(|(rest, _)| rest.len())? {
        ("", file) => Address::Path(file.clone()),
        (rest, folder) => Address::Path(folder.join("")).join(&format!("./{rest}")),
    })
}
