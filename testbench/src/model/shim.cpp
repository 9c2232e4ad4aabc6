// The C functions that mod.rs calls. The build script puts shim.h before this.

extern "C" {

Design* sar406_new(const char* module, size_t length) { return new_design({module, length}); }

void sar406_delete(Design* design) {
  Verilated::threadContextp(&design->context);
  delete design;
  // Otherwise this thread goes on using the context that was just freed.
  Verilated::threadContextp(Verilated::defaultContextp());
}

const Port* sar406_port(Design* design, const char* name, size_t length) {
  auto found = design->ports.find({name, length});
  return found == design->ports.end() ? nullptr : &found->second;
}

void sar406_eval(Design* design) { design->eval(); }

void sar406_tick(Design* design) { design->tick(); }

void sar406_trace(Design* design, VerilatedVcdC* vcd) {
  design->trace(vcd);
}
}
