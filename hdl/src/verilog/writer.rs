//! Writes each block as a module: its registers in one clocked process, its other signals as wires.

use std::collections::{BTreeMap, BTreeSet};

use rust_hdl::prelude::*;

use super::choice::{assignment, lookup, wires};
use super::design::{Net, Part};
use super::expression::{Expression, Form};
use super::lower::{Lowered, Scope, Unsupported};
use super::statement::{Order, Statement, block, indented, reads, select};
use super::table::Table;

/// The modules of `top` and of everything inside it.
pub fn modules(top: &Part) -> Lowered<String> {
    let mut texts = Vec::new();
    add_modules(top, &top.name, &mut texts)?;
    Ok(texts.join("\n"))
}

fn add_modules(part: &Part, name: &str, texts: &mut Vec<String>) -> Lowered<()> {
    // A vendor's cell is declared once, however many blocks use it.
    let mut declare = |cell: &String| {
        if !cell.is_empty() && !texts.contains(cell) {
            texts.push(cell.clone());
        }
    };
    match &part.code {
        Verilog::Combinatorial(code) => {
            let mut scope = Scope::of(part)?;
            let statements = scope.statements(code)?;
            let module = Module::new(part, scope, statements)?;
            texts.push(module.text(name)?);
            for inner in module.instances() {
                add_modules(inner, &format!("{name}${}", inner.name), texts)?;
            }
        }
        Verilog::Custom(code) => {
            let table = Table::of(part).map(|table| table.code());
            texts.push(match table.or_else(|| lookup(part, code)) {
                Some(rewritten) => verbatim(part, name, "wire", &rewritten)?,
                None => verbatim(part, name, "reg", code)?,
            });
        }
        Verilog::Empty => texts.push(verbatim(part, name, "reg", "")?),
        Verilog::Wrapper(wrapper) => {
            declare(&wrapper.cores);
            texts.push(verbatim(part, name, "wire", &wrapper.code)?);
        }
        Verilog::Blackbox(cell) => declare(&cell.code),
    }
    Ok(())
}

/// A block that brings its own Verilog, such as a memory.
fn verbatim(part: &Part, name: &str, output_type: &str, code: &str) -> Lowered<String> {
    if !part.parts.is_empty() {
        return Err(Unsupported(format!(
            "blocks inside the Verilog of `{name}`"
        )));
    }
    let scope = Scope::of(part)?;
    let locals = part
        .nets
        .iter()
        .filter(|net| net.kind == AtomKind::LocalSignal);
    let sections = [
        constants(&scope, |_| true),
        locals
            .map(|net| format!("reg {}{};\n", range(net.width), net.name))
            .collect(),
        code.trim().to_owned() + "\n",
    ];
    Ok(frame(part, name, output_type, &sections))
}

/// A module around `sections`.
fn frame(part: &Part, name: &str, output_type: &str, sections: &[String]) -> String {
    let names: Vec<&str> = part.ports().map(|port| port.name.as_str()).collect();
    let declare = |port: &Net| {
        let kind = match port.kind {
            AtomKind::InputParameter => "input wire".into(),
            AtomKind::InOutParameter => "inout wire".into(),
            _ => format!("output {output_type}"),
        };
        format!("{kind} {}{};\n", range(port.width), port.name)
    };
    let mut body: String = part.ports().map(declare).collect();
    for section in sections.iter().filter(|section| !section.is_empty()) {
        body += &format!("\n{section}");
    }
    let (names, body) = (names.join(","), indented(&body));
    format!("module {name}({names});\n{body}endmodule // {name}\n")
}

fn constants(scope: &Scope, is_used: impl Fn(&str) -> bool) -> String {
    let used = scope.constants.iter().filter(|(name, _)| is_used(name));
    used.map(|(name, value)| format!("localparam {}{name} = {value};\n", range(value.width)))
        .collect()
}

fn range(width: usize) -> String {
    match width {
        1 => String::new(),
        _ => format!("[{}:0] ", width - 1),
    }
}

/// A block that was written with `#[hdl_gen]`.
struct Module<'a> {
    part: &'a Part,
    scope: Scope,
    statements: Vec<Statement>,
    /// The statements that drive each signal.
    drivers: BTreeMap<String, Vec<Statement>>,
    /// The names that an output depends on. Nothing else is written.
    needed: BTreeSet<String>,
    /// The names that some needed statement reads.
    read: BTreeSet<String>,
}

impl<'a> Module<'a> {
    fn new(part: &'a Part, scope: Scope, mut statements: Vec<Statement>) -> Lowered<Self> {
        if let Err(name) = Order::default().check(&statements) {
            return Err(Unsupported(format!(
                "`{name}` read between two assignments to it"
            )));
        }
        let helpers = scope.helpers.iter().cloned();
        statements.extend(helpers.map(|(target, value)| Statement::Assign { target, value }));
        let driver = |name: &String| {
            let only = |target: &str| (target == name).then(|| name.clone());
            (name.clone(), select(&statements, &only))
        };
        let mut module = Self {
            part,
            drivers: scope.widths.keys().map(driver).collect(),
            scope,
            statements,
            needed: BTreeSet::new(),
            read: BTreeSet::new(),
        };
        for port in part.ports() {
            module.need(&port.name);
        }
        // A block with no outputs must be there for what it does outside.
        for inner in &part.parts {
            if inner
                .ports()
                .all(|port| port.kind == AtomKind::InputParameter)
            {
                module.need_ports(inner);
            }
        }
        Ok(module)
    }

