//! Measures a 121.5 MHz homing signal.
