"""cocotbext-axi's AXI4-Lite master, or cocotbext-wishbone's master, on a wrapped core.

The expected values come from `mqqsig` on PATH, as in test_cores.py.
"""

import logging
import os
import random

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp
from cocotbext.wishbone.driver import WBOp, WishboneMaster
from test_cores import IS_RUNTIME, MANIFEST, MESSAGES, pauses, raw_key, sign, vectors

ID, STATUS, LENGTH, DATA, RESULT, CONTROL, KIND, ZERO = range(0, 0x20, 4)
KEY = 0x400
ROOM, READY, ERROR = 1, 2, 4
SIGNS = os.environ["MQQSIG_ROLE"] == "signer"


class AxiLite:
    def __init__(self, dut):
        self.master = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axil"), dut.clk, dut.rst)
        writes, reads = self.master.write_if, self.master.read_if
        for side in (writes, reads):
            side.log.setLevel(logging.WARNING)
        # Each channel pauses by itself, so address and data come in either order.
        channels = [writes.aw_channel, writes.w_channel, writes.b_channel]
        for seed, channel in enumerate([*channels, reads.ar_channel, reads.r_channel]):
            channel.set_pause_generator(pauses(seed))

    async def write(self, address, data):
        """Whether it was served. Fewer than four bytes give partial strobes."""
        return (await self.master.write(address, data)).resp == AxiResp.OKAY

    async def read(self, address):
        """Four bytes, or None for the error response."""
        answer = await self.master.read(address, 4)
        return answer.data if answer.resp == AxiResp.OKAY else None


class Wishbone:
    def __init__(self, dut):
        inputs = {name: f"{name}_i" for name in ("cyc", "stb", "we", "adr", "sel")}
        names = inputs | {"datwr": "dat_i", "datrd": "dat_o", "ack": "ack_o", "err": "err_o"}
        self.master = WishboneMaster(dut, "wb", dut.clk, timeout=10, signals_dict=names)

    async def cycle(self, **operation):
        operation = WBOp(idle=random.randrange(3), acktimeout=10, **operation)
        (answer,) = await self.master.send_cycle([operation])
        return answer

    async def write(self, address, data):
        strobes = (1 << len(data)) - 1
        return (await self.cycle(adr=address, dat=number(data), sel=strobes)).ack == 1

    async def read(self, address):
        answer = await self.cycle(adr=address)
        return word(answer.datrd.to_unsigned()) if answer.ack == 1 else None


def word(value):
    return value.to_bytes(4, "little")


def number(data):
    return int.from_bytes(data, "little")


def cases():
    """Frames, and their results as RESULT gives them."""
    if MANIFEST["input"] == "digest":
        pairs = list(vectors(4))
        if SIGNS:
            return [(digest, signature) for digest, signature, valid in pairs if valid]
        return [(signature + digest, word(valid)) for digest, signature, valid in pairs]
    messages = [b"", *MESSAGES[:5]]
    if SIGNS:
        return [(message, sign(message)) for message in messages]
    return [(sign(m) + m, word(1)) for m in messages] + [(sign(b"yes") + b"no", word(0))]


async def reset(dut):
    dut.rst.value = 1
    await RisingEdge(dut.clk)
    dut.rst.value = 0


async def start(dut):
    """Resets for one clock, and gives the master. The key is loaded if the wrapper holds it."""
    Clock(dut.clk, 10, unit="ns").start(start_high=False)
    is_axi = MANIFEST["wrapper"] == "axi-lite"
    for name in ["s_axil_awvalid", "s_axil_wvalid", "s_axil_arvalid"] if is_axi else ["wb_cyc_i"]:
        dut[name].value = 0
    await reset(dut)
    bus = AxiLite(dut) if is_axi else Wishbone(dut)
    key = raw_key() if IS_RUNTIME else b""
    for at in range(0, len(key), 4):
        assert await bus.write(KEY + at, key[at : at + 4])
    return bus


async def wait(dut, bus, bit):
    while not number(await bus.read(STATUS)) & bit:
        await ClockCycles(dut.clk, 1 + MANIFEST["latency"] // 50)


async def send(dut, bus, frame, meanwhile=None):
    await wait(dut, bus, ROOM)
    assert await bus.write(LENGTH, word(len(frame)))
    for at in range(0, len(frame), 4):
        await wait(dut, bus, ROOM)
        if meanwhile:
            await meanwhile()
        assert await bus.write(DATA, frame[at : at + 4].ljust(4, b"\xa5"))


async def expect(dut, bus, result):
    for at in range(0, len(result), 4):
        await wait(dut, bus, READY)
        assert await bus.read(RESULT) == result[at : at + 4], f"result, byte {at}"


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def frames_give_the_models_results(dut):
    bus = await start(dut)
    fingerprint = bytes(4) if IS_RUNTIME else bytes.fromhex(MANIFEST["fingerprint"])
    assert await bus.read(ID) == fingerprint[:4]
    flags = [not SIGNS, MANIFEST["input"] == "message", IS_RUNTIME, MANIFEST["profile"] != "2010"]
    kind = MANIFEST["bits"] // 8 << 8 | sum(flag << bit for bit, flag in enumerate(flags))
    assert await bus.write(CONTROL, word(2))
    for address, value in [(CONTROL, 2), (KIND, kind), (ZERO, 0)]:
        assert await bus.read(address) == word(value)
    for frame, result in cases():
        assert dut.irq.value == 0
        await send(dut, bus, frame)
        if dut.irq.value == 0:
            await RisingEdge(dut.irq)
        await expect(dut, bus, result)
    assert await bus.read(STATUS) == word(ROOM)


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def wrong_accesses_are_refused_and_change_nothing(dut):
    bus = await start(dut)
    frame, result = cases()[-1]

    async def refused(served):
        assert not served
        assert await bus.read(STATUS) == word(ROOM | ERROR)
        assert await bus.write(CONTROL, word(1))
        assert await bus.read(STATUS) == word(ROOM)

    for address in (LENGTH, DATA, RESULT, 0x20, KEY, 0xFFC):
        await refused(await bus.read(address) is not None)
    for address in (ID, STATUS, DATA, RESULT, KIND, ZERO, 0xFFC):
        await refused(await bus.write(address, word(0)))
    await refused(await bus.write(LENGTH, word(len(frame))[:2]))
    if not (SIGNS and MANIFEST["input"] == "message"):
        await refused(await bus.write(LENGTH, word(MANIFEST["bits"] // 8 - 1)))

    async def meddle():
        assert not await bus.write(LENGTH, word(len(frame)))
        assert not await bus.write(DATA, b"abc")
        assert not await bus.write(KEY, word(0))

    await send(dut, bus, frame, meddle)
    await expect(dut, bus, result)


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def a_reset_drops_the_frames(dut):
    bus = await start(dut)
    (first, _), (frame, result) = cases()[-2:]
    await send(dut, bus, first)
    await wait(dut, bus, ROOM)
    assert await bus.write(LENGTH, word(len(first)))
    await reset(dut)
    await RisingEdge(dut.clk)
    assert await bus.read(STATUS) == word(ROOM)
    await send(dut, bus, frame)
    await expect(dut, bus, result)
