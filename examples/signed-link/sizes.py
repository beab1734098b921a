"""Prints the scoreboard's WIDTH, N, DEPTH and IMIX_CLOCKS, from the manifests of a signer and a verifier."""

import json
import sys
from pathlib import Path

IMIX = 7 * [64] + 4 * [576] + [1500]
FIELDS = ["bus_width", "bits", "buffer_blocks", "block_bytes", "hash_rounds"]


def sizes(bundle: str) -> list[int]:
    try:
        manifest = json.loads(Path(bundle, "manifest.json").read_bytes())
    except (OSError, ValueError) as error:
        sys.exit(f"{bundle} is not a bundle: {error}")
    if "interleave" not in manifest or manifest["bus_width"] < 64:
        sys.exit(f"{bundle}: the link needs a core with --interleave, on a bus of 64 bits or more")
    return [manifest[field] for field in FIELDS]


def main() -> None:
    signer, verifier = map(sizes, sys.argv[1:])
    if signer != verifier:
        sys.exit(f"the two cores differ in {FIELDS}: {signer} and {verifier}")
    width, n, places, block_bytes, rounds = signer
    all_rounds, length_bytes = (64, 8) if block_bytes == 64 else (80, 16)
    blocks = sum((length + length_bytes) // block_bytes + 1 for length in IMIX)
    print(width, n, places * max(1, 8 * block_bytes // width), blocks * all_rounds // rounds)


if __name__ == "__main__":
    main()
