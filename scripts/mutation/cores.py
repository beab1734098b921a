"""The cores that the faults go into, and the runs of `mqqsig` on them."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .faults import SWITCH, File

SUPERCOP = "--profile supercop"
FACTORED = "verifier --arch factored"
STREAMED = "verifier --arch streamed"
COMPACT = "signer --arch compact"
RUNTIME = "signer --arch runtime"
MESSAGES = "--input message"
AXI_LITE = "--wrapper axi-lite"
DEEP_VERIFIER = f"{FACTORED} {MESSAGES} --hash-arch deep"
# Every file but those of the engine behind a hash, which have had their turn.
HASH = "^(?!factored|shift_queue|compact|pack|unpack)"
DEEP = "deep|carry_save|delay|skid|ring_control|^sigma"
SERIAL = "serial|narrow"
TURNS = r"^(feed|interleave|after|starts|turn|in_order|queue|line|ram|wide_ram)"
DEEP_HASH = f"{MESSAGES} --hash-arch deep"
INTERLEAVED = f"{DEEP_HASH} --interleave 200"
# Its buffer's size is no power of two. Only a bus as wide as a block can fill the last places.
BANKED = f"{DEEP_HASH} --interleave 4000"


@dataclass(frozen=True)
class Core:
    name: str
    options: str
    # The options of `keygen`.
    key: str = ""
    # A pattern, for a core that is too slow to be given every file that it has.
    files: str = ""


# A fault goes to each core that has its file, from the top, until one of them fails.
# fmt: off
CORES = [
    Core("factored", f"{FACTORED} --bus-width 32"),
    Core("compact", COMPACT),
    Core("compact-32", f"{COMPACT} --bus-width 32", files="gather|unpack"),
    Core("lookup", "signer --arch lookup --bus-width 32"),
    Core("algebraic", "signer", files="flow"),
    Core("folded", "verifier --lanes 3 --bus-width 32", files="folded|batch|verdicts|all_zero"),
    Core("streamed", STREAMED, SUPERCOP, "streamed|batch"),
    Core("streamed-5", f"{STREAMED} --lanes 5", files="streamed|batch"),
    Core("streamed-pause", f"{STREAMED} {MESSAGES} --hash-arch serial --lanes 5", files="streamed"),
    Core("parallel", "verifier --arch parallel", files="parallel|pick|polynomial"),
    Core("runtime", RUNTIME),
    Core("runtime-224", RUNTIME, f"{SUPERCOP} --bits 224"),
    Core("basic", f"{FACTORED} {MESSAGES}", files="squeeze|split|pad|sha2"),
    Core("basic-8", f"{COMPACT} {MESSAGES} --bus-width 8", SUPERCOP, "squeeze|pad|sha2"),
    Core("ring-1024", f"{FACTORED} {MESSAGES} --hash-rounds 4 --bus-width 1024", files=HASH),
    Core("ring-32", f"{FACTORED} {MESSAGES} --hash-rounds 2", SUPERCOP, HASH),
    Core("ring-64", f"{COMPACT} {MESSAGES} --hash-rounds 4 --bus-width 64", files=HASH),
    Core("deep", f"{DEEP_VERIFIER} --hash-rounds 8", files=DEEP),
    Core("deep-64", f"{DEEP_VERIFIER} --hash-rounds 64 --bus-width 1024", files=f"{DEEP}|blocks"),
    Core("deep-512", f"signer {DEEP_HASH} --hash-rounds 4", SUPERCOP, "deep_ring"),
    Core("turns", f"signer {INTERLEAVED} --hash-rounds 8 --bus-width 64", files=TURNS),
    Core("turns-5", f"{FACTORED} {INTERLEAVED} --hash-rounds 16 --bus-width 512", SUPERCOP, TURNS),
    Core("turns-1", f"signer {INTERLEAVED} --hash-rounds 64 --bus-width 512", files=TURNS),
    Core("turns-banks", f"signer {BANKED} --hash-rounds 8 --bus-width 512", files="^after"),
    Core("serial", f"{COMPACT} {MESSAGES} --hash-arch serial --bus-width 32", files=SERIAL),
    Core("serial-8", f"{COMPACT} {MESSAGES} --hash-arch serial --bus-width 8", SUPERCOP, SERIAL),
    Core("wb", f"{FACTORED} --wrapper wishbone", files="wb|registers"),
    Core("wb-runtime", f"{RUNTIME} --wrapper wishbone", files="registers"),
    Core("axil", f"{FACTORED} {MESSAGES} {AXI_LITE}", files="axil|registers"),
    # Only with an unrolled hash does it hold as many frames as the wrapper can count.
    Core("axil-runtime", f"{RUNTIME} {MESSAGES} --hash-rounds 2 {AXI_LITE}", files="registers"),
]

# For `prove`. A hash is proved apart from its engine, so it gets the engine that takes least time.
SIGNS, VERIFIES = f"{COMPACT} {MESSAGES}", f"{STREAMED} {MESSAGES}"
FRONT = "trim|strip|wide_register|enable|halve"
RING = f"{FRONT}|blocks|ring|round|t2|add|sigma|constant|digests|store"
PROOF_CORES = [
    *(it for it in CORES if it.name in ("compact", "compact-32", "lookup", "algebraic")),
    *(it for it in CORES if it.name in ("factored", "folded", "parallel")),
    *(it for it in CORES if it.name.startswith(("streamed", "runtime"))),
    Core("basic", VERIFIES, files="squeeze|split|pad|sha2"),
    Core("basic-8", f"{SIGNS} --bus-width 8", SUPERCOP, "squeeze|pad|sha2"),
    Core("ring-1024", f"{VERIFIES} --hash-rounds 4 --bus-width 1024", files=RING),
    Core("ring-32", f"{VERIFIES} --hash-rounds 2", SUPERCOP, "strip|blocks|^ring"),
    Core("ring-64", f"{SIGNS} --hash-rounds 2 --bus-width 64", files="digests"),
    Core("deep", f"{VERIFIES} --hash-arch deep --hash-rounds 8", files=DEEP),
    # Behind this hash, `streamed` takes too long to simulate.
    *(it for it in CORES if it.name == "deep-64"),
    Core("turns", f"{COMPACT} {INTERLEAVED} --hash-rounds 4 --bus-width 64", files=TURNS),
    Core("serial", f"{SIGNS} --hash-arch serial --bus-width 32", files=SERIAL),
    Core("wb", f"{COMPACT} --wrapper wishbone", files="wb|registers"),
    Core("axil", f"{SIGNS} {AXI_LITE}", files="axil|registers"),
    Core("axil-runtime", f"{RUNTIME} {AXI_LITE}", files="registers"),
    Core("wb-verifier", f"{FACTORED} {MESSAGES} --wrapper wishbone", files="registers"),
]
# fmt: on

# A solver that crashed, or a proof that ran out of time or room, says nothing about the fault.
NO_ANSWER = "no answer"
SILENT = re.compile("got no answer from|had not finished after|exceeded its limit")


class Failure(Exception):
    """The test itself cannot go on."""


def mqqsig(
    *words: str | Path, variables: dict[str, str] | None = None, may_fail: bool = False
) -> str:
    """Gives what it prints. Only `simulate` and `prove` may end with status 1, or with `may_fail` 2."""
    command = [os.environ["MQQSIG"], *map(str, words)]
    environment = {**os.environ, **(variables or {})}
    run = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    worst = 2 if may_fail else 1 if words[0] in ("simulate", "prove") else 0
    if not 0 <= run.returncode <= worst:
        raise Failure(f"{' '.join(command)} ended with status {run.returncode}:\n{run.stderr}")
    return run.stdout


class Bundle:
    """A core in a new folder, which also holds its key."""

    def __init__(self, core: Core, folder: Path) -> None:
        self.core, self.folder, self.key = core, folder, folder / "mutant.key"
        role, *options = core.options.split()
        folder.mkdir(mode=0o700)
        try:
            mqqsig("keygen", "--seed", "mutate", "--out", folder / "mutant", *core.key.split())
            mqqsig("generate", role, self.key, "--name", "mutant", "--out", folder, *options)
        except Failure:
            shutil.rmtree(folder)
            raise
        self._texts = {it.name.removeprefix("mutant_"): it.read_text() for it in folder.glob("*.v")}

    def takes(self, file: File) -> bool:
        return file.name in self._texts and re.search(self.core.files, file.name) is not None

    def write(self, file: File, source: str) -> None:
        """Puts `source` in the place of the file's own, under the header that `generate` gave it."""
        right, wrong = (it.replace("MQQ", "mutant").strip() for it in (file.source, source))
        if right not in self._texts[file.name]:
            raise Failure(f"{os.environ['MQQSIG']} was built from another {file.name}")
        text = self._texts[file.name].replace(right, wrong)
        (self.folder / f"mutant_{file.name}").write_text(text)

    def mismatch(self, seed: str, fault: int) -> str | None:
        """What the default `simulate` finds."""
        options = ["--key", str(self.key), f"--seed={seed}", "--json"]
        found = json.loads(
            mqqsig("simulate", self.folder, *options, variables={SWITCH: str(fault)})
        )["mismatch"]
        return f"{found['what']}, on cycle {found['cycle']}" if found else None

    def guard_finds(self, fault: int) -> str | None:
        """Why `prove` calls the core wrong. Yosys cannot read a switch, so that may end in 2."""
        text = mqqsig(
            "prove",
            self.folder,
            "--key",
            self.key,
            "--json",
            variables={SWITCH: str(fault)},
            may_fail=True,
        )
        report = json.loads(text or "{}")
        return str(report["reason"]) if report.get("verdict") == "wrong" else None

    def doubt(self) -> tuple[str, str] | None:
        """The verdict of the proof alone and its reason, unless the core proves."""
        words = ("prove", self.folder, "--key", self.key, "--json")
        report = json.loads(mqqsig(*words, variables={"MQQSIG_VERILATOR": os.devnull}))
        if report["proved"]:
            return None
        verdict, reason = report["verdict"], report["reason"]
        return (NO_ANSWER if verdict == "gave_up" and SILENT.search(reason) else verdict), reason
