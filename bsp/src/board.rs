//! The two versions of the Alchitry Cu, as an enum.

use std::fmt;

use sar406_link::FrontEnd;

use crate::platform::Platform;

/// A version of the Alchitry Cu. Both carry an iCE40HX8K-CB132. [`Platform`] has the other boards
/// as well.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Board {
    /// The first Alchitry Cu.
    #[default]
    Cu,
    /// The Alchitry Cu V2, whose headers and LEDs are on other balls.
    CuV2,
}

impl Board {
    /// Both versions.
    pub const ALL: [Self; 2] = [Self::Cu, Self::CuV2];

    /// Its description.
    pub fn platform(self) -> &'static Platform {
        match self {
            Self::Cu => Platform::CU,
            Self::CuV2 => Platform::CU_V2,
        }
    }

    /// Its name on the command line, and of its file of constraints.
    pub fn name(self) -> &'static str {
        self.platform().name()
    }

    /// The pin constraints for [`gateware::top`](crate::gateware::top), as a PCF file.
    pub fn constraints(self) -> String {
        self.platform().constraints(FrontEnd::Dac)
    }
}

impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
