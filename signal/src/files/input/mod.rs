//! Opening recordings as other programs save them.
