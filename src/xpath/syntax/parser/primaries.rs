//! Literals, variables, brackets and calls.

use super::{Expanded, FUNCTIONS, Result, Wanted, XPathParser, local_range};
use crate::datatype::{Atom, Builtin, Data, Decimal, QName};
use crate::diagnostic::{Fault, closest, quoted};
use crate::names::{is_space, ns, split_qname};
use crate::xpath::EvaluationError;
use crate::xpath::functions::{Function, Presence};
use crate::xpath::syntax::lexer::{Token, TokenKind};
use crate::xpath::syntax::{Call, Cast, Expr, ExprId};
use crate::xpath::types::Type;

/// Functions that people reach for, and what does the job here.
const SUBSTITUTES: [(&str, &str); 10] = [
    ("length", "use `string-length` for a string, or `count` for a sequence"),
    ("trim", "use `normalize-space`"),
    ("current", "bind the item to a variable, as in `every $x in a satisfies …`"),
    ("now", "use `current-dateTime`"),
    ("today", "use `current-date`"),
    ("split", "use `tokenize`"),
    ("unique", "write `count(a) = count(distinct-values(a))`"),
    ("head", "write `(…)[1]`"),
    ("tail", "use `subsequence(…, 2)`"),
    ("contains-token", r"write `tokenize(…, '\s+') = 'token'`"),
];

fn substitute(function: &str) -> Option<&'static str> {
    SUBSTITUTES.iter().find(|(name, _)| *name == function).map(|(_, help)| *help)
}

fn literal(builtin: Builtin, data: Data) -> Expr {
    Expr::Literal(Box::new(Atom::new(builtin, data)))
}

fn number(text: &str) -> Expr {
    match Decimal::parse(text) {
        Some(number) if text.contains('.') => literal(Builtin::Decimal, Data::Decimal(number)),
        Some(number) => literal(Builtin::Integer, Data::Decimal(number)),
        None => literal(Builtin::Double, Data::Double(text.parse().unwrap_or(f64::NAN))),
    }
}

/// What a string token stands for.
pub(super) fn unquoted(token: &str) -> String {
    let quote = &token[..1];
    token[1..token.len() - 1].replace(&quote.repeat(2), quote)
}

impl<'a> XPathParser<'a> {
    pub(super) fn primary(&mut self) -> Result<ExprId> {
        let token = self.next();
        let expr = match (token.kind, token.text) {
            (TokenKind::Number, text) => number(text),
            (TokenKind::String, text) => literal(Builtin::String, Data::String(unquoted(text))),
            (TokenKind::Name, _) => return self.call(token),
            (_, ".") => Expr::ContextItem,
            (_, "$") => self.variable()?,
            (_, "(") if self.eat(")") => Expr::Sequence(Vec::new()),
            (_, "(") => {
                let inner = self.expression()?;
                return self.expect(")").map(|()| inner);
            }
            _ => {
                self.at -= 1;
                return Err(self.unexpected(Wanted::Operand));
            }
        };
        Ok(self.add(expr))
    }

    fn variable(&mut self) -> Result<Expr> {
        let token = self.name("the name of a variable")?;
        let name = self.resolve(token, "")?;
        if let Some(slot) = self.variables.iter().rposition(|&bound| bound == name) {
            return Ok(Expr::Variable(slot));
        }
        let (is_value, has_value) = (name == ("", "value"), self.context.has_value);
        if is_value && has_value {
            return Ok(Expr::Value);
        }
        let message = format!("there is no variable {} here", quoted(&format!("${}", token.text)));
        let fault = self.fault("XPST0008", token.range(), message);
        if is_value {
            return Err(fault.with_help("an alternative sees only attributes, as in `@kind = 'a'`"));
        }
        let bound = self.variables.iter().map(|&(_, local)| local);
        let local = local_range(token);
        Err(match closest(name.1, bound.chain(has_value.then_some("value"))) {
            Some(meant) => self.suggest(fault, local, meant),
            None => fault.with_help(format!(
                "an attribute is written `@{0}`, and a child element `{0}`",
                token.text
            )),
        })
    }

