//! A constant that a block can derive `Default` around.

use rust_hdl::prelude::*;

/// An `N`-bit constant whose value stands in its type, beside the field's name.
///
/// A Rust `const` cannot be an operand in rust-hdl, and its own [`Constant`] has no default, so
/// that one of them makes a block spell out every field in a constructor.
pub struct Const<const N: usize, const VALUE: u64>(Constant<Bits<N>>);

impl<const N: usize, const VALUE: u64> Const<N, VALUE> {
    /// The same constant with another value.
    pub fn replaced_by(value: u64) -> Self {
        assert!(
            value.checked_shr(N as u32).unwrap_or(0) == 0,
            "{value} needs more than {N} bits"
        );
        Self(Constant::new(value.into()))
    }

    pub fn val(&self) -> Bits<N> {
        self.0.val()
    }
}

impl<const N: usize, const VALUE: u64> Default for Const<N, VALUE> {
    fn default() -> Self {
        Self::replaced_by(VALUE)
    }
}

impl<const N: usize, const VALUE: u64> Logic for Const<N, VALUE> {
    fn update(&mut self) {}
}

impl<const N: usize, const VALUE: u64> Block for Const<N, VALUE> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}

/// A constant byte of the protocol.
pub type Byte<const VALUE: u64> = Const<8, VALUE>;
