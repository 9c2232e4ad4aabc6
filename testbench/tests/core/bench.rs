//! Runs a check, and runs it again with a trace if it fails.

use std::path::PathBuf;

use sar406_testbench::{Core, Model};

pub type Checked = Result<(), String>;

const CLOCKS_BEFORE_FAILURE: u64 = 400;

pub trait Design {
    fn model(&mut self) -> &mut Model;

    fn set(&mut self, name: &str, value: impl Into<u64>) {
        let port = self.model().port(name);
        self.model().set(port, value);
    }

    fn get(&mut self, name: &str) -> u64 {
        let port = self.model().port(name);
        self.model().get(port)
    }

    fn run(&mut self, clocks: usize) {
        (0..clocks).for_each(|_| self.model().tick());
    }

    fn pulse(&mut self, name: &str) {
        self.set(name, true);
        self.run(1);
        self.set(name, false);
    }

    fn expect(&mut self, name: &str, expected: impl Into<u64>) -> Checked {
        match (self.get(name), expected.into()) {
            (actual, expected) if actual == expected => Ok(()),
            (actual, expected) => Err(format!(
                "{name}: the RTL has {actual:#x}; the model has {expected:#x}"
            )),
        }
    }
}

/// One block alone.
pub struct Block(pub Model);

impl Design for Block {
    fn model(&mut self) -> &mut Model {
        &mut self.0
    }
}

impl Design for Core {
    fn model(&mut self) -> &mut Model {
        Core::model(self)
    }
}

/// `check` must do the same each time that it is called.
pub fn traced<D: Design>(new: impl Fn() -> D, check: impl Fn(&mut D) -> Checked) -> Checked {
    let mut design = new();
    let Err(reason) = check(&mut design) else {
        return Ok(());
    };
    let failed_at = design.model().cycle();
    let path = vcd_path();
    let mut design = new();
    design
        .model()
        .trace(
            &path,
            failed_at.saturating_sub(CLOCKS_BEFORE_FAILURE)..failed_at,
        )
        .unwrap();
    assert_eq!(
        check(&mut design),
        Err(reason.clone()),
        "the failure must repeat"
    );
    Err(format!(
        "{reason} (clock {failed_at}; trace in {})",
        path.display()
    ))
}

pub fn vcd_path() -> PathBuf {
    let test = std::thread::current().name().unwrap().replace("::", "-");
    PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(test + ".vcd")
}

#[track_caller]
pub fn check_block(module: &str, check: impl Fn(&mut Block) -> Checked) {
    traced(|| Block(Model::new(module)), check).unwrap();
}

#[track_caller]
pub fn check_core(check: impl Fn(&mut Core) -> Checked) {
    traced(Core::default, check).unwrap();
}
