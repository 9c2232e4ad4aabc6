// Powers up the Verilated engine, and exits with 0 if its check of itself passes.
#include "Vengine.h"

int main() {
    Vengine engine;
    do {
        engine.clock = !engine.clock;
        engine.eval();
    } while (engine.checking);
    return !engine.passed;
}
