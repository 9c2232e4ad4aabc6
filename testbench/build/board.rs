//! The board's models.

#[path = "../tests/board/faulty.rs"]
mod faulty;
#[path = "../src/board/models.rs"]
mod models;
#[path = "../tests/board/quick.rs"]
mod quick;

use sar406_bsp::{Platform, gateware};
use sar406_hdl::front_end::{self, Design};
use sar406_link::timing::Clocking;
use sar406_link::{FrontEnd, Output, Profile, Program, check_bursts};

use crate::verilate::Library;

pub fn libraries() -> Vec<Library> {
    let mut shipped = Vec::new();
    let mut clockings: Vec<Clocking> = Platform::ALL.iter().map(|each| each.clocking()).collect();
    clockings.sort_by_key(|clocking| (clocking.clock_hz(), clocking.sample_rate_hz()));
    clockings.dedup();
    for clocking in clockings {
        for &kind in FrontEnd::ALL {
            let program = Program::default_for(&Profile::new(kind, clocking, Output::default()));
            let name: &str = models::module(kind, clocking).leak();
            shipped.push((
                name,
                front_end::verilog(kind, &Design::new(clocking, program), name),
            ));
        }
    }
    let mut libraries = vec![Library {
        name: "board",
        models: shipped,
    }];
    if cfg!(feature = "test-models") {
        let quick = |name, kind| (name, front_end::verilog(kind, &quick::design(), name));
        let mut checked = quick::design();
        checked.check_bursts = check_bursts();
        let checked = front_end::verilog(FrontEnd::Dac, &checked, faulty::MODULE);
        libraries.push(Library {
            name: "board_tests",
            models: vec![
                quick(quick::MODULE, FrontEnd::Dac),
                quick(quick::RADIO_MODULE, FrontEnd::Sx1255),
                (faulty::MODULE, faulty::with_fault_ports(&checked)),
                ("loader", gateware::loader("loader")),
            ],
        });
    }
    libraries
}
