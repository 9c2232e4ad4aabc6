//! Expressions in which every operand has the width that it has in Rust.
//!
//! Verilog works an expression out at the width of its widest operand, so one whose operands all
//! agree wraps just as Rust's does.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    pub width: usize,
    pub form: Form,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Name(String),
    Number(u128),
    /// A number of places, which needs no width.
    Count(u128),
    /// Bits of a signal, from an offset upwards.
    Slice(String, Box<Expression>),
    /// Zeros above a narrower value.
    Extended(Box<Expression>),
    Unary(&'static str, Box<Expression>),
    Binary(Box<Expression>, &'static str, Box<Expression>),
    /// A test, the value if it holds, and the value if it does not.
    Choice(Box<Expression>, Box<Expression>, Box<Expression>),
}

impl Expression {
    pub fn new(width: usize, form: Form) -> Self {
        Self { width, form }
    }

    pub fn binary(self, operator: &'static str, right: Self, width: usize) -> Self {
        Self::new(width, Form::Binary(self.into(), operator, right.into()))
    }

    /// Calls `found` with each name in the expression.
    pub fn names<'a>(&'a self, found: &mut impl FnMut(&'a str)) {
        match &self.form {
            Form::Name(name) => found(name),
            Form::Number(_) | Form::Count(_) => {}
            Form::Slice(name, offset) => {
                found(name);
                offset.names(found);
            }
            Form::Extended(inner) | Form::Unary(_, inner) => inner.names(found),
            Form::Binary(left, _, right) => {
                left.names(found);
                right.names(found);
            }
            Form::Choice(test, then, otherwise) => {
                for part in [test, then, otherwise] {
                    part.names(found);
                }
            }
        }
    }

    /// The same, but reading `new` wherever it reads `old`.
    pub fn renamed(&self, old: &str, new: &str) -> Self {
        let name = |name: &str| if name == old { new } else { name }.to_owned();
        let part = |part: &Self| Box::new(part.renamed(old, new));
        let form = match &self.form {
            Form::Name(signal) => Form::Name(name(signal)),
            Form::Number(_) | Form::Count(_) => self.form.clone(),
            Form::Slice(signal, offset) => Form::Slice(name(signal), part(offset)),
            Form::Extended(inner) => Form::Extended(part(inner)),
            Form::Unary(operator, inner) => Form::Unary(operator, part(inner)),
            Form::Binary(left, operator, right) => Form::Binary(part(left), operator, part(right)),
            Form::Choice(test, then, otherwise) => {
                Form::Choice(part(test), part(then), part(otherwise))
            }
        };
        Self::new(self.width, form)
    }

    /// The text of an operand. The two languages differ in precedence, so none is relied on.
    pub fn bracketed(&self) -> String {
        match self.form {
            Form::Binary(..) | Form::Choice(..) | Form::Unary("&" | "|" | "^" | "-", _) => {
                format!("({self})")
            }
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.width;
        match &self.form {
            Form::Name(name) => write!(f, "{name}"),
            Form::Number(value) if width == 1 => write!(f, "1'b{value}"),
            Form::Number(value) if *value < 256 => write!(f, "{width}'d{value}"),
            Form::Number(value) => write!(f, "{width}'h{value:x}"),
            Form::Count(places) => write!(f, "{places}"),
            Form::Slice(name, offset) => match offset.form {
                _ if width == 1 => write!(f, "{name}[{offset}]"),
                Form::Count(low) => write!(f, "{name}[{}:{low}]", low as usize + width - 1),
                _ => write!(f, "{name}[{offset} +: {width}]"),
            },
            Form::Extended(inner) => {
                let zeros = Self::new(width - inner.width, Form::Number(0));
                write!(f, "{{{zeros}, {inner}}}")
            }
            Form::Unary(operator, inner) => match inner.form {
                Form::Unary(..) => write!(f, "{operator}({inner})"),
                _ => write!(f, "{operator}{}", inner.bracketed()),
            },
            Form::Binary(left, operator, right) => {
                let is_chain = matches!(left.form, Form::Binary(_, first, _) if first == *operator);
                let left = if is_chain {
                    left.to_string()
                } else {
                    left.bracketed()
                };
                write!(f, "{left} {operator} {}", right.bracketed())
            }
            Form::Choice(test, then, otherwise) => {
                let [test, then, otherwise] = [test, then, otherwise].map(|part| part.bracketed());
                write!(f, "{test} ? {then} : {otherwise}")
            }
        }
    }
}
