//! The statements of a block, and the part of them that drives some of its signals.

use std::collections::BTreeSet;

use super::expression::{Expression, Form};

const INDENT: &str = "    ";

#[derive(Clone, Debug)]
pub enum Statement {
    Assign {
        target: String,
        value: Expression,
    },
    If {
        test: Expression,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Case {
        test: Expression,
        arms: Vec<(Expression, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
}

/// `statements` with only the assignments that `rename` gives a target to.
pub fn select(statements: &[Statement], rename: &dyn Fn(&str) -> Option<String>) -> Vec<Statement> {
    let mut kept = Vec::new();
    for statement in statements {
        match statement {
            Statement::Assign { target, value } => {
                let Some(target) = rename(target) else {
                    continue;
                };
                let mut overrules = true;
                value.names(&mut |name| overrules &= rename(name).is_none());
                if overrules {
                    kept = select(&kept, &|other| (other != target).then(|| other.to_owned()));
                }
                let value = value.clone();
                kept.push(Statement::Assign { target, value });
            }
            Statement::If {
                test,
                then,
                otherwise,
            } => {
                let (then, otherwise) = (select(then, rename), select(otherwise, rename));
                if !then.is_empty() || !otherwise.is_empty() {
                    kept.push(Statement::If {
                        test: test.clone(),
                        then,
                        otherwise,
                    });
                }
            }
            Statement::Case {
                test,
                arms,
                otherwise,
            } => {
                let otherwise = select(otherwise, rename);
                let arms: Vec<_> = arms
                    .iter()
                    .map(|(label, arm)| (label.clone(), select(arm, rename)))
                    .filter(|(_, arm)| !arm.is_empty() || !otherwise.is_empty())
                    .collect();
                if !arms.is_empty() || !otherwise.is_empty() {
                    kept.push(Statement::Case {
                        test: test.clone(),
                        arms,
                        otherwise,
                    });
                }
            }
        }
    }
    kept
}

/// Calls `found` with each name that `statements` read.
pub fn reads<'a>(statements: &'a [Statement], found: &mut impl FnMut(&'a str)) {
    for statement in statements {
        statement.input().names(found);
        if let Statement::Case { arms, .. } = statement {
            arms.iter().for_each(|(label, _)| label.names(found));
        }
        for branch in statement.branches() {
            reads(branch, found);
        }
    }
}

/// Finds a signal that another is made from between two assignments to it. Taking the two apart
/// would change what is read.
#[derive(Default)]
pub struct Order<'a> {
    assigned: BTreeSet<&'a str>,
    then_read: BTreeSet<&'a str>,
}

impl<'a> Order<'a> {
    pub fn check(&mut self, statements: &'a [Statement]) -> Result<(), &'a str> {
        for statement in statements {
            statement.input().names(&mut |name| {
                let others = |target: &str| (target != name).then(|| target.to_owned());
                let alone = std::slice::from_ref(statement);
                if self.assigned.contains(name) && !select(alone, &others).is_empty() {
                    self.then_read.insert(name);
                }
            });
            if let Statement::Assign { target, .. } = statement {
                if self.then_read.contains(&target[..]) {
                    return Err(target);
                }
                self.assigned.insert(target);
            }
            for branch in statement.branches() {
                self.check(branch)?;
            }
        }
        Ok(())
    }
}

impl Statement {
    pub fn branches(&self) -> Vec<&[Statement]> {
        match self {
            Self::Assign { .. } => Vec::new(),
            Self::If {
                then, otherwise, ..
            } => vec![then, otherwise],
            Self::Case {
                arms, otherwise, ..
            } => arms
                .iter()
                .map(|(_, arm)| &arm[..])
                .chain([&otherwise[..]])
                .collect(),
        }
    }

    /// The value that is assigned, or the test that chooses a branch.
    fn input(&self) -> &Expression {
        let (Self::Assign { value: input, .. }
        | Self::If { test: input, .. }
        | Self::Case { test: input, .. }) = self;
        input
    }

    /// Whether this gives a signal its own value, as a register keeps it anyway.
    pub fn is_hold(&self) -> bool {
        matches!(self, Self::Assign { target, value } if value.form == Form::Name(target.clone()))
    }

    /// The Verilog, as a part of a clocked process. It ends with no line break.
    fn text(&self) -> String {
        match self {
            Self::Assign { target, value } => format!("{target} <= {value};"),
            Self::If {
                test,
                then,
                otherwise,
            } => {
                let first = format!("if ({test}) {}", block(then));
                match &otherwise[..] {
                    [] => first,
                    [next @ Self::If { .. }] => format!("{first} else {}", next.text()),
                    _ => format!("{first} else {}", block(otherwise)),
                }
            }
            Self::Case {
                test,
                arms,
                otherwise,
            } => {
                let arm = |label: String, statements: &[Self]| match statements {
                    [] => format!("{label}: ;\n"),
                    [one @ Self::Assign { .. }] => format!("{label}: {}\n", one.text()),
                    _ => format!("{label}: {}\n", block(statements)),
                };
                let labelled = arms
                    .iter()
                    .map(|(label, each)| arm(label.to_string(), each));
                let arms = labelled.collect::<String>() + &arm("default".into(), otherwise);
                format!("case ({test})\n{}endcase", indented(&arms))
            }
        }
    }
}

/// `statements` between `begin` and `end`.
pub fn block(statements: &[Statement]) -> String {
    let lines = statements.iter().map(|each| each.text() + "\n");
    format!("begin\n{}end", indented(&lines.collect::<String>()))
}

pub fn indented(text: &str) -> String {
    let line = |line: &str| format!("{INDENT}{line}").trim_end().to_owned() + "\n";
    text.lines().map(line).collect()
}
