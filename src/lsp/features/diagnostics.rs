//! Errors and warnings, in the open files and in what their schemas are made of.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use gen_lsp_types::{
    Code, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Message,
    PublishDiagnosticsParams, Uri,
};

use crate::diagnostic::{Fault, SourceId, Span};
use crate::lsp::workspace::{Analysis, View, Workspace};

/// For each URI, the version if the file is open, and its diagnostics.
type Report = BTreeMap<String, (Option<i32>, Vec<Diagnostic>)>;

/// Remembers what the editor shows, so as to send only what differs.
#[derive(Default)]
pub(in crate::lsp) struct Publisher {
    shown: Report,
}

impl Publisher {
    pub fn updates(&mut self, workspace: &mut Workspace) -> Vec<PublishDiagnosticsParams> {
        if !std::mem::take(&mut workspace.is_changed) {
            return Vec::new();
        }
        let earlier = std::mem::replace(&mut self.shown, report(workspace));
        let gone = earlier.keys().filter(|uri| !self.shown.contains_key(*uri));
        let changed = self.shown.iter().filter(|(uri, now)| earlier.get(*uri) != Some(now));
        gone.map(|uri| (uri, (None, Vec::new())))
            .chain(changed.map(|(uri, now)| (uri, now.clone())))
            .map(|(uri, (version, diagnostics))| PublishDiagnosticsParams {
                uri: Uri::from(uri.as_str()),
                version,
                diagnostics,
            })
            .collect()
    }
}

fn report(workspace: &mut Workspace) -> Report {
    let mut report = Report::new();
    let mut analyses: Vec<Rc<Analysis>> = Vec::new();
    for (uri, version) in workspace.open_files() {
        let view = workspace.view(&uri);
        report
            .insert(uri.to_string(), (Some(version), view.iter().flat_map(in_open_file).collect()));
        let analysis = view.map(|view| view.analysis);
        analyses.extend(analysis.filter(|new| !analyses.iter().any(|it| Rc::ptr_eq(it, new))));
    }
    // A file that is not open takes the word of the first schema that finds fault with it.
    for analysis in analyses {
        let settled: HashSet<String> = report.keys().cloned().collect();
        for fault in &analysis.faults {
            let uri = analysis.location(fault.span).map(|location| location.uri.to_string());
            if let Some(uri) = uri.filter(|uri| !settled.contains(uri)) {
                report.entry(uri).or_default().1.push(diagnostic(&analysis, fault));
            }
        }
    }
    report
}

/// Its own faults, those that are in no schema document, and pointers to those that it brings in.
fn in_open_file(view: &View) -> Vec<Diagnostic> {
    let (analysis, id) = (&*view.analysis, view.source.id);
    let is_here =
        |fault: &&Fault| fault.span.source == id || analysis.address(fault.span.source).is_none();
    let links = analysis.links.iter().filter(|(span, _)| span.source == id);
    let pointers: Vec<_> =
        links.filter_map(|&(span, target)| pointer(analysis, span, target)).collect();
    analysis
        .faults
        .iter()
        .filter(is_here)
        .chain(&pointers)
        .map(|it| diagnostic(analysis, it))
        .collect()
}

/// A fault at `link`, if there is an error in `target` or in what that leads to.
fn pointer(analysis: &Analysis, link: Span, target: SourceId) -> Option<Fault> {
    let mut errors = analysis.faults.iter().filter(|fault| fault.is_error()).peekable();
    errors.peek()?;
    let mut reached = HashSet::from([link.source]);
    let mut pending = vec![target];
    while let Some(file) = pending.pop() {
        if reached.insert(file) {
            pending
                .extend(analysis.links.iter().filter(|(at, _)| at.source == file).map(|it| it.1));
        }
    }
    reached.remove(&link.source);
    let error = errors.find(|fault| reached.contains(&fault.span.source))?;
    let message = format!("this brings in a schema with an error: {}", error.message);
    Some(Fault::error(error.code, link, message).with_related(error.span, "the error"))
}

pub(super) fn diagnostic(analysis: &Analysis, fault: &Fault) -> Diagnostic {
    let location = analysis.location(fault.span);
    // What is in a catalog is shown at the top of the open file, so it must say where it is.
    let elsewhere = analysis.source(fault.span.source).filter(|_| location.is_none());
    let mut message =
        elsewhere.map_or(String::new(), |it| format!("{}: ", it.locate(fault.span.range())));
    message += &fault.message;
    for help in fault.fixes.iter().map(|fix| &fix.title).chain(&fault.help) {
        message.extend(["\nhelp: ", help]);
    }
    for remedy in &fault.remedies {
        message.extend(["\nhelp: ", &remedy.for_command_line()]);
    }
    let related = fault.related.iter().filter_map(|(span, label)| {
        Some(DiagnosticRelatedInformation {
            location: analysis.location(*span)?,
            message: label.clone(),
        })
    });
    let severity =
        if fault.is_error() { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning };
    Diagnostic {
        range: location.map(|it| it.range).unwrap_or_default(),
        severity: Some(severity),
        code: Some(Code::String(fault.code.to_owned())),
        source: Some("xscs".to_owned()),
        message: Message::String(message),
        related_information: Some(related.collect::<Vec<_>>()).filter(|it| !it.is_empty()),
        ..Diagnostic::default()
    }
}
