//! Alchitry Cu top level, host link and bitstream flow for sar406.
