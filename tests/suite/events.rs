//! Validated events, and input that is pushed in pieces.

use xscs::events::{Event, Value};
use xscs::{DiagnosticKind, Input, Limits, Schema, Validator};

const SCHEMA: &str = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema">
  <element name="order"><complexType><sequence>
    <element name="price" type="decimal" maxOccurs="unbounded" nillable="true" default="1.0"/>
    <element name="note" minOccurs="0"/>
  </sequence><attribute name="tags" type="NMTOKENS" default="a  b"/>
  <attribute name="kind" type="QName"/></complexType></element>
</schema>"#;

const ORDER: &str = r#"<order xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" kind="xsi:x">
  <price> 01.50 </price><price/>
  <price xsi:nil="1"/><note>é<b/></note></order>"#;

fn validator() -> Validator {
    Validator::new(&Schema::from_text(SCHEMA).unwrap())
}

fn show(event: Event) -> String {
    match event {
        Event::Start { element, attributes, .. } => {
            let ty = element.type_definition().and_then(|it| it.name()).unwrap_or("-");
            let mut line =
                format!("{}:{} <{} {ty}", element.line(), element.column(), element.name());
            for it in attributes {
                let mark = if it.value().is_defaulted() { "default" } else { "written" };
                line += &format!(" {}={:?} {mark}", it.name(), it.value().text());
            }
            line
        }
        Event::Text { text, .. } => text,
        Event::End { value: Some(it), .. } => format!("{:?} {}>", it.value(), it.is_defaulted()),
        Event::End { element, .. } => format!("{} {}>", element.name(), element.is_nil()),
        _ => unreachable!(),
    }
}

const EVENTS: [&str; 13] = [
    r#"1:2 <order - kind="xsi:x" written tags="a b" default"#,
    "2:4 <price decimal",
    r#"Decimal("1.5") false>"#,
    "2:26 <price decimal",
    r#"Decimal("1") true>"#,
    r#"3:4 <price decimal nil="1" written"#,
    "price true>",
    "3:24 <note anyType",
    "é",
    "3:31 <b anyType",
    "b false>",
    "note false>",
    "order false>",
];

#[test]
fn events_carry_types_values_and_defaults() {
    for validator in [validator(), validator().hints(true)] {
        for input in [ORDER.into(), ORDER.as_bytes().into(), Input::reader(ORDER.as_bytes())] {
            let events: Vec<_> = validator.events(input).map(|it| show(it.unwrap())).collect();
            assert_eq!(events, EVENTS);
        }
    }
    let Some(Ok(Event::Start { attributes, .. })) = validator().events(ORDER).next() else {
        panic!()
    };
    let words = ["a", "b"].map(|it| Value::String(it.to_owned()));
    assert_eq!(attributes[1].value().value(), &Value::List(words.to_vec()));
    assert!(matches!(attributes[0].value().value(), Value::QName { namespace: Some(_), .. }));
}

#[test]
fn events_end_with_all_the_errors() {
    let xml = "<order><price>1</price><price>x</price><price>y</price></order>";
    let events: Vec<_> = validator().events(xml).collect();
    assert_eq!(events.len(), 5);
    assert_eq!(events[4].clone().unwrap_err(), validator().validate(xml).unwrap_err());

    let error = Validator::well_formed(Limits::default()).events("<a/>").next().unwrap();
    assert_eq!(error.unwrap_err().kind(), DiagnosticKind::Usage);
}

#[test]
fn events_come_before_the_input_ends() {
    struct Endless;
    impl std::io::Read for Endless {
        fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
            b"<price>1</price>".as_slice().read(room)
        }
    }
    let input = Input::reader(std::io::Read::chain(b"<order>".as_slice(), Endless));
    let last = validator().events(input).nth(40_000).unwrap().unwrap();
    assert_eq!(show(last), r#"Decimal("1") false>"#);
}

#[test]
fn pieces_may_be_cut_anywhere() {
    for validator in [validator(), validator().hints(true)] {
        for size in [1, 2, 7, 1000] {
            let (mut feed, mut events) = (validator.feed_with_events("order.xml"), Vec::new());
            for piece in ORDER.as_bytes().chunks(size) {
                assert!(feed.push(piece));
                events.extend(feed.events().map(show));
            }
            let mut feed = std::thread::spawn(move || feed).join().unwrap();
            feed.finish().unwrap();
            events.extend(feed.events().map(show));
            assert_eq!(events, EVENTS);
        }
    }
}

#[test]
fn a_feed_gives_the_errors_of_the_whole_document() {
    for validator in [validator().max_errors(1), Validator::well_formed(Limits::default())] {
        for xml in ["", "<order>", "<order><price>x</price></ordre>"] {
            let mut feed = validator.feed("<document>");
            assert_eq!(feed.push_text(xml), !xml.contains('x'));
            assert_eq!(feed.finish(), validator.validate(xml));
            assert_eq!(feed.diagnostics().len(), 1);
        }
    }
}
