//! What a build with no Verilator models in it says when it needs one.

/// The refusal of `what`.
pub fn without_rtl(what: &str) -> anyhow::Error {
    anyhow::anyhow!(
        "{what} needs Verilator, and this sar406 was built without the `rtl` feature: in a clone \
         of the repository, run `scripts/setup` and then \
         `cargo install --locked --path cli --features rtl`"
    )
}
