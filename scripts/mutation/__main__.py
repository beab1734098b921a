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
from pathlib import Path

from . import reasons
from .cores import CORES, NO_ANSWER, PROOF_CORES, Bundle, Core, Failure
from .faults import Fault, File

VERILOG = Path(__file__).parents[2] / "hdl-gen" / "verilog"

# What became of each fault, as a column of the report.
Fates = dict[Fault, str]
FAILS_YET_PROVES = "fails, yet proves"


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
            if re.search(pattern, path.name):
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


def write(fault: Fault, file: File, cores: list[Core], folder: Path, work: Path) -> None:
    core = next((it for it in cores if Bundle(it, work / it.name).takes(file)), None)
    if core is None:
        raise Failure(f"no core has {file.name}")
    bundle = Bundle(core, folder)
    bundle.write(file, file.with_fault(fault))
    print(f"{folder} is the core {core.name}, for {bundle.key}\n{reasons.entry(fault)}")


def note(fault: Fault, bundle: Bundle, start: float, end: str) -> None:
    where = f"{fault.name} {fault.file}:{fault.line} in {bundle.core.name}"
    print(f"{where}, {time.monotonic() - start:.1f} s: {end}", flush=True)


def simulate(
    bundle: Bundle, faults: list[Fault], files: dict[str, File], args: argparse.Namespace
) -> Fates:
    """One build has them all, behind a switch. If any fails, it must pass with the switch off."""
    for name in () if args.plain else {it.file for it in faults}:
        bundle.write(files[name], files[name].with_switch(faults))
    fates = {}
    for number, fault in enumerate(faults, 1):
        file, start = files[fault.file], time.monotonic()
        if args.plain:
            bundle.write(file, file.with_fault(fault))
        if mismatch := bundle.mismatch(args.seed, number):
            fates[fault] = "caught"
        if args.plain:
            bundle.write(file, file.source)
        if args.verbose:
            note(fault, bundle, start, mismatch or "passes")
    if fates and (mismatch := bundle.mismatch(args.seed)):
        raise Failure(f"the core {bundle.core.name} fails with no fault: {mismatch}")
    return fates


def guard(
    bundle: Bundle, faults: list[Fault], files: dict[str, File], args: argparse.Namespace
) -> Fates:
    """The faults that `prove` calls wrong by its guard, which needs only one build for them all."""
    spoiled, fates = {files[it.file] for it in faults}, {}
    for file in spoiled:
        bundle.write(file, file.with_switch(faults))
    for number, fault in enumerate(faults, 1):
        start = time.monotonic()
        if reason := bundle.guard_finds(number):
            fates[fault] = "wrong"
            if args.verbose:
                note(fault, bundle, start, f"wrong: {reason}")
    if fates and (reason := bundle.guard_finds(0)):
        raise Failure(f"the core {bundle.core.name} is wrong with no fault: {reason}")
    for file in spoiled:
        bundle.write(file, file.source)
    return fates


def prove(
    bundle: Bundle, faults: list[Fault], files: dict[str, File], args: argparse.Namespace
) -> Fates:
    """A fault that proves is simulated too, so that no later core can hide a false proof.

    One that has a reason is known to pass `simulate`.
    """
    if doubt := bundle.doubt():
        raise Failure(f"the core {bundle.core.name} does not prove with no fault: {doubt[1]}")
    known = reasons.read()
    fates = {} if args.plain else guard(bundle, [it for it in faults if it not in known], files, args)
    for fault in [it for it in faults if it not in fates]:
        file, start = files[fault.file], time.monotonic()
        bundle.write(file, file.with_fault(fault))
        end = "proves"
        if doubt := bundle.doubt():
            fates[fault], end = doubt[0], ": ".join(doubt)
        elif fault not in known and (mismatch := bundle.mismatch(args.seed)):
            fates[fault], end = FAILS_YET_PROVES, f"proves, but simulate finds {mismatch}"
        bundle.write(file, file.source)
        if args.verbose:
            note(fault, bundle, start, end)
    return fates


def run(
    faults: list[Fault],
    files: dict[str, File],
    cores: list[Core],
    work: Path,
    args: argparse.Namespace,
) -> Fates:
    """A fault that every core passes has no fate."""
    bundles = [Bundle(it, work / it.name) for it in cores]
    unused = {it.file for it in faults} - {
        name for name, file in files.items() if any(it.takes(file) for it in bundles)
    }
    if unused:
        raise Failure(f"no core has {', '.join(sorted(unused))}; see scripts/mutation/cores.py")
    fates: Fates = {}
    for bundle in bundles:
        if given := [it for it in faults if it not in fates and bundle.takes(files[it.file])]:
            print(f"== {bundle.core.name}: {len(given)} faults", file=sys.stderr)
            fates |= (prove if args.prove else simulate)(bundle, given, files, args)
    return fates


def explain(faults: list[Fault], fates: Fates, known: Fates, kinds: tuple[str, ...]) -> Fates:
    """Gives each fault that was not caught the kind of its reason."""
    explained = {}
    for fault in faults:
        fate, reason = fates.get(fault), known.get(fault, "")
        if fate in (FAILS_YET_PROVES, NO_ANSWER):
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


def main(args: argparse.Namespace, work: Path) -> bool:
    files = read_files(args.pattern)
    faults, known = choose(files, args), reasons.read()
    cores, catches, kinds = CORES, ["caught"], reasons.SIMULATED
    if args.prove:
        cores, catches, kinds = PROOF_CORES, ["wrong", "gave_up"], reasons.PROVED
    if args.core and not (cores := [it for it in cores if it.name == args.core]):
        raise Failure(f"no core is named {args.core}; see scripts/mutation/cores.py")
    cores = [it for it in cores if any(re.search(it.files, fault.file) for fault in faults)]
    if args.list:
        for fault in faults:
            print(fault.name, f"{fault.file}:{fault.line}", known.get(fault, "-"), fault.wrong)
        return True
    if args.write:
        if len(args.fault or ()) != 1:
            raise Failure("--write needs one --fault")
        write(faults[0], files[faults[0].file], cores, args.write, work)
        return True
    fates = run(faults, files, cores, work, args)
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
        with tempfile.TemporaryDirectory(prefix="mqqsig-mutate-") as folder:
            sys.exit(0 if main(arguments(), Path(folder)) else 1)
    except (Failure, OSError, re.error) as error:
        print(f"mutate: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
