//! Reads the syntax tree that `#[hdl_gen]` makes, and gives it the meaning that it has in Rust.

use std::collections::BTreeMap;

use rust_hdl::prelude::ast::{
    VerilogBlockOrConditional as Else, VerilogExpression as Syntax, VerilogLink, VerilogOp,
    VerilogOpUnary, VerilogStatement,
};
use rust_hdl::prelude::*;

use super::design::{Net, Part, number};
use super::expression::{Expression, Form};
use super::statement::Statement;

/// Something that only rust-hdl's own writer can put into Verilog.
pub struct Unsupported(pub String);

pub type Lowered<T> = Result<T, Unsupported>;

fn unsupported<T>(what: impl Into<String>) -> Lowered<T> {
    Err(Unsupported(what.into()))
}

/// The names in one block.
#[derive(Default)]
pub struct Scope {
    /// Every signal's width, the ports of the blocks inside included.
    pub widths: BTreeMap<String, usize>,
    /// Constants and the states of enums, in the order of their declaration.
    pub constants: Vec<(String, Expression)>,
    /// Wires made to hold a value that is then sliced, since Verilog slices only names.
    pub helpers: Vec<(String, Expression)>,
    /// The counters of the loops being unrolled.
    counters: Vec<(String, u128)>,
}

impl Scope {
    pub fn of(part: &Part) -> Lowered<Self> {
        let mut scope = Self::default();
        for net in &part.nets {
            scope.declare(net.name.clone(), net)?;
        }
        for inner in &part.parts {
            for port in inner.ports() {
                scope.declare(inner.outer_name(&port.name), port)?;
            }
        }
        Ok(scope)
    }

    fn declare(&mut self, name: String, net: &Net) -> Lowered<()> {
        match &net.shape {
            TypeKind::Signed(_) => return unsupported(format!("the signed `{name}`")),
            TypeKind::Enum(states) => {
                for (value, state) in (0..).zip(states) {
                    self.define(state.replace("::", "$"), value, net.width);
                }
            }
            _ => {}
        }
        if net.kind == AtomKind::Constant {
            let Some(value) = number(&net.value.to_string()) else {
                return unsupported(format!("the constant `{name}`, of over 128 bits"));
            };
            self.define(name, value, net.width);
        } else {
            self.widths.insert(name, net.width);
        }
        Ok(())
    }

    fn define(&mut self, name: String, value: u128, width: usize) {
        if self.widths.insert(name.clone(), width).is_none() {
            let value = Expression::new(width, Form::Number(value));
            self.constants.push((name, value));
        }
    }

    pub fn statements(&mut self, block: &[VerilogStatement]) -> Lowered<Vec<Statement>> {
        let mut lowered = Vec::new();
        for statement in block {
            lowered.extend(self.statement(statement)?);
        }
        Ok(lowered)
    }

    fn statement(&mut self, statement: &VerilogStatement) -> Lowered<Vec<Statement>> {
        match statement {
            VerilogStatement::Assignment(Syntax::Signal(target), value) => {
                let (target, width) = self.signal(target.trim_end_matches("$next"))?;
                let value = self.sized(value, width)?;
                Ok(vec![Statement::Assign { target, value }])
            }
            VerilogStatement::If(choice) => {
                let test = self.sized(&choice.test, 1)?;
                let then = self.statements(&choice.then)?;
                let otherwise = match &choice.otherwise {
                    Else::Block(block) => self.statements(block)?,
                    Else::Conditional(next) => self.statement(next)?,
                    Else::None => Vec::new(),
                };
                Ok(match self.truth(&test) {
                    Some(true) => then,
                    Some(false) => otherwise,
                    None => vec![Statement::If {
                        test,
                        then,
                        otherwise,
                    }],
                })
            }
            VerilogStatement::Match(choice) => {
                let test = self.expression(&choice.test, 1)?;
                let (mut arms, mut otherwise) = (Vec::new(), Vec::new());
                for case in &choice.cases {
                    let arm = self.statements(&case.block)?;
                    if case.condition == "default" {
                        otherwise = arm;
                    } else {
                        arms.push((self.label(&case.condition, test.width)?, arm));
                    }
                }
                Ok(vec![Statement::Case {
                    test,
                    arms,
                    otherwise,
                }])
            }
            VerilogStatement::Loop(each) => {
                let mut unrolled = Vec::new();
                for turn in each.from.as_usize()..each.to.as_usize() {
                    self.counters.push((each.index.clone(), turn as u128));
                    unrolled.extend(self.statements(&each.block)?);
                    self.counters.pop();
                }
                Ok(unrolled)
            }
            VerilogStatement::Link(links) => {
                let wires: Lowered<Vec<_>> = links.iter().map(link_as_assignment).collect();
                self.statements(&wires?)
            }
            VerilogStatement::Macro(block) => self.statements(block),
            VerilogStatement::Comment(_) => Ok(Vec::new()),
            _ => unsupported("an assignment to part of a signal"),
        }
    }

