//! A model of the SX1255 transceiver, as its pins show it.
