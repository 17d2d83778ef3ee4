//! Wildcards (section 2.5.3) and open content.

use super::Lowerer;
use crate::compact::ast::{AstNode, Clause, Statement, Value, ValueKind};
use crate::compact::literal::words;
use crate::compact::{Keyword, TARGET_NAMESPACE, TARGET_NS, syntax_error};
use crate::diagnostic::{closest, one_of, quoted};
use crate::model::*;
use crate::names::Scope;

impl Lowerer<'_> {
    pub(super) fn wildcard(&mut self, meta: Meta, statement: &Statement<'_>) -> Wildcard {
        let process = match statement.qualifiers.first().map(|word| word.keyword) {
            Some(Keyword::Lax) => Process::Lax,
            Some(Keyword::Skip) => Process::Skip,
            _ => Process::Strict,
        };
        let namespaces =
            match (statement.clause(Keyword::Namespace), statement.clause(Keyword::NotNamespace)) {
                (Some(clause), _) => self.allowed_namespaces(clause),
                (_, Some(clause)) => self.excluded_namespaces(clause),
                _ => Namespaces::Any,
            };
        let not_names = statement.clause(Keyword::NotQName).map(|clause| {
            let is_element = statement.keyword.keyword == Keyword::Any;
            clause
                .values
                .iter()
                .filter_map(|value| self.excluded_name(value, is_element, &meta.scope))
                .collect()
        });
        Wildcard { meta, process, namespaces, not_names }
    }

    fn allowed_namespaces(&mut self, clause: &Clause<'_>) -> Namespaces {
        match &clause.values[..] {
            [only] if only.text == "##other" => Namespaces::Other,
            [only] if only.text == "##any" => Namespaces::Any,
            _ => Namespaces::Only(self.namespace_list(clause, &["##other", "##local", TARGET_NS])),
        }
    }

    fn excluded_namespaces(&mut self, clause: &Clause<'_>) -> Namespaces {
        let faults = self.faults.len();
        let list = self.namespace_list(clause, &["##local", TARGET_NS]);
        if list.is_empty() && self.faults.len() == faults {
            self.refuse(
                clause.word.span,
                "`notNamespace` needs a namespace",
                "no namespace is written `##local`",
            );
        }
        Namespaces::Not(list)
    }

    /// A string may hold several URIs or none, as the attribute does that it is written to.
    fn namespace_list(&mut self, clause: &Clause<'_>, choices: &[&str]) -> Vec<NamespaceToken> {
        let mut list = Vec::new();
        for value in &clause.values {
            for word in words(&self.string(value).value) {
                match word {
                    TARGET_NAMESPACE if value.kind == ValueKind::String => {
                        list.push(NamespaceToken::Target)
                    }
                    TARGET_NS => list.push(NamespaceToken::Target),
                    "##local" => list.push(NamespaceToken::Local),
                    "##other" | "##any" if clause.word.keyword == Keyword::Namespace => {
                        self.refuse(
                            value.span,
                            format!("`{word}` cannot be in a list"),
                            "write it alone, or list the others after `notNamespace`",
                        );
                    }
                    _ if word.starts_with("##") => self.wrong_word(value, choices),
                    _ => list.push(NamespaceToken::Uri(word.to_owned())),
                }
            }
        }
        list
    }

    fn excluded_name(
        &mut self,
        value: &Value<'_>,
        is_element: bool,
        scope: &Scope,
    ) -> Option<ExcludedName> {
        let choices = ["##defined", "##definedSibling"];
        match (value.kind, &*value.text) {
            (ValueKind::Name | ValueKind::EscapedName, _) => {
                return Some(ExcludedName::Name(self.qname(value, scope)));
            }
            (ValueKind::Bare, "##defined") => return Some(ExcludedName::Defined),
            (ValueKind::Bare, "##definedSibling") if is_element => {
                return Some(ExcludedName::DefinedSibling);
            }
            (ValueKind::Bare, _) => self.wrong_word(value, &choices[..=usize::from(is_element)]),
            (_, "") => {}
            _ => self.refuse(
                value.span,
                "`notQName` lists names without quotes",
                "only `\"\"`, for an empty list, has them",
            ),
        }
        None
    }

    /// The value of `xpathDefaultNamespace`, as XSD spells it.
    pub(super) fn default_namespace(&mut self, value: &Value<'_>) -> Text {
        let choices = [TARGET_NS, "##defaultNamespace", "##local"];
        if value.kind == ValueKind::Bare && !choices.contains(&&*value.text) {
            self.wrong_word(value, &choices);
        }
        match (value.kind, &*value.text) {
            (ValueKind::Bare, TARGET_NS) => {
                Text { value: TARGET_NAMESPACE.to_owned(), span: value.span }
            }
            _ => self.token(value),
        }
    }

    fn wrong_word(&mut self, value: &Value<'_>, choices: &[&str]) {
        let expected = one_of(choices.iter().map(|choice| format!("`{choice}`")));
        let fault =
            syntax_error(value.span, format!("expected {expected}, found {}", quoted(&value.text)));
        let respelt =
            choices.iter().copied().find(|&it| it == TARGET_NS && value.text == TARGET_NAMESPACE);
        self.faults.push(match respelt.or_else(|| closest(&value.text, choices.iter().copied())) {
            Some(meant) => fault.with_fix(format!("write `{meant}`"), value.span, meant),
            None => fault,
        });
    }

    pub(super) fn open_content(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> OpenContent {
        let mut meta = self.meta(node, scope);
        let mode = match statement.clauses.first().map(|clause| clause.word.keyword) {
            Some(Keyword::None) => OpenMode::None,
            Some(Keyword::Suffix) => OpenMode::Suffix,
            _ => OpenMode::Interleave,
        };
        let wildcard = statement.members().first().and_then(|any| {
            let any_meta = self.meta(any, &meta.scope);
            Some(self.wildcard(any_meta, any.statement()?))
        });
        self.close(&mut meta, statement.block.as_ref());
        OpenContent { meta, mode, wildcard }
    }
}
