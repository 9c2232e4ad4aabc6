//! A rust-hdl design as plain data: a tree of blocks, each with its signals and its code.

use rust_hdl::prelude::*;

/// A port, a local signal or a constant.
pub struct Net {
    pub name: String,
    pub kind: AtomKind,
    pub width: usize,
    pub shape: TypeKind,
    pub is_clock: bool,
    /// A constant's value.
    pub value: VerilogLiteral,
}

/// A block, and the blocks inside it.
pub struct Part {
    /// Its field in the block around it.
    pub name: String,
    pub nets: Vec<Net>,
    pub parts: Vec<Part>,
    pub code: Verilog,
}

impl Part {
    pub fn of(block: &impl Block, name: &str) -> Self {
        let mut reader = Reader::default();
        block.accept(name, &mut reader);
        reader.open.pop().expect("a block is a scope")
    }

    pub fn ports(&self) -> impl Iterator<Item = &Net> {
        self.nets.iter().filter(|net| net.kind.is_parameter())
    }

    /// What the block around this one calls its `port`.
    pub fn outer_name(&self, port: &str) -> String {
        format!("{}${port}", self.name)
    }

    /// The value at power-up, if this is one of rust-hdl's `DFF`s.
    pub fn register_value(&self) -> Option<u128> {
        let Verilog::Custom(code) = &self.code else {
            return None;
        };
        let (value, rest) = code
            .strip_prefix("initial begin\n   q = ")?
            .split_once(';')?;
        let rest: String = rest.split_whitespace().collect();
        let plain = rest == "endalways@(posedgeclock)beginq<=d;end" && self.nets.len() == 3;
        number(value).filter(|_| plain)
    }
}

/// The value of text such as `16'h1f` or `3'b101`.
pub fn number(text: &str) -> Option<u128> {
    let (base, digits) = text.split_once('\'')?.1.split_at_checked(1)?;
    u128::from_str_radix(digits, if base == "b" { 2 } else { 16 }).ok()
}

#[derive(Default)]
struct Reader {
    /// The blocks being read, outermost first.
    open: Vec<Part>,
    /// The interfaces being read.
    prefix: Vec<String>,
}

impl Probe for Reader {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        self.open.push(Part {
            name: name.to_owned(),
            nets: Vec::new(),
            parts: Vec::new(),
            code: block.hdl(),
        });
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.prefix.push(format!("{name}$"));
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let part = self.open.last_mut().expect("a signal is in a block");
        let descriptor = atom.descriptor();
        part.nets.push(Net {
            name: self.prefix.concat() + name,
            kind: atom.kind(),
            width: atom.bits(),
            is_clock: descriptor.name == Clock::descriptor().name,
            shape: descriptor.kind,
            value: atom.verilog(),
        });
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.prefix.pop();
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        if self.open.len() > 1 {
            let part = self.open.pop().expect("it is not empty");
            self.open.last_mut().expect("one is left").parts.push(part);
        }
    }
}
