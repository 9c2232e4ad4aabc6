//! Recordings as other programs save them. Each is built here, byte by byte, from its layout.

mod archives;
mod captures;
mod compressed;
mod guessing;
mod lengths;
mod recorders;
mod support;
