"""Drives a bundle with cocotb under Icarus Verilog. Usage: run.py BUNDLE NAME.key"""

import json
import sys
import tempfile
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner


def passes(bundle: Path, key: Path) -> bool:
    manifest = json.loads((bundle / "manifest.json").read_bytes())
    signs = manifest["architecture"] in ("algebraic", "lookup", "compact", "runtime")
    role = manifest.get("custom", {}).get("role", "signer" if signs else "verifier")
    top, module, test = manifest["top"], "test_cores", f"{manifest['input']}_{role}"
    if wrapper := manifest.get("wrapper"):
        top, module = top + {"axi-lite": "_axil", "wishbone": "_wb"}[wrapper], "test_buses"

    # Only its owner can read this folder, and a signer's build is its secret key.
    with tempfile.TemporaryDirectory() as build:
        runner = get_runner("icarus")
        runner.build(
            sources=[bundle / name for name in manifest["files"]],
            hdl_toplevel=top,
            build_dir=build,
        )
        results = runner.test(
            test_module=module,
            hdl_toplevel=top,
            testcase=None if wrapper else test,
            extra_env={
                "MQQSIG_KEY": str(key.resolve()),
                "MQQSIG_MANIFEST": json.dumps(manifest),
                "MQQSIG_ROLE": role,
            },
        )
        tests, failures = get_results(results)
        return tests > 0 and failures == 0


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(0 if passes(Path(sys.argv[1]), Path(sys.argv[2])) else 1)
