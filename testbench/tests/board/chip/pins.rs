//! A compiled chip's pins, by the names of their ports.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::path::Path;

use libloading::Library;
use sar406_bsp::Wire;

/// A port's place in the word of pins. One that the board lacks has no bits.
#[derive(Clone, Copy)]
pub struct Port {
    first: u32,
    mask: u64,
}

impl Port {
    pub fn named(name: &str, wires: &[Wire]) -> Self {
        let places = (0..).zip(wires).filter(|(_, wire)| wire.port == name);
        let mask = places.fold(0u64, |mask, (place, _)| mask | 1 << place);
        let first = mask.trailing_zeros() % u64::BITS;
        Self { first, mask }
    }

    pub fn exists(self) -> bool {
        self.mask != 0
    }
}

pub struct Pins {
    settle: extern "C" fn(u64) -> u64,
    inputs: u64,
    outputs: u64,
}

impl Pins {
    /// Powers up the chip in `library`, with every input high.
    pub fn load(library: &Path) -> Self {
        // SAFETY: the library is harness.cpp, whose function has this type and takes any word. It is
        // never unloaded, and nothing else has its one chip.
        let settle = unsafe {
            let library = ManuallyDrop::new(Library::new(library).unwrap());
            *library.get(b"settle").unwrap()
        };
        Self {
            settle,
            inputs: u64::MAX,
            outputs: 0,
        }
    }

    pub fn set(&mut self, port: Port, level: bool) {
        self.inputs = self.inputs & !port.mask | if level { port.mask } else { 0 };
    }

    pub fn settle(&mut self) {
        self.outputs = (self.settle)(self.inputs);
    }

    pub fn get(&self, port: Port) -> u64 {
        (self.outputs & port.mask) >> port.first
    }
}
