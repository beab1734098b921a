"""cocotbext-axi's stream source and sink on a core, with pauses on both sides.

The expected values come from `mqqsig sign --batch` and `verify --batch`,
with the key that MQQSIG_KEY names.
MQQSIG_MANIFEST holds the bundle's manifest.
"""

import functools
import hashlib
import itertools
import json
import logging
import os
import random
import subprocess

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

MANIFEST = json.loads(os.environ["MQQSIG_MANIFEST"])
IS_RUNTIME = MANIFEST["architecture"] == "runtime"

# Each fill of a last beat, and the edges of SHA-256's and SHA-512's padding.
MESSAGES = [random.Random(n).randbytes(n) for n in (1, 2, 3, 4, 55, 56, 64, 111, 112)]


@functools.cache
def model(command):
    """One process that answers every line for the whole simulation."""
    line = ["mqqsig", command, os.environ["MQQSIG_KEY"], "--batch", "-"]
    return subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def ask(command, *values):
    print(*(value.hex() for value in values), file=model(command).stdin, flush=True)
    answer = model(command).stdout.readline().strip()
    assert answer, f"mqqsig {command} has stopped"
    return answer


def sign_digest(digest):
    return bytes.fromhex(ask("sign", digest))


def sign(message):
    """mqqsig cuts the whole hash to the key's size."""
    hashed = hashlib.sha256 if MANIFEST["profile"] == "2010" else hashlib.sha512
    return sign_digest(hashed(message).digest())


def raw_key():
    return subprocess.check_output(["mqqsig", "export", os.environ["MQQSIG_KEY"], "--out=-"])


def vectors(count):
    """(digest, signature, valid), valid and invalid in turn."""
    choose = random.Random(count)
    for number in range(count):
        digest = choose.randbytes(MANIFEST["bits"] // 8)
        signature = bytearray(sign_digest(digest))
        signature[choose.randrange(len(signature))] ^= number % 2
        yield digest, bytes(signature), ask("verify", digest, signature) == "valid"


def pauses(seed):
    """Bursts of up to 40 cycles, long enough to fill a pipeline, between single pauses."""
    choose = random.Random(seed)
    while True:
        yield from (choose.random() < 0.3 for _ in range(choose.randrange(100)))
        yield from itertools.repeat(True, choose.randrange(40))


async def key_memory(dut):
    """The synchronous ROM from which a `runtime` signer reads its key."""
    key = raw_key()
    while True:
        await RisingEdge(dut.clk)
        address = dut.key_addr.value
        if address.is_resolvable and address.to_unsigned() < len(key):
            dut.key_data.value = key[address.to_unsigned()]


async def exchange(dut, cases):
    """Sends each case's frame, and expects its result, in order and with nothing after."""
    dut.rst.value = 1
    dut.s_axis_tvalid.value = 0
    Clock(dut.clk, 10, unit="ns").start(start_high=False)
    await RisingEdge(dut.clk)
    dut.rst.value = 0
    if IS_RUNTIME:
        cocotb.start_soon(key_memory(dut))

    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst)
    for seed, side in enumerate((source, sink)):
        side.log.setLevel(logging.WARNING)
        side.set_pause_generator(pauses(seed))

    for frame, _ in cases:
        await source.send(frame)
    for number, (_, expected) in enumerate(cases):
        assert (await sink.recv()).tdata == expected, f"frame {number}"
    await ClockCycles(dut.clk, 100)
    assert source.idle() and sink.empty() and not sink.active


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def digest_signer(dut):
    await exchange(dut, [(d, s) for d, s, valid in vectors(6 if IS_RUNTIME else 200) if valid])


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def message_signer(dut):
    # An empty message is one beat that keeps no byte.
    empty = (AxiStreamFrame(b"\xff", tkeep=[0]), sign(b""))
    # A null byte is skipped wherever it is.
    gap = (AxiStreamFrame(b"hXiXXXXX!", tkeep=[1, 0, 1, 0, 0, 0, 0, 0, 1]), sign(b"hi!"))
    await exchange(dut, [empty, gap] + [(message, sign(message)) for message in MESSAGES])


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def digest_verifier(dut):
    await exchange(dut, [(s + d, bytes([valid])) for d, s, valid in vectors(4)])


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def message_verifier(dut):
    message, signature = MESSAGES[2], sign(MESSAGES[2])
    cases = [
        (signature + message, b"\x01"),
        (signature + message + b"!", b"\x00"),
        (signature[:7], b"\x00"),  # too short to hold a signature
        (sign(b""), b"\x01"),
    ]
    await exchange(dut, cases)
