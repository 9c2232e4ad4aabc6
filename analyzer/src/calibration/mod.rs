//! Measures a transmitter's carrier leak and imbalance.
