"""Reads survivors.txt, whose head gives its format."""

from pathlib import Path

from .cores import Failure
from .faults import Fault

PATH = Path(__file__).with_name("survivors.txt")
# The reasons that may explain a fault which `simulate` passes, and one that `prove` does.
SIMULATED: tuple[str, ...] = ("harmless", "rare", "unseen")
PROVED = ("harmless", "unseen")


def read() -> dict[Fault, str]:
    """The kind of reason that each fault has."""
    reasons: dict[Fault, str] = {}
    file = right = ""
    waiting: list[Fault] = []
    for number, line in enumerate(PATH.read_text().splitlines(), 1):
        kind, _, reason = line.partition(": ")
        if line.startswith("- "):
            right = line[2:]
        elif line.startswith("+"):
            waiting.append(Fault(file, right, line[2:]))
        elif kind in SIMULATED and reason and waiting:
            reasons.update(dict.fromkeys(waiting, kind))
            waiting = []
        elif line.endswith(".v") and " " not in line and not waiting:
            file = line
        elif waiting or (line and not line.startswith(("#", "  "))):
            raise Failure(f"{PATH}:{number}: expected a fault, or the reason for those above")
    if waiting:
        raise Failure(f"{PATH}: the last fault has no reason")
    return reasons


def entry(fault: Fault) -> str:
    return f"- {fault.right}\n+ {fault.wrong}"
