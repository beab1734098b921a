"""Puts seeded one-line faults into hdl-gen/verilog/, and counts those that `simulate` catches.

The status is 1 if a fault survives with no reason in scripts/mutation/survivors.txt, or if a
reason there is stale: its line has changed, or its fault is now caught.
"""

import argparse
import re
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import reasons
from .cores import CORES, NO_ANSWER, PROOF_CORES, Bundle, Core, Failure
from .faults import Fault, File

VERILOG = Path(__file__).parents[2] / "hdl-gen" / "verilog"

# What became of each fault, as a column of the report.
Fates = dict[Fault, str]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/mutate", description=__doc__)
    add = parser.add_argument
    add("pattern", nargs="?", default="", help="only the files whose names match, as in 'trim|pad'")
    add("--seed", default="1", help="chooses the sample and the traffic (default: %(default)s)")
    add("--share", type=float, default=0.11, help="of all faults, up to 1 (default: %(default)s)")
    add("--fault", action="append", metavar="NAME", help="this fault, in place of the sample")
    add("--core", metavar="NAME", help="only this core")
    add("--prove", action="store_true", help="give the faults to `prove`, in place of `simulate`")
    add("--plain", action="store_true", help="build each fault by itself, which is slow")
    add("--verbose", action="store_true", help="say how each run ends, and its time")
    modes = parser.add_mutually_exclusive_group()
    modes.add_argument("--list", action="store_true", help="name the faults, and run nothing")
    modes.add_argument(
        "--write", type=Path, metavar="DIR", help="write one --fault as a bundle, with its key"
    )
    return parser.parse_args()


def read_files(pattern: str) -> dict[str, File]:
    files = {}
    for path in sorted(VERILOG.glob("*/*.v"), key=lambda it: it.name):
        try:
            # `simulate` and `prove` never read the module for an ECP5, which has tests of its own.
            if re.search(pattern, path.name) and path.parent.name != "ecp5":
                files[path.name] = File(path)
        except SyntaxError as error:
            raise Failure(f"{path}: {error}") from None
    if not files:
        raise Failure(f"no file in {VERILOG} matches {pattern!r}")
    if empty := [name for name, file in files.items() if not file.faults]:
        raise Failure(f"no fault can be made in {', '.join(empty)}")
    return files


def choose(files: dict[str, File], args: argparse.Namespace) -> list[Fault]:
    if not args.fault:
        return [it for file in files.values() for it in file.sample(args.seed, args.share)]
    named = {it.name: it for file in files.values() for it in file.faults}
    if unknown := [name for name in args.fault if name not in named]:
        raise Failure(f"no fault is named {unknown[0]}; --list --share 1 names them all")
    return [named[name] for name in dict.fromkeys(args.fault)]


def write(fault: Fault, file: File, cores: list[Core], folder: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="mqqsig-mutate-") as work:
        fit = (it for it in cores if re.search(it.files, file.name))
        core = next((it for it in fit if Bundle(it, Path(work) / it.name).takes(file)), None)
    if core is None:
        raise Failure(f"no core has {file.name}")
    bundle = Bundle(core, folder)
    bundle.write(file, file.with_fault(fault))
    print(f"{folder} is the core {core.name}, for {bundle.key}\n{reasons.entry(fault)}")


def note(fault: Fault, bundle: Bundle, start: float, end: str) -> None:
    where = f"{fault.name} {fault.file}:{fault.line} in {bundle.core.name}"
    print(f"{where}, {time.monotonic() - start:.1f} s: {end}", flush=True)


def simulate(
    bundle: Bundle,
    faults: list[Fault],
    files: dict[str, File],
    args: argparse.Namespace,
    finds: Callable[[int], str | None] | None = None,
) -> Fates:
    """One build has them all, behind a switch. If any fails, it must pass with the switch off.

    `finds` runs the core with a fault's number, and is by default `simulate`.
    """
    finds = finds or partial(bundle.mismatch, args.seed)
    for name in () if args.plain else {it.file for it in faults}:
        bundle.write(files[name], files[name].with_switch(faults))
    fates = {}
    for number, fault in enumerate(faults, 1):
        file, start = files[fault.file], time.monotonic()
        if args.plain:
            bundle.write(file, file.with_fault(fault))
        if mismatch := finds(number):
            fates[fault] = "caught"
        if args.plain:
            bundle.write(file, file.source)
        if args.verbose:
            note(fault, bundle, start, mismatch or "passes")
    if fates and (mismatch := finds(0)):
        raise Failure(f"the core {bundle.core.name} fails with no fault: {mismatch}")
    return fates


def guard(
    bundle: Bundle, faults: list[Fault], files: dict[str, File], args: argparse.Namespace
) -> Fates:
    """The faults that `prove` calls wrong by its guard."""
    return {it: "wrong" for it in simulate(bundle, faults, files, args, bundle.guard_finds)}


