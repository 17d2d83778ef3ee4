//! Schemas, and documents of any size that are valid against them.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use xscs::{SchemaDocument, Syntax, SyntaxOptions};

pub struct Workload {
    name: &'static str,
    /// In the compact syntax.
    schema: String,
    document: String,
    copies: usize,
    is_valid: bool,
}

/// A workload on disk, with its schema as XSD.
pub struct Saved {
    pub name: &'static str,
    pub schema: PathBuf,
    pub documents: Vec<PathBuf>,
    pub bytes: usize,
    pub is_valid: bool,
    pub is_for_version_1_0: bool,
}

impl Workload {
    fn new(name: &'static str, schema: impl Into<String>, document: String) -> Workload {
        Workload { name, schema: schema.into(), document, copies: 1, is_valid: true }
    }

    pub fn batch(self, copies: usize) -> Workload {
        Workload { name: "batch", copies, ..self }
    }

    pub fn save(self, folder: &Path) -> Saved {
        let write = |name: String, text: &str| {
            fs::write(folder.join(&name), text).expect("room for the workload");
            folder.join(name)
        };
        let options = &SyntaxOptions::default();
        let compact = SchemaDocument::parse("generated.xscs", self.schema.as_str(), options);
        let xsd =
            compact.and_then(|it| it.print(Syntax::Xsd, options)).expect("a sound schema").text;
        Saved {
            name: self.name,
            schema: write("generated.xsd".to_owned(), &xsd),
            documents: (0..self.copies)
                .map(|at| write(format!("{at}.xml"), &self.document))
                .collect(),
            bytes: self.document.len() * self.copies,
            is_valid: self.is_valid,
            is_for_version_1_0: !self.schema.contains("assert"),
        }
    }
}

/// A root element of about `bytes`, filled with numbered records.
fn document(root: &str, bytes: usize, record: impl Fn(usize, &mut Rng) -> String) -> String {
    let (mut text, mut rng) = (format!("<{root}>\n"), Rng::with_seed(1));
    for number in 0.. {
        if text.len() >= bytes {
            break;
        }
        text += &record(number, &mut rng);
    }
    let name = root.split(' ').next().unwrap_or(root);
    text + &format!("</{name}>\n")
}

fn date(rng: &mut Rng) -> String {
    format!("2024-{:02}-{:02}", rng.u8(1..=12), rng.u8(1..=28))
}

fn words(rng: &mut Rng, count: usize) -> String {
    const WORDS: [&str; 8] = ["a", "valid", "schema", "of", "the", "élan", "stream", "&amp;"];
    (0..count).map(|_| WORDS[rng.usize(..WORDS.len())]).collect::<Vec<_>>().join(" ")
}

pub fn statement(bytes: usize) -> Workload {
    let party = |rng: &mut Rng| {
        let lines = "      <line>1 Station Road</line>\n".repeat(rng.usize(..3));
        let (name, account) = (rng.u32(..), rng.u64(..));
        format!(
            "    <party>\n      <name>Customer {name}</name>\n      \
             <account>FI21{account}</account>\n{lines}    </party>\n"
        )
    };
    let text = document("statement xmlns=\"urn:example:statement\"", bytes, |number, rng| {
        let (amount, side) = (rng.f64() * 1e4, if rng.bool() { "credit" } else { "debit" });
        let (booked, parties) = (date(rng), party(rng) + &party(rng));
        format!(
            "  <entry>\n    <amount currency=\"EUR\">{amount:.2}</amount>\n    \
             <side>{side}</side>\n    <booked>{booked}</booked>\n    \
             <reference>REF-{number}</reference>\n    \
             <code>\n      <domain>payments</domain>\n    </code>\n{parties}  </entry>\n"
        )
    });
    Workload::new("statement", include_str!("schemas/statement.xscs"), text)
}

pub fn track(bytes: usize) -> Workload {
    let text = document("track", bytes, |_, rng| {
        let (lat, lon, height) =
            (rng.f64() * 180.0 - 90.0, rng.f64() * 358.0 - 179.0, rng.f64() * 4e3);
        let time = format!("{}T{:02}:{:02}:00Z", date(rng), rng.u8(..24), rng.u8(..60));
        format!(
            "<point lat=\"{lat:.7}\" lon=\"{lon:.7}\">\
             <height>{height:.1}</height><time>{time}</time></point>\n"
        )
    });
    Workload::new("track", include_str!("schemas/track.xscs"), text)
}

