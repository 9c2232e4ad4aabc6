//! What every kind of recording can do once its header has been read.

use std::fmt;

use num_complex::Complex;

use crate::Error;
use crate::files::format::Format;
use crate::files::storage::Storage;

/// No recording is scaled like this, and bytes of another format soon are.
pub const LARGEST_VALUE: f32 = 1e12;
pub const EMPTY: &str = "it is empty: there are no samples to read";

/// A stream of samples.
pub trait Samples: Send {
    /// Makes `block` the next samples, without waiting for many. It is empty only at the end.
    fn read(
        &mut self,
        block: &mut Vec<Complex<f32>>,
        warnings: &mut Vec<String>,
    ) -> Result<(), Error>;

    /// How many there should be in all.
    fn count(&self) -> Option<u64>;

    fn channels(&self) -> usize;

    fn stored(&self) -> Stored;
}

/// How the samples were stored. It prints as a name, such as `cu8` or `MP3`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stored {
    /// The lowest and the highest value of an integer type, where full scale is 1.
    pub rails: Option<(f32, f32)>,
    /// The distance between the levels of an integer type, on the same scale.
    pub step: Option<f32>,
    /// Whether compression has changed the waveform, as MP3 and Vorbis do.
    pub lossy: bool,
    /// What the bytes plainly are, if they are read as signed and are unsigned, or the reverse.
    pub looks_like: Option<Format>,
    name: Name,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Name {
    Plain(Storage),
    Codec(&'static str),
}

impl Stored {
    pub(crate) fn plain(storage: Storage) -> Self {
        Self::new(Name::Plain(storage), storage.integer_bits())
    }

    /// A codec that keeps integers of so many bits, or else a lossy one.
    pub(crate) fn compressed(codec: &'static str, bits: Option<u32>) -> Self {
        Self {
            lossy: bits.is_none(),
            ..Self::new(Name::Codec(codec), bits)
        }
    }

    fn new(name: Name, bits: Option<u32>) -> Self {
        let step = bits.map(|bits| (1.0 - bits as f32).exp2());
        Self {
            rails: step.map(|step| (-1.0, 1.0 - step)),
            step,
            lossy: false,
            looks_like: None,
            name,
        }
    }
}

impl fmt::Display for Stored {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name {
            Name::Plain(storage) => storage.fmt(f),
            Name::Codec(codec) => f.write_str(codec),
        }
    }
}
