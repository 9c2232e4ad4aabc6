// Runs an unpacked bitstream for the tests, over its standard input and output.
//
// In: pairs of 32-bit words, the input pins and a number of clocks to hold them for.
// Out: one 64-bit word of output pins after each clock. A clock is two of the oscillator's.
#include <cstdint>
#include <cstdio>

#include "Vchip.h"

int main() {
  Vchip chip;
  uint32_t order[2];
  while (std::fread(order, sizeof order, 1, stdin) == 1) {
    chip.reset_n = order[0] & 1;
    chip.arm_n = order[0] >> 1 & 1;
    chip.trigger = order[0] >> 2 & 1;
    chip.usb_rx = order[0] >> 3 & 1;
    chip.header_rx = order[0] >> 4 & 1;
    for (uint32_t clock = 0; clock < order[1]; clock++) {
      for (int edge = 0; edge < 4; edge++) {
        chip.oscillator = edge & 1;
        chip.eval();
      }
      uint64_t pins = chip.header_tx;
      pins = pins << 8 | chip.leds;
      pins = pins << 14 | chip.dac_i;
      pins = pins << 14 | chip.dac_q;
      pins = pins << 2 | chip.dac_wrt;
      pins = pins << 2 | chip.dac_clk;
      pins = pins << 1 | chip.sigma_delta_i;
      pins = pins << 1 | chip.sigma_delta_q;
      pins = pins << 1 | chip.tx_enable;
      pins = pins << 1 | chip.chip_clock;
      pins = pins << 1 | chip.usb_tx;
      std::fwrite(&pins, sizeof pins, 1, stdout);
    }
    std::fflush(stdout);
  }
}
