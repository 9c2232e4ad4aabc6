//! Finds the tables in generated Verilog: every memory that has contents, and every `case` ROM.
//!
//! rust-hdl gives each a module of its own, and writes the model's words into it one to a line.

/// What a table should read back.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Table {
    pub module: String,
    /// Each address, and its word.
    pub words: Vec<(u64, u64)>,
}

impl Table {
    /// Its place in the design, such as `front_end.memory`.
    pub fn name(&self) -> String {
        let path = self.module.split_once('$').map(|(_top, path)| path);
        path.unwrap_or(&self.module).replace('$', ".")
    }
}

/// Returns the tables, and the Verilog with each marked to keep its ports through synthesis, so
/// that it can be read back through them.
///
/// A memory of zeros is no table, and is left to be merged with its surroundings. That matters,
/// since only there can yosys see that its two ports share a clock, and keep the order of a read
/// and a write that coincide.
pub(super) fn isolate(verilog: &str) -> (Vec<Table>, String) {
    let mut tables = Vec::new();
    let mut marked = String::new();
    let mut rest = verilog;
    while let Some(start) = rest.find("\nmodule ") {
        let (before, module) = rest.split_at(start + 1);
        let (text, after) = module.split_at(module.find("endmodule").unwrap_or(module.len()));
        marked += before;
        let words: Vec<_> = text.lines().filter_map(entry).collect();
        if words.iter().any(|(_, word)| *word != 0) {
            let name = text.split([' ', '(']).nth(1).unwrap_or_default();
            let module = name.to_owned();
            tables.push(Table { module, words });
            marked += "(* keep_hierarchy *)\n";
        }
        marked += text;
        rest = after;
    }
    (tables, marked + rest)
}

/// Reads `mem[8'h1] = 16'h7;` or `4'h1: entry = 19'b101;`. Where the module stores another value
/// than it gives out, the line ends in a comment with the latter, so the last literal counts.
fn entry(line: &str) -> Option<(u64, u64)> {
    let line = line.trim_start();
    let (address, rest) = match line.strip_prefix("mem[") {
        Some(rest) => rest.split_once("] = ")?,
        None => (line.split_once(": entry = ")).or_else(|| line.split_once(": data = "))?,
    };
    let word = rest.rsplit([' ', ';']).find_map(literal)?;
    Some((literal(address)?, word))
}

fn literal(text: &str) -> Option<u64> {
    let (base, digits) = text.split_once('\'')?.1.split_at_checked(1)?;
    let radix = match base {
        "b" => 2,
        "d" => 10,
        "h" => 16,
        _ => return None,
    };
    u64::from_str_radix(digits, radix).ok()
}

#[cfg(test)]
mod tests {
    use sar406_golden::tables::{EDGE, HALF_SINE, RAMP, RRC};
    use sar406_link::{Output, Program};

    use super::*;
    use crate::gateware;

    #[test]
    fn the_tables_found_in_a_board_are_the_models_and_none_is_missed() {
        let program = Program::default();
        let verilog = gateware::top(&program);
        let (tables, marked) = isolate(&verilog);
        let holds = |words: Vec<u64>| {
            let expected: Vec<_> = (0..).zip(words).collect();
            tables.iter().any(|table| table.words == expected)
        };
        for table in [&HALF_SINE[..], &RRC, &RAMP, &EDGE] {
            assert!(holds(
                table.iter().map(|word| (*word as u16).into()).collect()
            ));
        }
        let image = program.memory_image(&Output::default());
        assert!(holds(image.into_iter().map(u64::from).collect()));
        assert!(tables.iter().any(|t| t.name().ends_with("step_angles")));

        // Whatever else gives a memory contents must be taught to `entry`.
        let is_contents = |line: &&str| line.contains("] = ") && line.trim().starts_with("mem");
        assert!(
            verilog
                .lines()
                .filter(is_contents)
                .all(|line| entry(line).is_some())
        );
        assert!(!verilog.contains("$readmem"));
        assert_eq!(marked.replace("(* keep_hierarchy *)\n", ""), verilog);
    }
}
