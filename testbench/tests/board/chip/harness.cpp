// A Verilated chip as a shared library: its input pins in, as one word, and its output pins out.
#include <cstdint>

#include "Vharness.h"

static Vharness* power_up() {
  VerilatedContext* context = new VerilatedContext;
  context->threads(1);
  return new Vharness(context);
}

extern "C" uint64_t settle(uint64_t inputs) {
  static Vharness* chip = power_up();
  chip->inputs = inputs;
  chip->eval();
  return chip->outputs;
}
