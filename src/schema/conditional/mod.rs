//! What of a document counts under one version of XSD, and the rules for schema documents that
//! can be checked only once that is known.

mod attributes;
mod condition;
mod downgrade;
mod prune;
mod version;

pub(crate) use self::downgrade::downgrade;
use crate::diagnostic::{Fault, Remedy, Source, quoted};
use crate::limits::Limits;
use crate::model::{ComplexType, Construct, Document, Method};
use crate::names::XsdVersion;
use crate::xsd;

/// Reads the XML syntax for use under `version`. [`apply`] comes next, as for the compact syntax.
pub(crate) fn read_xsd(
    source: &Source,
    limits: &Limits,
    version: XsdVersion,
    annotations: bool,
) -> (Document, Vec<Fault>) {
    let selection = xsd::Selection { version, includes: condition::includes, annotations };
    xsd::read_selected(source, limits, selection)
}

/// The same for the schemas in a WSDL file, if `source` is one.
pub(crate) fn read_wsdl(
    source: &Source,
    limits: &Limits,
    version: XsdVersion,
    annotations: bool,
) -> Option<(xsd::Wsdl, Vec<Fault>)> {
    let selection = xsd::Selection { version, includes: condition::includes, annotations };
    xsd::read_wsdl(source, limits, Some(selection))
}

/// The code of the fault that says that conditions leave nothing of a document.
pub(crate) const EXCLUDED_DOCUMENT: &str = "excluded-document";

/// Why nothing of the document called `name` counts, if so. It must be asked before [`apply`].
pub(crate) fn exclusion(document: &Document, name: &str, version: XsdVersion) -> Option<Fault> {
    let meta = &document.meta;
    let fails = |it: &&_| condition::holds(it, &meta.scope, version) == Ok(false);
    let failed = meta.conditions().find(fails)?;
    let written = quoted(&format!("{}=\"{}\"", failed.name, failed.value.value));
    let message = format!("{written} leaves nothing of `{name}` under XSD {version}");
    let mut fault = Fault::error(EXCLUDED_DOCUMENT, failed.name.span, message);
    let versions = [(XsdVersion::V1_0, Remedy::Xsd1_0), (XsdVersion::V1_1, Remedy::Xsd1_1)];
    let fitting = versions.into_iter().filter(|&(other, _)| condition::includes(meta, other));
    fault.remedies.extend(fitting.map(|(_, remedy)| remedy));
    Some(fault)
}

/// Takes out what `vc:` attributes exclude, and checks what is left.
pub(crate) fn apply(document: &mut Document, version: XsdVersion) -> Vec<Fault> {
    let mut faults = prune::prune(document, version);
    let mut ids = attributes::Ids::default();
    document.walk(|node| {
        attributes::check(node.meta(), &mut ids, version, &mut faults);
        if version == XsdVersion::V1_0 {
            attributes::check_uris(node, &mut faults);
            version::refuse_1_1(node, &mut faults);
        } else if let Construct::ComplexType(ty) = node {
            faults.extend(open_content_alone(ty));
        }
    });
    faults
}

/// In a restriction, the schema for schemas allows open content only before a content model.
fn open_content_alone(ty: &ComplexType) -> Option<Fault> {
    let restricts = ty.derivation.as_ref()?.method == Method::Restriction;
    let open = ty.open_content.first().filter(|_| restricts && ty.particle.is_empty())?;
    let message = "a restriction with open content needs a content model too";
    let fault = Fault::error("syntax", open.meta.head, message);
    Some(fault.with_help("add an empty sequence after it").forgivable())
}
