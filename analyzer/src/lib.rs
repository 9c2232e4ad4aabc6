//! Floating-point receiver that measures 406 MHz recordings against C/S T.018 and T.001.
