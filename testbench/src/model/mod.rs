//! A Verilated module, seen from its pins. All of the project's `unsafe` is here.
#![allow(unsafe_code)]

use std::ffi::c_void;
use std::io;
use std::ops::Range;
use std::path::Path;
use std::ptr::NonNull;

use verilated::vcd::Vcd;

/// Times in a VCD are those of the board's 50 MHz clock.
const HALF_CLOCK_NS: u64 = 10;

#[repr(C)]
#[derive(Clone, Copy, Debug)]
struct RawPort {
    value: *mut c_void,
    bytes: u32,
    bits: u32,
}

unsafe extern "C" {
    fn sar406_new(module: *const u8, length: usize) -> Option<NonNull<c_void>>;
    fn sar406_delete(design: NonNull<c_void>);
    fn sar406_port(design: NonNull<c_void>, name: *const u8, length: usize) -> *const RawPort;
    fn sar406_eval(design: NonNull<c_void>);
    fn sar406_tick(design: NonNull<c_void>);
    fn sar406_trace(design: NonNull<c_void>, vcd: *mut c_void);
}

/// A port of the [`Model`] that gave it out.
#[derive(Clone, Copy, Debug)]
pub struct Port(usize);

/// One running instance of a module. Inputs start at zero.
pub struct Model {
    design: NonNull<c_void>,
    /// Each points into `design`, which lives as long as `self`.
    ports: Vec<(String, RawPort)>,
    cycle: u64,
    trace: Option<(Vcd, Range<u64>)>,
}

impl Model {
    /// Powers up the module called `module`.
    ///
    /// # Panics
    ///
    /// If the build script made no such model.
    pub fn new(module: &str) -> Self {
        // SAFETY: the pointer and length describe `module`, which is only read.
        let design = unsafe { sar406_new(module.as_ptr(), module.len()) };
        let design = design.unwrap_or_else(|| panic!("no model is called {module}"));
        let mut model = Self {
            design,
            ports: Vec::new(),
            cycle: 0,
            trace: None,
        };
        model.settle();
        model
    }

    /// Finds a port by its Verilog name.
    ///
    /// # Panics
    ///
    /// If there is none.
    pub fn port(&mut self, name: &str) -> Port {
        if let Some(known) = self.ports.iter().position(|(known, _)| known == name) {
            return Port(known);
        }
        // SAFETY: `design` is alive, and the result is null or points to one of its `Port`s.
        let found = unsafe { sar406_port(self.design, name.as_ptr(), name.len()).as_ref() };
        self.ports.push((
            name.to_owned(),
            *found.unwrap_or_else(|| panic!("no port is called {name}")),
        ));
        Port(self.ports.len() - 1)
    }

    /// Drives an input with as many low bits of `value` as it has.
    #[inline]
    pub fn set(&mut self, port: Port, value: impl Into<u64>) {
        let RawPort {
            value: place,
            bytes,
            bits,
        } = self.ports[port.0].1;
        // Verilator requires the unused bits to be zero.
        let value = value.into() & (u64::MAX >> (u64::BITS - bits));
        // SAFETY: `place` is an aligned integer of `bytes` bytes inside the live design.
        unsafe {
            match bytes {
                1 => *place.cast() = value as u8,
                2 => *place.cast() = value as u16,
                4 => *place.cast() = value as u32,
                _ => *place.cast() = value,
            }
        }
    }

    /// Reads a port as it stood after the last [`tick`](Self::tick) or [`settle`](Self::settle).
    #[inline]
    pub fn get(&self, port: Port) -> u64 {
        let RawPort {
            value: place,
            bytes,
            ..
        } = self.ports[port.0].1;
        // SAFETY: as in `set`.
        unsafe {
            match bytes {
                1 => u64::from(*place.cast::<u8>()),
                2 => u64::from(*place.cast::<u16>()),
                4 => u64::from(*place.cast::<u32>()),
                _ => *place.cast::<u64>(),
            }
        }
    }

    /// Lets new inputs reach the outputs, without a clock edge.
    #[inline]
    pub fn settle(&mut self) {
        // SAFETY: `design` is alive, and `&mut self` keeps everyone else out of it.
        unsafe { sar406_eval(self.design) }
    }

    /// Runs one clock: low, and then high.
    #[inline]
    pub fn tick(&mut self) {
        match &self.trace {
            Some((_, cycles)) if cycles.contains(&self.cycle) => self.tick_traced(),
            // SAFETY: as in `settle`.
            _ => unsafe { sar406_tick(self.design) },
        }
        self.cycle += 1;
    }

    fn tick_traced(&mut self) {
        let clock = self.port("clock");
        for level in 0..2 {
            self.set(clock, level);
            self.settle();
            if let Some((vcd, _)) = &mut self.trace {
                vcd.dump((2 * self.cycle + level) * HALF_CLOCK_NS);
            }
        }
    }

    /// Clocks run so far.
    pub fn cycle(&self) -> u64 {
        self.cycle
    }

    /// Records every signal during `cycles` in a VCD, which is complete once the model is dropped.
    /// Of a board, it records only the signals of the top module.
    ///
    /// # Panics
    ///
    /// If the model has a trace already.
    pub fn trace(&mut self, path: &Path, cycles: Range<u64>) -> io::Result<()> {
        assert!(self.trace.is_none(), "Verilator allows one trace a model");
        // Verilator does not say why a file would not open; this does.
        std::fs::File::create(path)?;
        let (vcd, _) = self.trace.insert((Vcd::default(), cycles));
        // SAFETY: both are alive, and `drop` closes the VCD before it frees the design.
        unsafe { sar406_trace(self.design, vcd.0.cast()) };
        vcd.open(path)
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        self.trace = None;
        // SAFETY: `design` came from `sar406_new`, and nothing that points into it outlives `self`.
        unsafe { sar406_delete(self.design) }
    }
}
