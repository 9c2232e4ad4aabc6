"""Drives sar406_axi through cocotbext-axi, with random stalls on every channel.

It sends one whole burst of each generation and compares every sample with the model's. Run it with
`make cocotb`; it takes a few minutes.
"""

import random
import re
import sys
import zlib
from pathlib import Path
from typing import Any

import cocotb
from cocotb.handle import HierarchyObject
from cocotb.triggers import ClockCycles, Timer
from cocotb_tools.runner import get_results, get_runner
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp, AxiStreamBus, AxiStreamSink

KIT = Path(__file__).resolve().parent
CLOCK_NS = 10
BURSTS = range(0, @BURSTS@, 2)

# The names of the C header, without their prefix.
MAP: dict[str, int] = {
    name: int(value, 16)
    for name, value in re.findall(r"#define SAR406_(\w+) +0x(\w+)u", (KIT / "sar406_axi.h").read_text())
}
SETTINGS = ["MODE", "CHIP_STEP", "CARRIER_STEP", "GAIN_I", "GAIN_Q", "CROSS", "DC_I", "DC_Q"]
SETTINGS += [f"MESSAGE_{n}" for n in range(8)]


def words(name: str) -> list[int]:
    """The words in one of the files of vectors."""
    text = re.sub(r"//.*", "", (KIT / "vectors" / name).read_text())
    return [int(word, 16) for word in text.split()]


class Block:
    """sar406_axi as a driver sees it."""

    def __init__(self, dut: HierarchyObject) -> None:
        clocking = {"clock": dut.aclk, "reset": dut.aresetn, "reset_active_level": False}
        self.dut = dut
        self.bus = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axi"), **clocking)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), **clocking)
        writes, reads = self.bus.write_if, self.bus.read_if
        for part in (writes, reads, self.sink):
            part.log.setLevel("WARNING")
        self.channels = [writes.aw_channel, writes.w_channel, writes.b_channel]
        self.channels += [reads.ar_channel, reads.r_channel]

    async def reset(self) -> None:
        self.dut.arm.value = 0
        self.dut.aresetn.value = 0
        await ClockCycles(self.dut.aclk, 2)
        self.dut.aresetn.value = 1
        for seed, channel in enumerate([*self.channels, self.sink]):
            cocotb.start_soon(stall(channel, random.Random(seed)))

    async def write(self, name: str, value: int) -> None:
        answer = await self.bus.write(MAP[name], value.to_bytes(4, "little"))
        assert answer.resp == AxiResp.OKAY

    async def read(self, name: str) -> int:
        answer = await self.bus.read(MAP[name], 4)
        assert answer.resp == AxiResp.OKAY
        return int.from_bytes(answer.data, "little")


async def stall(channel: Any, chance: random.Random) -> None:
    """Pauses a channel at random: mostly for a few clocks, and at times until the queue is full."""
    while True:
        channel.pause = not channel.pause
        longest = chance.choice([3, 30, 200]) if channel.pause else 300
        await Timer(chance.randint(1, longest) * CLOCK_NS, "ns")


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def an_address_that_is_not_mapped_gets_slverr(dut: HierarchyObject) -> None:
    block = Block(dut)
    await block.reset()
    assert await block.read("ID") == MAP["IDENTITY"]
    for offset in (MAP["MESSAGE_7"] + 4, 0x800, 0xFFC):
        assert (await block.bus.read(offset, 4)).resp == AxiResp.SLVERR
        assert (await block.bus.write(offset, bytes(4))).resp == AxiResp.SLVERR


@cocotb.test(timeout_time=50, timeout_unit="ms")
@cocotb.parametrize(burst=BURSTS)
async def a_whole_burst_equals_the_model(dut: HierarchyObject, burst: int) -> None:
    block = Block(dut)
    await block.reset()
    registers = words(f"{burst}_registers.hex")
    for name in SETTINGS:
        await block.write(name, registers[MAP[name] // 4])
    for name in SETTINGS:
        assert await block.read(name) == registers[MAP[name] // 4]
    await block.write("IRQ_ENABLE", MAP["IRQ_STATUS_SENT"])
    await block.write("CONTROL", MAP["CONTROL_START"])

    # The sink collects bytes until TLAST.
    data = bytes((await block.sink.recv()).tdata)
    samples = [int.from_bytes(data[n : n + 4], "little") for n in range(0, len(data), 4)]
    expected = words(f"{burst}_axi.hex")
    for n, (sample, right) in enumerate(zip(samples, expected)):
        assert sample == right, f"sample {n} is {sample:08x}, not {right:08x}"
    assert len(samples) == len(expected)

    await ClockCycles(dut.aclk, 4)
    assert dut.irq.value == 1
    assert await block.read("STATUS") & MAP["STATUS_OUTCOME"] == MAP["OUTCOME_SENT"]
    assert await block.read("SAMPLE_COUNT") == len(samples)
    assert await block.read("SIGNATURE") == zlib.crc32(data)
    cocotb.log.info("%d samples equal the model's", len(samples))


def main() -> int:
    runner = get_runner("icarus")
    runner.build(
        sources=[KIT / "sar406_cocotb_clock.v", KIT / "sar406_axi.v"],
        hdl_toplevel="sar406_axi",
        build_args=["-s", "sar406_cocotb_clock"],
        build_dir=KIT / "build" / "cocotb",
        always=True,
    )
    results = runner.test(hdl_toplevel="sar406_axi", test_module=Path(__file__).stem)
    tests, failures = get_results(results)
    return 0 if tests > 0 and failures == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
