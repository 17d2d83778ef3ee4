//! Times the program as whole processes, on workloads that are made here, beside `xmllint`.
//!
//! `cargo bench -- [SECTION]... [SCHEMA.xsd]...` runs the named sections, or all of them. Schemas
//! are added to the section `convert`. Without `xmllint` or GNU `time`, their columns stay empty.

mod measure;
mod workloads;

use std::fs;
use std::path::{Path, PathBuf};

use self::measure::{Cost, Job, Table, ratio};
use self::workloads::{Saved, Workload};

const MB: usize = 1_000_000;

/// Where the workloads are written, and the user's own schemas.
struct Bench {
    folder: PathBuf,
    schemas: Vec<PathBuf>,
}

type Section = (&'static str, fn(&Bench));

const SECTIONS: [Section; 6] = [
    ("speed", speed),
    ("cores", cores),
    ("memory", memory),
    ("scaling", scaling),
    ("convert", convert),
    ("json", json),
];

fn main() {
    let (flags, words): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|it| it.starts_with('-'));
    // `cargo test --all-targets` runs this too, without the flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return;
    }
    let (schemas, wanted): (Vec<_>, Vec<_>) =
        words.into_iter().partition(|it| it.ends_with(".xsd"));
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a scratch folder");
    let schemas = schemas.into_iter().map(PathBuf::from).collect();
    let bench = Bench { folder: folder.path().to_owned(), schemas };
    for (name, run) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            run(&bench);
        }
    }
}

fn validate(saved: &Saved, jobs: &str) -> Job {
    Job::xscs(["validate", "--jobs", jobs, "--schema"])
        .files([&saved.schema])
        .files(&saved.documents)
}

/// `--sax` is its fastest way to validate.
fn xmllint(saved: &Saved) -> Job {
    Job::xmllint(["--noout", "--sax", "--schema"]).files([&saved.schema]).files(&saved.documents)
}

fn speed(bench: &Bench) {
    let table = Table::new(&["workload", "MB", "xscs", "MB/s", "xmllint", "lead"]);
    let all: [fn() -> Workload; 8] = [
        || workloads::statement(50 * MB),
        || workloads::track(50 * MB),
        || workloads::book(50 * MB),
        || workloads::ledger(15 * MB),
        || workloads::shapes(15 * MB),
        || workloads::orders(15 * MB),
        || workloads::statement(20_000).batch(2_500),
        || workloads::vocabulary(2_000),
    ];
    for make in all {
        let saved = make().save(&bench.folder);
        let own = validate(&saved, "1").cost();
        let peer = saved.is_for_version_1_0.then(|| xmllint(&saved).cost()).flatten();
        let megabytes = saved.bytes as f64 / MB as f64;
        let rate = own.map_or_else(String::new, |own| format!("{:.0}", megabytes / own.seconds));
        let size = format!("{megabytes:.1}");
        table.row(&[
            saved.name,
            &size,
            &Cost::time(own),
            &rate,
            &Cost::time(peer),
            &ratio(peer, own),
        ]);
    }
}

fn cores(bench: &Bench) {
    let table = Table::new(&["workload", "1 job", "2 jobs", "gain"]);
    for (name, size, count) in [("10,000 x 20 kB", 20_000, 10_000), ("200 x 1 MB", MB, 200)] {
        let saved = workloads::statement(size).batch(count).save(&bench.folder);
        let [one, two] = ["1", "2"].map(|jobs| validate(&saved, jobs).cost());
        table.row(&[name, &Cost::time(one), &Cost::time(two), &ratio(one, two)]);
    }
}

