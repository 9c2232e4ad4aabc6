# make             runs the testbench: under Verilator 5 if it is installed, or else under Icarus
# make SIM=icarus  chooses; add PLUSARGS=+whole for whole bursts there, which takes ten minutes
# make lint        lints both tops and the example with every warning on
# make cocotb      runs the cocotb example; it needs Icarus and `pip install cocotb cocotbext-axi`

SIM ?= $(if $(shell command -v verilator),verilator,icarus)
PYTHON ?= python3
SOURCES := sar406_tb.v sar406_example.v sar406_modulator.v sar406_axi.v

.PHONY: test verilator icarus lint cocotb clean

test: $(SIM)

verilator: build/verilator/sar406_tb
	$<

icarus: build/sar406_tb.vvp
	vvp -n $< $(PLUSARGS)

build/verilator/sar406_tb: $(SOURCES) sar406_axi.vh
	mkdir -p build
	verilator --binary -j 0 -O3 --timescale 1ns/1ps --top-module sar406_tb \
		--Mdir build/verilator -o sar406_tb $(SOURCES) >build/verilator.log

build/sar406_tb.vvp: $(SOURCES) sar406_axi.vh
	mkdir -p build
	iverilog -g2005 -Wall -Wno-timescale -s sar406_tb -o $@ $(SOURCES)

lint:
	verilator --lint-only -Wall sar406_example.v sar406_modulator.v
	verilator --lint-only -Wall sar406_axi.v

cocotb:
	$(PYTHON) -B test_sar406_axi.py

clean:
	rm -rf build
