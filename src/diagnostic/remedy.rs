//! Settings that would mend a fault.

/// A change of settings to advise. It stays data until it is shown, as a program that uses the
/// library has no command-line options.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    Lenient,
    Xsd1_0,
    Xsd1_1,
    /// A local copy of the document with this location or namespace.
    Map(String),
    /// A schema, where none was given.
    Schema,
}

impl Remedy {
    pub fn for_library(&self) -> &'static str {
        match self {
            Remedy::Lenient => "to use the schema as it is, load it leniently",
            Remedy::Xsd1_0 => "use XSD 1.0",
            Remedy::Xsd1_1 => "use XSD 1.1",
            Remedy::Map(_) => "name a local copy with a map or a catalog",
            Remedy::Schema => "give a schema to validate against",
        }
    }

    #[cfg(feature = "cli")]
    pub fn for_command_line(&self) -> String {
        match self {
            Remedy::Lenient => "to use the schema as it is, pass `--lenient`".to_owned(),
            Remedy::Xsd1_0 => "use `--xsd-version 1.0`".to_owned(),
            Remedy::Xsd1_1 => "use `--xsd-version 1.1`".to_owned(),
            Remedy::Map(name) => {
                format!("name a local copy with `--map {name}=PATH` or `--catalog FILE`")
            }
            Remedy::Schema => "give one with `--schema`".to_owned(),
        }
    }
}