pub fn book(bytes: usize) -> Workload {
    let text = document("book", bytes, |number, rng| {
        let [title, first, stressed, second] = [4, 40, 2, 25].map(|count| words(rng, count));
        let earlier = rng.usize(..=number);
        format!(
            "<section id=\"s{number}\">\n<title>{title}</title>\n\
             <para>{first} <em>{stressed}</em></para>\n\
             <para>{second} <link to=\"s{earlier}\">above</link></para>\n</section>\n"
        )
    });
    Workload::new("book with IDs", include_str!("schemas/book.xscs"), text)
}

pub fn ledger(bytes: usize) -> Workload {
    let text = document("ledger", bytes, |number, rng| {
        let (to, amount) = (rng.usize(..=number), rng.f64() * 1e4);
        format!(
            "<account number=\"A{number}\"/>\n\
             <transfer serial=\"{number}\" to=\"A{to}\">{amount:.2}</transfer>\n"
        )
    });
    Workload::new("ledger with keys", include_str!("schemas/ledger.xscs"), text)
}

pub fn shapes(bytes: usize) -> Workload {
    let root = "drawing xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\"";
    let text = document(root, bytes, |number, rng| {
        let (ty, content) = match rng.f64() * 100.0 {
            size @ ..50.0 => ("Circle", format!("<radius>{size:.3}</radius>")),
            size => ("Polygon", format!("<points>0 0 {size:.3} 0 0 {size:.3}</points>")),
        };
        format!("<shape xsi:type=\"{ty}\" name=\"shape {number}\">{content}</shape>\n")
    });
    Workload::new("shapes with xsi:type", include_str!("schemas/shapes.xscs"), text)
}

pub fn orders(bytes: usize) -> Workload {
    let text = document("orders", bytes, |_, rng| {
        let prices: Vec<u32> = (0..rng.usize(1..6)).map(|_| rng.u32(1..1000)).collect();
        let (total, placed) = (prices.iter().sum::<u32>(), date(rng));
        let prices = prices.iter().map(|price| format!("<price>{price}</price>"));
        let prices = prices.collect::<Vec<_>>().concat();
        format!(
            "<order total=\"{total}\" placed=\"{placed}\" due=\"2025-01-31\">{prices}</order>\n"
        )
    });
    Workload::new("orders with assertions", include_str!("schemas/orders.xscs"), text)
}

/// One text node.
pub fn attachment(bytes: usize) -> Workload {
    let text = document("attachment", bytes, |_, _| "QUJD".repeat(19) + "\n");
    Workload::new("one base64 value", "element attachment { xs:base64Binary }", text)
}

/// A large, documented schema and a small document.
pub fn vocabulary(types: usize) -> Workload {
    let define = |number: usize| {
        let next = (number + 1) % types;
        format!(
            "/* The business term {number}, as the parties to an exchange have agreed to use it. */\n\
             complexType Term{number} {{\n\
               (id {{ xs:token }}, date {{ xs:date }}?, note {{ xs:string }}*, term{next}?)\n\
               /* The list that the identifier is taken from. */\n\
               attribute scheme {{ xs:token {{ length=[1,35] }} }}\n\
             }}\n\
             element term{number} {{ Term{number} }}\n"
        )
    };
    let schema: String = (0..types).map(define).collect();
    Workload::new("large schema", schema, "<term0><id>1</id></term0>".to_owned())
}

/// An enumeration, and a document with each of its values.
pub fn code_list(values: usize) -> Workload {
    let codes = || (0..values).map(|number| format!("C{number}"));
    let listed = codes().map(|code| format!("\"{code}\"")).collect::<Vec<_>>().join(", ");
    let schema = format!("element codes {{ (code*); element code {{ xs:token {{ {listed} }} }} }}");
    let used = codes().map(|code| format!("<code>{code}</code>\n")).collect::<Vec<_>>().concat();
    Workload::new("enumeration", schema, format!("<codes>{used}</codes>"))
}

/// A document on one line, with an error in every element.
pub fn mistakes(errors: usize) -> Workload {
    let text = format!("<track>{}</track>", "<point lat='91' lon='0'/><stray/>".repeat(errors / 2));
    Workload {
        is_valid: false,
        ..Workload::new("errors", include_str!("schemas/track.xscs"), text)
    }
}
