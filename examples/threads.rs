//! Compiles a schema once, and validates documents from several threads.
//!
//! Run it from the repository's root: `cargo run --example threads`.

use std::path::Path;

use xscs::{Error, Schema};

fn main() -> Result<(), Error> {
    let schema = Schema::from_file("examples/order.xscs")?;
    std::thread::scope(|scope| {
        for path in ["examples/order.xml", "examples/order-invalid.xml"] {
            let schema = &schema;
            scope.spawn(move || match schema.validate(Path::new(path)) {
                Ok(()) => println!("{path} is valid"),
                Err(error) => error.diagnostics().iter().for_each(|problem| println!("{problem}")),
            });
        }
    });
    Ok(())
}
