//! Cospas-Sarsat 406 MHz beacon messages: frames, fields, BCH, identities, positions and schedules.
