//! `sar406 board --port sim`: a board that is powered up for one command.

mod args;
#[cfg(feature = "rtl")]
mod bench;
#[cfg(feature = "rtl")]
mod run;

pub use args::SimulationArgs;

#[cfg(not(feature = "rtl"))]
impl SimulationArgs {
    pub fn run(
        self,
        _: super::job::Job,
        _: sar406_link::timing::Clocking,
        _: &super::design::Choice,
    ) -> anyhow::Result<crate::common::Outcome> {
        Err(crate::gateware::without_rtl("--port sim"))
    }
}