def prove(
    bundle: Bundle, faults: list[Fault], files: dict[str, File], args: argparse.Namespace
) -> Fates:
    """What the proof says of each fault by itself."""
    if doubt := bundle.doubt():
        raise Failure(f"the core {bundle.core.name} does not prove with no fault: {doubt[1]}")
    fates = {}
    for fault in faults:
        file, start = files[fault.file], time.monotonic()
        bundle.write(file, file.with_fault(fault))
        if doubt := bundle.doubt():
            fates[fault] = doubt[0]
        bundle.write(file, file.source)
        if args.verbose:
            note(fault, bundle, start, ": ".join(doubt or ["proves"]))
    return fates


def run(
    faults: list[Fault],
    files: dict[str, File],
    cores: list[Core],
    judge: Callable[[Bundle, list[Fault], dict[str, File], argparse.Namespace], Fates],
    args: argparse.Namespace,
) -> Fates:
    """A fault that every core passes has no fate."""
    cores = [it for it in cores if any(re.search(it.files, fault.file) for fault in faults)]
    with tempfile.TemporaryDirectory(prefix="mqqsig-mutate-") as work:
        bundles = [Bundle(it, Path(work) / it.name) for it in cores]
        unused = {it.file for it in faults} - {
            name for name, file in files.items() if any(it.takes(file) for it in bundles)
        }
        if unused:
            names = ", ".join(sorted(unused))
            raise Failure(f"no core has {names}; see scripts/mutation/cores.py")
        fates: Fates = {}
        for bundle in bundles:
            if given := [it for it in faults if it not in fates and bundle.takes(files[it.file])]:
                print(f"== {bundle.core.name}: {len(given)} faults", file=sys.stderr)
                fates |= judge(bundle, given, files, args)
    return fates


def explain(faults: list[Fault], fates: Fates, known: Fates, kinds: tuple[str, ...]) -> Fates:
    """Gives each fault that was not caught the kind of its reason."""
    explained = {}
    for fault in faults:
        fate, reason = fates.get(fault), known.get(fault, "")
        if fate == NO_ANSWER:
            fate = "unexplained"
        explained[fault] = fate or (reason if reason in kinds else "unexplained")
    return explained


def report(fates: Fates, columns: list[str], stale: list[Fault]) -> bool:
    """Prints the score, and whether all is explained."""
    counts = {name: Counter[str]() for name in [*(it.file for it in fates), "all"]}
    for fault, fate in fates.items():
        for name in (fault.file, "all"):
            counts[name].update(["faults", fate])
    columns = ["faults", *columns, "unexplained"]
    print(f"{'file':20}", *(f"{it:>11}" for it in columns))
    for name, count in counts.items():
        print(f"{name:20}", *(f"{count[it]:11}" for it in columns))
    unexplained = [fault for fault, fate in fates.items() if fate == "unexplained"]
    for fault in unexplained:
        print(f"\n{fault.name} survives at {fault.file}:{fault.line}\n{reasons.entry(fault)}")
    for fault in stale:
        why = "it is caught" if fault in fates else "no such fault can be made"
        print(f"\na reason under {fault.file} is stale, since {why}\n{reasons.entry(fault)}")
    return not unexplained and not stale


def named(cores: list[Core], name: str | None) -> list[Core]:
    return [it for it in cores if name in (None, it.name)]


def main(args: argparse.Namespace) -> bool:
    files = read_files(args.pattern)
    faults, known = choose(files, args), reasons.read()
    cores, catches, kinds = named(CORES, args.core), ["caught"], reasons.SIMULATED
    if args.prove:
        catches, kinds = ["wrong", "gave_up"], reasons.PROVED
    proof_cores = named(PROOF_CORES, args.core) if args.prove else []
    if not cores and not proof_cores:
        raise Failure(f"no core is named {args.core}; see scripts/mutation/cores.py")
    if args.list:
        for fault in faults:
            print(fault.name, f"{fault.file}:{fault.line}", known.get(fault, "-"), fault.wrong)
        return True
    if args.write:
        if len(args.fault or ()) != 1:
            raise Failure("--write needs one --fault")
        write(faults[0], files[faults[0].file], proof_cores or cores, args.write)
        return True
    if args.prove:
        # The guard is known to pass a fault that has a reason.
        unknown = [it for it in faults if it not in known and cores]
        fates = run(unknown, files, cores, guard, args)
        fates |= run([it for it in faults if it not in fates], files, proof_cores, prove, args)
    else:
        fates = run(faults, files, cores, simulate, args)
    for fault in (it for it, fate in fates.items() if fate == NO_ANSWER):
        print(f"{fault.name} got no answer from the proof, so it is not caught")
    fates = explain(faults, fates, known, kinds)
    possible = {it for file in files.values() for it in file.faults}
    # A proof may rightly refuse a fault that `simulate` passes, so only `simulate` makes a reason stale.
    stale = [
        fault
        for fault in known
        if re.search(args.pattern, fault.file)
        if fault not in possible or fates.get(fault) == "caught"
    ]
    return report(fates, [*catches, *kinds], stale)


if __name__ == "__main__":
    try:
        sys.exit(0 if main(arguments()) else 1)
    except (Failure, OSError, re.error) as error:
        print(f"mutate: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