    fn label(&self, pattern: &str, width: usize) -> Lowered<Expression> {
        let digits = pattern.replace('_', "");
        let value = match digits.split_at_checked(2) {
            Some(("0x", digits)) => u128::from_str_radix(digits, 16).ok(),
            Some(("0b", digits)) => u128::from_str_radix(digits, 2).ok(),
            _ => digits
                .parse()
                .ok()
                .or(digits.parse().ok().map(|bit: bool| bit.into())),
        };
        let form = match value {
            Some(value) => Form::Number(value),
            None => Form::Name(self.signal(pattern)?.0),
        };
        Ok(Expression::new(width, form))
    }

    /// The name and width of the signal at `path`, which may hold `[3]`, `[n]` or `[n+1]`.
    fn signal(&self, path: &str) -> Lowered<(String, usize)> {
        let mut name = path.to_owned();
        if let Some((array, rest)) = path.split_once('[')
            && let Some((index, rest)) = rest.split_once(']')
        {
            let term = |term: &str| term.parse().ok().or(self.counter(term));
            if let Some(index) = index.split('+').map(term).sum::<Option<u128>>() {
                name = format!("{array}${index}{rest}");
            }
        }
        match self.widths.get(&name) {
            Some(width) => Ok((name, *width)),
            None => unsupported(format!("`{path}`, which is not a signal")),
        }
    }

    fn counter(&self, name: &str) -> Option<u128> {
        let found = self.counters.iter().rfind(|(counter, _)| counter == name);
        found.map(|(_, turn)| *turn)
    }

