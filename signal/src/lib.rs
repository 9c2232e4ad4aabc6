//! Sample files, channel impairments and scenarios for 406 MHz receiver tests.
