//! Board-free rust-hdl modulator core for 406 MHz distress beacons.