    fn need(&mut self, name: &str) {
        if !self.needed.insert(name.to_owned()) {
            return;
        }
        let mut sources = Vec::new();
        reads(&self.drivers[name], &mut |source| {
            sources.push(source.to_owned())
        });
        for source in sources {
            self.need(&source);
            self.read.insert(source);
        }
        let is_output = |inner: &&Part| {
            let mut outputs = inner
                .ports()
                .filter(|port| port.kind != AtomKind::InputParameter);
            outputs.any(|port| inner.outer_name(&port.name) == name)
        };
        if let Some(inner) = self.part.parts.iter().find(is_output) {
            self.need_ports(inner);
        }
    }

    fn need_ports(&mut self, inner: &Part) {
        inner
            .ports()
            .for_each(|port| self.need(&inner.outer_name(&port.name)));
    }

    fn needed_parts(&self) -> impl Iterator<Item = &'a Part> {
        self.part.parts.iter().filter(|inner| {
            let mut ports = inner.ports();
            ports.all(|port| self.needed.contains(&inner.outer_name(&port.name)))
        })
    }

    fn instances(&self) -> impl Iterator<Item = &'a Part> {
        self.needed_parts()
            .filter(|inner| inner.register_value().is_none())
    }

    /// The value of a signal that is assigned once, with no condition.
    fn plain_value(&self, name: &str) -> Option<&Expression> {
        match &self.drivers[name][..] {
            [Statement::Assign { value, .. }] => Some(value),
            _ => None,
        }
    }

    /// The signal on a port of `inner`. A clock goes straight in, through no assignment.
    fn connection(&self, inner: &Part, port: &Net) -> String {
        let name = inner.outer_name(&port.name);
        match self.plain_value(&name).map(|value| &value.form) {
            Some(Form::Name(source)) if port.is_clock && !self.read.contains(&name) => {
                source.clone()
            }
            _ => name,
        }
    }

    fn text(&self, name: &str) -> Lowered<String> {
        let (mut registers, mut instances) = (String::new(), Vec::new());
        // Every signal but the registers, in the order of the block's fields.
        let own = self
            .part
            .nets
            .iter()
            .filter(|net| net.kind != AtomKind::Constant);
        let helpers = self.scope.helpers.iter().map(|(name, _)| name.clone());
        let mut signals: Vec<String> = own.map(|net| net.name.clone()).chain(helpers).collect();
        // For each clock, the register that each `d` stands for.
        let mut clocked: BTreeMap<String, BTreeMap<String, String>> = BTreeMap::new();
        for inner in self.needed_parts() {
            let mut wired: Vec<String> = inner
                .ports()
                .map(|port| inner.outer_name(&port.name))
                .zip(inner.ports())
                .filter(|(name, port)| self.connection(inner, port) == *name)
                .map(|(name, _)| name)
                .collect();
            if let Some(value) = inner.register_value() {
                let [d, q] = ["d", "q"].map(|port| inner.outer_name(port));
                let width = self.scope.widths[&q];
                let value = Expression::new(width, Form::Number(value));
                registers += &format!("reg {}{q} = {value};\n", range(width));
                wired.retain(|name| *name != q && (*name != d || self.read.contains(&d)));
                let clock = inner.ports().last().expect("a register has a clock");
                clocked
                    .entry(self.connection(inner, clock))
                    .or_default()
                    .insert(d, q);
            } else {
                instances.push(self.instance(name, inner));
            }
            signals.extend(wired);
        }
        signals.retain(|name| self.needed.contains(name));

        let (mut declarations, mut assignments) = (String::new(), String::new());
        for signal in &signals {
            let range = range(self.scope.widths[signal]);
            if self.part.ports().all(|port| port.name != *signal) {
                if signal.starts_with("kept_") {
                    declarations += "(* keep *) ";
                }
                declarations += &format!("wire {range}{signal};\n");
            }
            if self.drivers[signal].is_empty() {
                continue;
            }
            for (wire, value) in wires(signal, &self.drivers[signal])? {
                if wire != *signal {
                    declarations += &format!("wire {range}{wire};\n");
                }
                assignments += &assignment(&wire, &value);
            }
        }
        let processes =
            (clocked.iter()).map(|(clock, registers)| self.clocked_process(clock, registers));
        let constants = constants(&self.scope, |name| self.needed.contains(name));
        let mut sections = vec![constants, registers, declarations];
        sections.extend(instances.into_iter().chain([assignments]).chain(processes));
        Ok(frame(self.part, name, "wire", &sections))
    }

    fn instance(&self, outer_module: &str, inner: &Part) -> String {
        let module = match &inner.code {
            Verilog::Blackbox(cell) => cell.name.clone(),
            _ => format!("{outer_module}${}", inner.name),
        };
        let connect = |port: &Net| format!(".{}({})", port.name, self.connection(inner, port));
        let connections: Vec<String> = inner.ports().map(connect).collect();
        let connections = indented(&connections.join(",\n"));
        format!("{module} {}(\n{connections});\n", inner.name)
    }

    fn clocked_process(&self, clock: &str, registers: &BTreeMap<String, String>) -> String {
        let folded = |d: &str| registers.get(d).filter(|_| !self.read.contains(d)).cloned();
        let mut statements = select(&self.statements, &folded);
        // `select` has dropped whatever came before each of these.
        statements.retain(|statement| !statement.is_hold());
        // A `d` that is read is a signal of its own.
        for (d, q) in registers.iter().filter(|(d, _)| self.read.contains(*d)) {
            statements.push(Statement::Assign {
                target: q.clone(),
                value: Expression::new(self.scope.widths[d], Form::Name(d.clone())),
            });
        }
        format!("always @(posedge {clock}) {}\n", block(&statements))
    }
}
