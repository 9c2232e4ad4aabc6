//! The part of nextpnr's `--report` that is used here.

use std::collections::BTreeMap;

use serde::Deserialize;

/// How much of the FPGA a design takes, as nextpnr counts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// Of the HX8K's 7,680 or the UP5K's 5,280. On the GW1NR-9, look-up tables, of 8,640.
    pub logic_cells: u32,
    /// Of their 32, 30 and 26.
    pub block_rams: u32,
}

#[derive(Deserialize)]
pub(super) struct Report {
    utilization: Utilization,
    #[serde(default)]
    fmax: BTreeMap<String, Clock>,
}

#[derive(Deserialize)]
struct Utilization {
    #[serde(rename = "ICESTORM_LC", alias = "LUT4")]
    logic_cells: Count,
    #[serde(rename = "ICESTORM_RAM", alias = "BSRAM")]
    block_rams: Count,
}

#[derive(Deserialize)]
struct Count {
    used: u32,
}

/// In megahertz.
#[derive(Deserialize)]
struct Clock {
    achieved: f64,
    constraint: f64,
}

impl Report {
    pub fn size(&self) -> Size {
        Size {
            logic_cells: self.utilization.logic_cells.used,
            block_rams: self.utilization.block_rams.used,
        }
    }

    /// The least that was achieved by the clocks that were held to `clock_mhz`. nextpnr keeps a
    /// period in whole picoseconds, so the constraint comes back a little off.
    pub fn fmax_mhz(&self, clock_mhz: f64) -> Option<f64> {
        let held = |clock: &&Clock| (clock.constraint - clock_mhz).abs() < 0.1;
        let achieved = self.fmax.values().filter(held).map(|clock| clock.achieved);
        achieved.min_by(f64::total_cmp)
    }

    /// How much faster than its constraint the tightest clock could run.
    pub fn margin(&self) -> f64 {
        let margins = (self.fmax.values()).map(|clock| clock.achieved / clock.constraint - 1.0);
        margins.fold(f64::INFINITY, f64::min)
    }
}
