//! Qualifiers, and which of them each construct takes (Tables 2, 3, 6, 8 and 10).

use super::Lowerer;
use crate::compact::ast::Word;
use crate::compact::{Keyword, syntax_error};
use crate::diagnostic::one_of;
use crate::model::{Form, Methods, Usage};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Defaults,
    FormDefault,
    GlobalElement,
    LocalElement,
    GlobalAttribute,
    LocalAttribute,
    AttributeReference,
    ComplexType,
    SimpleType,
}

const FORMS: &[Keyword] = &[Keyword::Qualified, Keyword::Unqualified];
const USES: &[Keyword] = &[Keyword::Required, Keyword::Optional, Keyword::Prohibited];
const INHERITANCE: &[Keyword] = &[Keyword::Inheritable, Keyword::NonInheritable];
const FINALS: &[Keyword] =
    &[Keyword::Final, Keyword::FinalExtension, Keyword::FinalRestriction, Keyword::FinalNone];
const BLOCKS: &[Keyword] =
    &[Keyword::Block, Keyword::BlockExtension, Keyword::BlockRestriction, Keyword::BlockNone];

impl Subject {
    /// What a message calls it, and the qualifiers that it takes.
    fn describe(self) -> (&'static str, &'static [&'static [Keyword]]) {
        use Keyword::{Abstract, BlockSubstitution, FinalList, FinalUnion, Nillable};
        match self {
            Subject::Defaults => {
                ("`default`", &[FINALS, &[FinalList, FinalUnion], BLOCKS, &[BlockSubstitution]])
            }
            Subject::FormDefault => ("this option", &[FORMS]),
            Subject::GlobalElement => {
                ("a global element", &[&[Abstract, Nillable], FINALS, BLOCKS, &[BlockSubstitution]])
            }
            Subject::LocalElement => {
                ("a local element", &[&[Nillable], FORMS, BLOCKS, &[BlockSubstitution]])
            }
            Subject::GlobalAttribute => ("a global attribute", &[INHERITANCE]),
            Subject::LocalAttribute => ("a local attribute", &[USES, FORMS, INHERITANCE]),
            Subject::AttributeReference => ("a reference to an attribute", &[USES, INHERITANCE]),
            Subject::ComplexType => ("a complex type", &[&[Abstract], FINALS, BLOCKS]),
            Subject::SimpleType => ("a simple type", &[FINALS, &[FinalList, FinalUnion]]),
        }
    }

    fn advice(self, refused: Keyword) -> String {
        match self {
            Subject::GlobalElement | Subject::LocalElement if USES.contains(&refused) => {
                "a content model says how often an element occurs: `(a, b?)` requires `a` and allows `b`".to_owned()
            }
            Subject::GlobalAttribute if USES.contains(&refused) => format!("say it where the attribute is used: `{refused} attribute name`"),
            Subject::AttributeReference if FORMS.contains(&refused) => {
                "to declare a local attribute, add its type in braces, or `{}` for none".to_owned()
            }
            _ => format!("it takes {}", one_of(self.describe().1.concat().iter().map(|it| format!("`{it}`")))),
        }
    }
}

#[derive(Default)]
pub(super) struct Qualifiers {
    pub is_abstract: bool,
    pub nillable: bool,
    pub form: Option<Form>,
    pub usage: Usage,
    pub inheritable: Option<bool>,
    pub block: Option<Methods>,
    pub final_: Option<Methods>,
}

impl Qualifiers {
    fn add(&mut self, keyword: Keyword) {
        match keyword {
            Keyword::Abstract => self.is_abstract = true,
            Keyword::Nillable => self.nillable = true,
            Keyword::Qualified => self.form = Some(Form::Qualified),
            Keyword::Unqualified => self.form = Some(Form::Unqualified),
            Keyword::Required => self.usage = Usage::Required,
            Keyword::Prohibited => self.usage = Usage::Prohibited,
            Keyword::Inheritable => self.inheritable = Some(true),
            Keyword::NonInheritable => self.inheritable = Some(false),
            _ => {
                if let Some((family, methods)) = keyword.methods() {
                    let stated =
                        if family == Keyword::Final { &mut self.final_ } else { &mut self.block };
                    *stated = Some(stated.unwrap_or_default().union(methods));
                }
            }
        }
    }
}

fn exclude_each_other(a: Keyword, b: Keyword) -> bool {
    a != b
        && match (a.methods(), b.methods()) {
            (Some(a), Some(b)) => a.0 == b.0 && (a.1 == Methods::NONE || b.1 == Methods::NONE),
            _ => [FORMS, USES, INHERITANCE].iter().any(|set| set.contains(&a) && set.contains(&b)),
        }
}

impl Lowerer<'_> {
    pub(super) fn qualifiers(&mut self, words: &[Word], subject: Subject) -> Qualifiers {
        let (noun, allowed) = subject.describe();
        let mut qualifiers = Qualifiers::default();
        let mut taken: Vec<&Word> = Vec::new();
        for word in words {
            if !allowed.iter().any(|set| set.contains(&word.keyword)) {
                self.refuse(
                    word.span,
                    format!("{noun} cannot be `{}`", word.keyword),
                    &subject.advice(word.keyword),
                );
            } else if let Some(other) =
                taken.iter().find(|it| exclude_each_other(it.keyword, word.keyword))
            {
                let message =
                    format!("`{}` and `{}` exclude each other", other.keyword, word.keyword);
                self.faults.push(
                    syntax_error(word.span, message)
                        .with_related(other.span, "remove this, or the other"),
                );
            } else if taken.iter().all(|it| it.keyword != word.keyword) {
                qualifiers.add(word.keyword);
                taken.push(word);
            }
        }
        qualifiers
    }
}
