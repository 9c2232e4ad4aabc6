//! Bit-exact integer model of the sar406 modulator for 406 MHz distress beacons.