fn memory(bench: &Bench) {
    let table = Table::new(&["workload", "MB", "file", "standard input", "xmllint"]);
    let all: [fn() -> Workload; 5] = [
        || workloads::statement(20_000),
        || workloads::statement(300 * MB),
        || workloads::attachment(100 * MB),
        || workloads::orders(50 * MB),
        || workloads::ledger(50 * MB),
    ];
    for make in all {
        let saved = make().save(&bench.folder);
        let piped = Job::xscs(["validate", "-", "--schema"])
            .files([&saved.schema])
            .input(&saved.documents[0]);
        let peer = if saved.is_for_version_1_0 { xmllint(&saved).peak() } else { String::new() };
        let size = format!("{:.0}", saved.bytes as f64 / MB as f64);
        table.row(&[saved.name, &size, &validate(&saved, "1").peak(), &piped.peak(), &peer]);
    }
}

fn scaling(bench: &Bench) {
    type Series = (fn(usize) -> Workload, usize, &'static str);
    let table = Table::new(&["what grows", "from", "once", "ten times", "factor"]);
    let all: [Series; 7] = [
        (workloads::statement, 20 * MB, "bytes"),
        (workloads::ledger, 5 * MB, "bytes"),
        (workloads::book, 10 * MB, "bytes"),
        (workloads::orders, 2 * MB, "bytes"),
        (workloads::vocabulary, 2_000, "types"),
        (workloads::code_list, 20_000, "values"),
        (workloads::mistakes, 20_000, "errors"),
    ];
    for (make, size, unit) in all {
        let [(name, once), (_, tenfold)] = [size, 10 * size].map(|size| {
            let saved = make(size).save(&bench.folder);
            let job = validate(&saved, "1").args(["--max-errors", "0", "--format", "json"]);
            (saved.name, job.exiting(i32::from(!saved.is_valid)).cost())
        });
        let from = format!("{size} {unit}");
        table.row(&[name, &from, &Cost::time(once), &Cost::time(tenfold), &ratio(tenfold, once)]);
    }
}

fn convert(bench: &Bench) {
    let table =
        Table::new(&["schema", "MB", "xmllint --format", "to XSCS", "ratio", "to XSD", "ratio"]);
    let made = workloads::vocabulary(4_000).save(&bench.folder).schema;
    for schema in [&made].into_iter().chain(&bench.schemas) {
        let compact = bench.folder.join("converted.xscs");
        let peer = Job::xmllint(["--format"]).files([schema]).cost();
        Job::xscs(["convert", "-o"]).files([&compact, schema]).cost();
        let [there, back] =
            [schema, &compact].map(|from| Job::xscs(["convert"]).files([from]).cost());
        let size = fs::metadata(schema).map_or(0.0, |it| it.len() as f64 / MB as f64);
        let name = Path::new(schema).file_name().unwrap_or_default().to_string_lossy();
        let times = [peer, there, back].map(Cost::time);
        let (size, ratios) = (format!("{size:.1}"), [there, back].map(|own| ratio(own, peer)));
        table.row(&[&name, &size, &times[0], &times[1], &ratios[0], &times[2], &ratios[1]]);
    }
}

/// Beside what `xmllint` takes just to validate the same document.
fn json(bench: &Bench) {
    let table = Table::new(&["statement of 50 MB", "xscs", "xmllint", "share", "memory"]);
    let saved = workloads::statement(50 * MB).save(&bench.folder);
    let (xml, json) = (&saved.documents[0], &bench.folder.join("statement.json"));
    let job = |command, input| Job::xscs([command, "--schema"]).files([&saved.schema, input]);
    job("decode", xml).args(["-o"]).files([json]).cost();
    let peer = xmllint(&saved).cost();
    for (name, job) in [
        ("decode", job("decode", xml)),
        ("decode --each", job("decode", xml).args(["--each", "entry"])),
        ("encode", job("encode", json)),
    ] {
        let own = job.cost();
        let share = own.zip(peer).map(|(own, peer)| format!("{:.2}", own.seconds / peer.seconds));
        let [own, peer] = [own, peer].map(Cost::time);
        table.row(&[name, &own, &peer, &share.unwrap_or_default(), &job.peak()]);
    }
}
