//! Verilator harness that holds the sar406 gateware to its golden model.
