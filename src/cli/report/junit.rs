//! JUnit XML, which CI systems show as tests. Each file is one test case.

use super::{FileResult, Standing, Totals, lines};
use crate::Diagnostic;
use crate::cli::render::harmless;
use crate::xml::{Holds, WriteError, Writer, is_writable};

/// Kept until the end, since the report starts with the totals.
pub(super) struct TestCase {
    name: String,
    standing: Standing,
    summary: String,
    /// Of the first error.
    code: String,
    text: String,
}

impl TestCase {
    pub fn new(result: &FileResult<'_>) -> TestCase {
        let FileResult { name, standing, diagnostics, .. } = result;
        let describe = |diagnostic: &Diagnostic| {
            let details = lines::details(diagnostic).into_iter().map(|it| format!("  {it}\n"));
            lines::short(diagnostic, name) + "\n" + &details.collect::<String>()
        };
        TestCase {
            name: harmless(name).into_owned(),
            standing: *standing,
            summary: match diagnostics {
                [only] => harmless(only.message()).into_owned(),
                _ => result.summary.clone(),
            },
            code: diagnostics.first().map_or("", Diagnostic::code).to_owned(),
            text: diagnostics.iter().map(describe).collect(),
        }
    }

    fn write(&self, suite: &str, out: &mut Writer<Vec<u8>>) -> Result<(), WriteError> {
        let name = &*self.name;
        let attributes = [("name", name), ("classname", suite), ("file", name)];
        start(out, "testcase", Holds::Elements, &attributes)?;
        if !self.text.is_empty() {
            let problem = [("message", &*self.summary), ("type", &*self.code)];
            match self.standing {
                Standing::Passed => start(out, "system-out", Holds::Text, &[])?,
                Standing::Failed => start(out, "failure", Holds::Text, &problem)?,
                Standing::NoVerdict => start(out, "error", Holds::Text, &problem)?,
            }
            out.text(&writable(&self.text))?;
            out.end()?;
        }
        out.end()
    }
}

pub(super) fn document(suite: &str, cases: &[TestCase], totals: &Totals) -> String {
    let bytes = write(suite, cases, totals).expect("the names are ours, and the text is writable");
    String::from_utf8_lossy(&bytes).into_owned()
}

fn write(suite: &str, cases: &[TestCase], totals: &Totals) -> Result<Vec<u8>, WriteError> {
    let mut out = Writer::indented(Vec::new());
    let [tests, failures, errors] =
        [cases.len(), totals.failed, totals.no_verdict].map(|count| count.to_string());
    let attributes =
        [("name", suite), ("tests", &tests), ("failures", &failures), ("errors", &errors)];
    start(&mut out, "testsuites", Holds::Elements, &attributes)?;
    start(&mut out, "testsuite", Holds::Elements, &attributes)?;
    cases.iter().try_for_each(|case| case.write(suite, &mut out))?;
    out.finish()
}

fn start(
    out: &mut Writer<Vec<u8>>,
    name: &str,
    holds: Holds,
    attributes: &[(&str, &str)],
) -> Result<(), WriteError> {
    out.start("", name, holds)?;
    attributes.iter().try_for_each(|(name, value)| out.attribute("", name, &writable(value)))
}

fn writable(text: &str) -> String {
    text.replace(|c| !is_writable(c), "\u{FFFD}")
}
