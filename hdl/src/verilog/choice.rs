//! Signals that are chosen by conditions, as continuous assignments.
//!
//! `always @*` waits for a change. In SystemVerilog an initial value makes none (IEEE 1800 6.8), so
//! there its signal would stay unknown until one of its inputs first moved.

use super::design::Part;
use super::expression::{Expression, Form};
use super::lower::{Lowered, Unsupported};
use super::statement::{Statement, indented, reads};

/// The wires that `statements` come to, each with its value. The last is `target`.
pub fn wires(target: &str, statements: &[Statement]) -> Lowered<Vec<(String, Expression)>> {
    let mut steps = Steps {
        target,
        wires: Vec::new(),
    };
    let value = steps.after(statements, None)?;
    steps.wires.push((target.to_owned(), value));
    Ok(steps.wires)
}

/// One assignment. Several choices get a line each.
pub fn assignment(name: &str, value: &Expression) -> String {
    match is_nested(value) {
        true => format!("assign {name} =\n{}", indented(&(lines(value) + ";"))),
        false => format!("assign {name} = {value};\n"),
    }
}

fn is_choice(value: &Expression) -> bool {
    matches!(value.form, Form::Choice(..))
}

fn is_nested(value: &Expression) -> bool {
    matches!(&value.form, Form::Choice(_, then, otherwise) if is_choice(then) || is_choice(otherwise))
}

fn lines(value: &Expression) -> String {
    let Form::Choice(test, then, otherwise) = &value.form else {
        return value.bracketed();
    };
    let then = match is_nested(then) {
        true => format!("(\n{})", indented(&lines(then))),
        false => then.bracketed(),
    };
    format!("{} ? {then} :\n{}", test.bracketed(), lines(otherwise))
}

/// The inside of one of rust-hdl's unclocked `ROM`s, with its `case` moved into a function.
pub fn lookup(part: &Part, code: &str) -> Option<String> {
    let cases = code.trim().strip_prefix("always @*\ncase (address)\n")?;
    let [address, data] = &part.nets[..] else {
        return None;
    };
    let cases: String = (cases.strip_suffix("endcase")?.lines())
        .map(|line| line.trim().replace(": data = ", ": entry = ") + "\n")
        .collect();
    Some(format!(
        "function [{}:0] entry(input [{}:0] place);\n{}endfunction\n\nassign data = entry(address);\n",
        data.width - 1,
        address.width - 1,
        indented(&format!("case (place)\n{}endcase", indented(&cases))),
    ))
}

struct Steps<'a> {
    target: &'a str,
    /// Values that the target has on the way, and that would otherwise be written out twice.
    wires: Vec<(String, Expression)>,
}

impl Steps<'_> {
    /// The target's value after `statements`, given its value before them.
    fn after(
        &mut self,
        statements: &[Statement],
        mut value: Option<Expression>,
    ) -> Lowered<Expression> {
        for statement in statements {
            let mut is_read = false;
            reads(std::slice::from_ref(statement), &mut |name| {
                is_read |= name == self.target;
            });
            let before = value.map(|value| match value.form {
                Form::Name(_) => value,
                Form::Number(_) if !is_read => value,
                _ if is_read || paths_that_keep(statement) > 1 => self.named(value),
                _ => value,
            });
            value = Some(self.after_one(statement, before)?);
        }
        value.ok_or_else(|| Unsupported(format!("a case in which `{}` is not set", self.target)))
    }

    fn after_one(
        &mut self,
        statement: &Statement,
        before: Option<Expression>,
    ) -> Lowered<Expression> {
        let target = self.target;
        let now = |expression: &Expression| match before.as_ref().map(|value| &value.form) {
            Some(Form::Name(name)) => expression.renamed(target, name),
            _ => expression.clone(),
        };
        let (cases, otherwise): (Vec<_>, _) = match statement {
            Statement::Assign { value, .. } => return Ok(now(value)),
            Statement::If {
                test,
                then,
                otherwise,
            } => (vec![(now(test), then)], otherwise),
            Statement::Case {
                test,
                arms,
                otherwise,
            } => {
                let is = |label: &Expression| now(test).binary("==", label.clone(), 1);
                let cases = arms.iter().map(|(label, arm)| (is(label), arm));
                (cases.collect(), otherwise)
            }
        };
        let mut value = self.after(otherwise, before.clone())?;
        for (test, branch) in cases.into_iter().rev() {
            let then = self.after(branch, before.clone())?;
            let width = then.width;
            value = Expression::new(width, Form::Choice(test.into(), then.into(), value.into()));
        }
        Ok(value)
    }

    fn named(&mut self, value: Expression) -> Expression {
        let name = format!("{}$step{}", self.target, self.wires.len());
        let wire = Expression::new(value.width, Form::Name(name.clone()));
        self.wires.push((name, value));
        wire
    }
}

/// How many ways through `statement` assign nothing.
fn paths_that_keep(statement: &Statement) -> usize {
    let branches = statement.branches().into_iter();
    branches
        .map(|branch| branch.first().map_or(1, paths_that_keep))
        .sum()
}