    /// The value of plain arithmetic on literals and loop counters, which has no width of its own.
    fn integer(&self, syntax: &Syntax) -> Option<u128> {
        match syntax {
            Syntax::Literal(value) => number(&value.to_string()),
            Syntax::Signal(name) => self.counter(name),
            Syntax::Paren(inner) => self.integer(inner),
            Syntax::Binary(left, operator, right) => {
                let (left, right) = (self.integer(left)?, self.integer(right)?);
                match operator {
                    VerilogOp::Add => left.checked_add(right),
                    VerilogOp::Sub => left.checked_sub(right),
                    VerilogOp::Mul => left.checked_mul(right),
                    VerilogOp::Shl => left.checked_shl(right as u32),
                    VerilogOp::Eq => Some((left == right).into()),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Whether no signal gives `syntax` a width, as in `1 << n`.
    fn is_bare(&self, syntax: &Syntax) -> bool {
        match syntax {
            Syntax::Paren(inner)
            | Syntax::Unary(VerilogOpUnary::Not | VerilogOpUnary::Neg, inner)
            | Syntax::Binary(inner, VerilogOp::Shl | VerilogOp::Shr, _) => self.is_bare(inner),
            Syntax::Binary(left, _, right) => self.is_bare(left) && self.is_bare(right),
            _ => self.integer(syntax).is_some(),
        }
    }

    /// The value of the constant called `name`.
    fn constant(&self, name: &str) -> Option<u128> {
        match self
            .constants
            .iter()
            .find(|(known, _)| known == name)?
            .1
            .form
        {
            Form::Number(value) => Some(value),
            _ => None,
        }
    }

    /// The value of a one-bit expression, if constants settle it.
    fn truth(&self, expression: &Expression) -> Option<bool> {
        let value = |operand: &Expression| match &operand.form {
            Form::Number(value) => Some(*value),
            Form::Name(name) => self.constant(name),
            _ => None,
        };
        match &expression.form {
            Form::Unary("~", inner) => self.truth(inner).map(|truth| !truth),
            Form::Unary("|", inner) => Some(value(inner)? != 0),
            Form::Binary(left, "==", right) => Some(value(left)? == value(right)?),
            _ => Some(value(expression)? != 0),
        }
    }

    fn sized(&mut self, syntax: &Syntax, width: usize) -> Lowered<Expression> {
        let value = self.expression(syntax, width)?;
        Ok(self.resized(value, width))
    }

    /// `syntax` at its own width, or at `wanted` if it is a bare number.
    fn expression(&mut self, syntax: &Syntax, wanted: usize) -> Lowered<Expression> {
        if let Some(value) = self.integer(syntax) {
            let width = wanted.max((u128::BITS - value.leading_zeros()) as usize);
            return Ok(Expression::new(width, Form::Number(value)));
        }
        match syntax {
            Syntax::Signal(path) => {
                let (name, width) = self.signal(path)?;
                Ok(Expression::new(width, Form::Name(name)))
            }
            Syntax::Paren(inner) => self.expression(inner, wanted),
            Syntax::Cast(inner, width) => self.sized(inner, *width),
            Syntax::Binary(left, operator, right) => self.binary(left, operator, right, wanted),
            Syntax::Unary(operator, inner) => {
                let inner = self.expression(inner, wanted)?;
                let (sign, width) = match operator {
                    VerilogOpUnary::Not => ("~", inner.width),
                    VerilogOpUnary::Neg => ("-", inner.width),
                    _ if inner.width == 1 => return Ok(inner),
                    VerilogOpUnary::All => ("&", 1),
                    VerilogOpUnary::Any => ("|", 1),
                    VerilogOpUnary::Xor => ("^", 1),
                };
                Ok(Expression::new(width, Form::Unary(sign, inner.into())))
            }
            Syntax::Index(whole, place) => self.bits_at(whole, place, 1),
            Syntax::Slice(whole, width, place) => self.bits_at(whole, place, *width),
            Syntax::IndexReplace(whole, place, bit) => {
                let whole = self.expression(whole, wanted)?;
                let width = whole.width;
                let place = self.place(place, width)?;
                let one =
                    Expression::new(width, Form::Number(1)).binary("<<", place.clone(), width);
                let others = Expression::new(width, Form::Unary("~", one.into()));
                let bit = self.sized(bit, width)?.binary("<<", place, width);
                Ok(whole.binary("&", others, width).binary("|", bit, width))
            }
            _ => unsupported("signed arithmetic"),
        }
    }

    fn binary(
        &mut self,
        left: &Syntax,
        operator: &VerilogOp,
        right: &Syntax,
        wanted: usize,
    ) -> Lowered<Expression> {
        let sign = sign_of(operator);
        if let "<<" | ">>" = sign {
            let value = self.expression(left, wanted)?;
            let places = match self.integer(right) {
                Some(places) => Expression::new(0, Form::Count(places)),
                None => self.expression(right, 1)?,
            };
            let width = value.width;
            return Ok(value.binary(sign, places, width));
        }
        // A bare number takes the width of the other side.
        let (left, right) = if self.is_bare(left) {
            let right = self.expression(right, wanted)?;
            (self.expression(left, right.width)?, right)
        } else {
            let left = self.expression(left, wanted)?;
            let right = self.expression(right, left.width)?;
            (left, right)
        };
        if let "&&" | "||" = sign {
            for (one, other) in [(&left, &right), (&right, &left)] {
                if let Some(truth) = self.truth(one) {
                    let decides = truth == (sign == "||");
                    return Ok(if decides { one } else { other }.clone());
                }
            }
        }
        let width = match sign {
            "*" => left.width + right.width,
            _ => left.width.max(right.width),
        };
        let compares = matches!(sign, "==" | "!=" | "<" | "<=" | ">" | ">=");
        let (left, right) = (self.resized(left, width), self.resized(right, width));
        Ok(left.binary(sign, right, if compares { 1 } else { width }))
    }

    fn bits_at(&mut self, whole: &Syntax, place: &Syntax, width: usize) -> Lowered<Expression> {
        let whole = self.expression(whole, width)?;
        let place = self.place(place, whole.width)?;
        Ok(self.sliced(whole, place, width))
    }

    /// The number of a bit among `bit_count`. In Rust it is a `usize`, so its sums do not wrap.
    fn place(&mut self, syntax: &Syntax, bit_count: usize) -> Lowered<Expression> {
        let fixed = match syntax {
            Syntax::Signal(name) => self.constant(name),
            _ => None,
        };
        match fixed.or(self.integer(syntax)) {
            Some(place) => Ok(Expression::new(0, Form::Count(place))),
            None => self.widened(syntax, clog2(bit_count).max(1)),
        }
    }

    fn widened(&mut self, syntax: &Syntax, width: usize) -> Lowered<Expression> {
        match syntax {
            Syntax::Paren(inner) => self.widened(inner, width),
            Syntax::Binary(
                left,
                sum @ (VerilogOp::Add | VerilogOp::Sub | VerilogOp::Mul),
                right,
            ) => {
                let (left, right) = (self.widened(left, width)?, self.widened(right, width)?);
                Ok(left.binary(sign_of(sum), right, width))
            }
            _ => self.sized(syntax, width),
        }
    }

    fn resized(&mut self, value: Expression, width: usize) -> Expression {
        match value.form {
            _ if value.width > width => {
                self.sliced(value, Expression::new(0, Form::Count(0)), width)
            }
            Form::Number(_) => Expression::new(width, value.form),
            _ if value.width < width => Expression::new(width, Form::Extended(value.into())),
            _ => value,
        }
    }

    fn sliced(&mut self, whole: Expression, place: Expression, width: usize) -> Expression {
        let name = match whole.form {
            _ if whole.width == width => return whole,
            Form::Name(name) => name,
            _ => {
                let name = format!("whole${}", self.helpers.len());
                self.widths.insert(name.clone(), whole.width);
                self.helpers.push((name.clone(), whole));
                name
            }
        };
        Expression::new(width, Form::Slice(name, place.into()))
    }
}

fn link_as_assignment(link: &VerilogLink) -> Lowered<VerilogStatement> {
    let (wire, from, to) = match link {
        VerilogLink::Forward(wire) => (wire, &wire.owner_name, &wire.other_name),
        VerilogLink::Backward(wire) => (wire, &wire.other_name, &wire.owner_name),
        VerilogLink::Bidirectional(_) => return unsupported("a link in both directions"),
    };
    let end = |side| Syntax::Signal(format!("{side}${}", wire.my_name));
    Ok(VerilogStatement::Assignment(end(to), end(from)))
}

fn sign_of(operator: &VerilogOp) -> &'static str {
    match operator {
        VerilogOp::Add => "+",
        VerilogOp::Sub => "-",
        VerilogOp::Mul => "*",
        VerilogOp::LogicalAnd => "&&",
        VerilogOp::LogicalOr => "||",
        VerilogOp::BitXor => "^",
        VerilogOp::BitAnd => "&",
        VerilogOp::BitOr => "|",
        VerilogOp::Shl => "<<",
        VerilogOp::Shr => ">>",
        VerilogOp::Eq => "==",
        VerilogOp::Lt => "<",
        VerilogOp::Le => "<=",
        VerilogOp::Ne => "!=",
        VerilogOp::Ge => ">=",
        VerilogOp::Gt => ">",
    }
}
