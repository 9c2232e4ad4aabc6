// One interface to every Verilated model, so that Rust needs no bindings for each.
#pragma once

#include <map>
#include <string>

#include "verilated.h"
#include "verilated_vcd_c.h"

// Laid out as `RawPort` in mod.rs.
struct Port {
  void* value;
  uint32_t bytes;
  uint32_t bits;
};

struct Design {
  // A context each, so that models can run in different threads.
  VerilatedContext context;
  std::map<std::string, Port> ports;

  Design() {
    context.threads(1);
    context.traceEverOn(true);
  }
  virtual ~Design() = default;
  virtual void eval() = 0;
  virtual void tick() = 0;
  virtual void trace(VerilatedVcdC* vcd) = 0;

  template <class Value>
  void add_port(const char* name, Value& value, uint32_t bits) {
    ports[name] = Port{&value, sizeof(Value), bits};
  }
};

template <class Top>
struct Instance final : Design {
  Top top{&context, "bench"};
  uint8_t* clock = nullptr;

  ~Instance() override { top.final(); }
  void eval() override { top.eval_step(); }
  // The build script defines this beside the model's own code, where both can be optimised.
  void tick() override;
  void trace(VerilatedVcdC* vcd) override { top.trace(vcd, 99); }
};

// Written by the build script. Null if there is no such model.
Design* new_design(const std::string& module);
