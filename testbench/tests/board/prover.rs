//! Temporal induction in yosys, on a design of which most has been cut away.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::process::Command;

use tempfile::TempDir;

/// Properties of a design's Verilog.
pub struct Problem<'a> {
    pub verilog: &'a str,
    pub top: &'a str,
    /// The blocks to keep, as `station$watchdog`. Every other's outputs may do anything at any clock.
    pub blocks: &'a [&'a str],
    /// They go inside the top module, and name what lies deeper as `\station.control$transmit `.
    pub properties: &'a str,
    /// The macros to define, as `-DNAME -DLIMIT=5`.
    pub macros: &'a str,
}

impl Problem<'_> {
    /// Whether the properties hold for ever, by an induction that looks back `depth` clocks at most.
    pub fn prove(&self, depth: u32) -> Result<(), String> {
        let log = self.solve(&format!("-tempinduct -maxsteps {depth}"));
        if log.contains("Induction step proven: SUCCESS!") {
            return Ok(());
        }
        assert!(
            log.contains("FAIL!") || log.contains("proof failed"),
            "{log}"
        );
        Err(log)
    }

    /// Whether some run of up to `clocks` from power-up breaks them.
    pub fn is_broken_within(&self, clocks: u32) -> bool {
        let log = self.solve(&format!("-tempinduct-baseonly -maxsteps {clocks}"));
        let broken = log.contains("model found for base case: FAIL!");
        assert!(
            broken || log.contains(&format!("base case for {clocks} steps: SUCCESS!")),
            "{log}"
        );
        broken
    }

    /// Returns the solver's verdicts.
    fn solve(&self, method: &str) -> String {
        let top = self.top;
        let wanted: Vec<_> = self
            .blocks
            .iter()
            .map(|block| format!("{top}${block}$"))
            .collect();
        let leads_to_a_block = |name: &str| {
            wanted
                .iter()
                .any(|block| block.starts_with(&format!("{name}$")))
        };
        let is_in_a_block = |name: &str| wanted.iter().any(|block| name.starts_with(block));
        let (mut kept, mut cut, mut instances) = (BTreeMap::new(), String::new(), String::new());
        for text in self.verilog.split("\nmodule ").skip(1) {
            let name = &text[..text.find('(').unwrap()];
            if name == top || leads_to_a_block(name) || is_in_a_block(name) {
                kept.insert(name, format!("\nmodule {text}"));
            } else if let Some((parent, instance)) = name.rsplit_once('$')
                && (parent == top || leads_to_a_block(parent))
            {
                let is_port = |line: &&str| {
                    matches!(line.split_whitespace().next(), Some("input" | "output"))
                };
                let ports: String = text.lines().filter(is_port).collect();
                cut += &format!(
                    "module {}{ports}\nendmodule\n",
                    text.lines().next().unwrap()
                );
                instances += &format!(" {parent}/{instance}");
            }
        }
        let inside = format!("{}{}endmodule", self.taps(&kept), self.properties);
        kept.insert(top, kept[top].replacen("endmodule", &inside, 1));

        let folder = TempDir::new().unwrap();
        fs::write(
            folder.path().join("kept.sv"),
            kept.into_values().collect::<String>(),
        )
        .unwrap();
        fs::write(folder.path().join("cut.v"), cut).unwrap();
        // Every register powers up at zero, but one that is tapped loses that in `flatten`. It
        // must have it back before `opt`, which would choose whatever value suited it.
        let script = format!(
            "read_verilog -lib cut.v; read_verilog -formal {} kept.sv; hierarchy -top {top}; proc; \
             cutpoint{instances}; flatten; setundef -init -zero; delete -output; opt_clean; \
             check -assert; opt -fast; select -assert-min 1 t:$assert; sat -prove-asserts {method}",
            self.macros
        );
        let output = Command::new("yosys")
            .args(["-p", &script])
            .current_dir(folder.path())
            .output();
        let output = output.expect("yosys runs: see scripts/setup");
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        let log = String::from_utf8_lossy(&output.stdout);
        let verdicts = log
            .lines()
            .filter(|line| line.contains('!') || line.contains("proof"));
        verdicts.collect::<Vec<_>>().join("\n")
    }

    /// A wire for each deeper signal that the properties name, which `flatten` joins to it.
    fn taps(&self, kept: &BTreeMap<&str, String>) -> String {
        let paths = self
            .properties
            .split('\\')
            .skip(1)
            .filter_map(|rest| rest.split_whitespace().next());
        let tap = |path: &str| {
            let (instances, signal) = path.rsplit_once('.')?;
            let module = kept.get(&*format!("{}${}", self.top, instances.replace('.', "$")))?;
            let declares = |line: &&str| {
                let mut words = line.split([' ', ';']).filter(|word| !word.is_empty());
                matches!(words.next(), Some("wire" | "reg" | "input" | "output"))
                    && words.any(|word| word == signal)
            };
            let line = module
                .lines()
                .find(declares)
                .unwrap_or_else(|| panic!("there is no {path}"));
            let width = line
                .split(' ')
                .find(|word| word.starts_with('['))
                .unwrap_or("");
            Some(format!("(* hierconn *) wire {width} \\{path} ;\n"))
        };
        paths
            .collect::<BTreeSet<_>>()
            .into_iter()
            .filter_map(tap)
            .collect()
    }
}