    fn call(&mut self, token: Token<'a>) -> Result<ExprId> {
        if token.text == "if" {
            let fault =
                self.fault("XPST0003", token.range(), "`if` can't be an operand as it stands");
            return Err(fault.with_help("put brackets around it: `(if (…) then … else …)`"));
        }
        let name = self.resolve(token, FUNCTIONS)?;
        self.expect("(")?;
        let mut arguments =
            if self.sees(&[")"]) { Vec::new() } else { self.separated(",", Self::single)? };
        self.expect(")")?;
        if let Some(target) = constructor(name.1).filter(|_| name.0 == ns::XS) {
            self.check_arity(token, arguments.len(), (1, Some(1)))?;
            return Ok(self.cast(arguments[0], target, true, Expr::Cast));
        }
        let function = Function::named(name.1).filter(|_| name.0 == FUNCTIONS);
        let function = function.ok_or_else(|| self.unknown_function(token, name))?;
        self.check_arity(token, arguments.len(), function.arity())?;
        match function.parameters.get(arguments.len()).map(|parameter| parameter.presence) {
            Some(Presence::OrContextItem) => arguments.push(self.add(Expr::ContextItem)),
            Some(Presence::OrContextString) => {
                let context = vec![self.add(Expr::ContextItem)];
                arguments.extend(Function::named("string").map(|it| self.add_call(it, context)));
            }
            _ => {}
        }
        Ok(self.add_call(function, arguments))
    }

    fn add_call(&mut self, function: &'static Function, arguments: Vec<ExprId>) -> ExprId {
        self.add(Expr::Call(Call { function, arguments, regex: Default::default() }))
    }

    fn check_arity(
        &self,
        name: Token<'_>,
        given: usize,
        arity: (usize, Option<usize>),
    ) -> Result<()> {
        let wanted = match arity {
            (least, most) if least <= given && most.is_none_or(|most| given <= most) => {
                return Ok(());
            }
            (1, Some(1)) => "1 argument".to_owned(),
            (least, None) => format!("{least} or more arguments"),
            (least, Some(most)) if least == most => format!("{least} arguments"),
            (least, Some(most)) => format!("{least} to {most} arguments"),
        };
        let message = format!("{} takes {wanted}, not {given}", quoted(name.text));
        Err(self.fault("XPST0017", name.range(), message))
    }

    fn unknown_function(&self, token: Token<'_>, (namespace, local): Expanded<'_>) -> Fault {
        let message = format!("XPath 2.0 has no function {}", quoted(token.text));
        let fault = self.fault("XPST0017", token.range(), message);
        if Function::named(local).is_some() {
            self.suggest(fault, token.range(), local)
        } else if constructor(local).is_some() {
            self.suggest(fault, token.range(), &self.with_xs_prefix(local))
        } else if let Some(help) = substitute(local) {
            fault.with_help(help)
        } else if namespace == ns::XS {
            self.suggest_closest(fault, local_range(token), Type::all().map(Type::name))
        } else if namespace == FUNCTIONS {
            let known = Function::all().map(|it| it.name).chain(SUBSTITUTES.map(|(name, _)| name));
            match closest(local, known) {
                Some(meant) if let Some(help) = substitute(meant) => fault.with_help(help),
                Some(meant) => self.suggest(fault, local_range(token), meant),
                None => fault,
            }
        } else {
            fault.with_help(
                "only the standard functions, and those of built-in types, can be called",
            )
        }
    }

    /// Only a string literal can be cast to `xs:QName`, with the prefixes known here.
    pub(super) fn cast(
        &mut self,
        operand: ExprId,
        target: Type,
        optional: bool,
        make: fn(Cast) -> Expr,
    ) -> ExprId {
        if target == Type::Simple(Builtin::QName)
            && let Expr::Literal(atom) = &self.syntax.nodes[operand].expr
            && let Data::String(text) = &atom.data
        {
            self.syntax.nodes[operand].expr = self.qname(text.trim_matches(is_space));
        }
        self.add(make(Cast { operand, target, optional }))
    }

    fn qname(&self, text: &str) -> Expr {
        let failure = |code, problem| {
            Expr::Error(EvaluationError::Dynamic {
                code,
                message: format!("{} {problem}", quoted(text)),
            })
        };
        let Some((prefix, local)) = split_qname(text) else {
            return failure("FORG0001", "is not a qualified name");
        };
        let namespace = match prefix {
            "" => Some(self.context.default_namespace),
            _ => self.context.scope.resolve(prefix),
        };
        let Some(namespace) = namespace else {
            return failure("FONS0004", "has an undeclared prefix");
        };
        let [namespace, prefix, local] = [namespace, prefix, local].map(String::from);
        literal(Builtin::QName, Data::QName(QName { namespace, prefix, local }))
    }
}

fn constructor(local: &str) -> Option<Type> {
    Type::all().find(|ty| ty.name() == local && ty.is_concrete())
}
