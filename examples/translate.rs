//! Prints a compact schema as XSD.
//!
//! Run it from the repository's root: `cargo run --example translate`.

use xscs::{Error, SchemaDocument, Syntax, SyntaxOptions};

fn main() -> Result<(), Error> {
    let mut options = SyntaxOptions::default();
    options.width = 80;
    let document = SchemaDocument::parse("order.xscs", include_str!("order.xscs"), &options)?;
    print!("{}", document.print(Syntax::Xsd, &options)?.text);
    Ok(())
}
