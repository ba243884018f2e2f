"""Time the pipeline from cold on two cores, in scratch directories, and report its peak memory.

The no-op is also given as a ratio to Snakemake's no-op on an empty workflow, in the same run.
"""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

SNAKEFILE = Path(__file__).resolve().parents[1] / "Snakefile"


def seconds(directory: str, target: str, snakefile: Path = SNAKEFILE) -> float:
    command = [sys.executable, "-m", "snakemake", target, "--cores", "2", "-s", str(snakefile)]
    uncompiled = os.environ | {"NUMBA_CACHE_DIR": f"{directory}/numba"}
    start = time.perf_counter()
    subprocess.run(command, cwd=directory, env=uncompiled, check=True, capture_output=True)
    return time.perf_counter() - start


with TemporaryDirectory() as paper, TemporaryDirectory() as whole, TemporaryDirectory() as bare:
    print(f"the paper's nine artifacts, cold: {seconds(paper, 'paper'):6.1f} s")
    print(f"the default, cold:                {seconds(whole, 'all'):6.1f} s")
    empty = Path(bare) / "Snakefile"
    empty.write_text("rule all:\n    input: 'Snakefile'\n")
    ours, peer = seconds(whole, "all"), seconds(bare, "all", empty)
    print(f"no-op:                            {ours:6.1f} s, {ours / peer:.1f} × an empty workflow")

unit = 1 if sys.platform == "darwin" else 1024
peak = unit * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(f"largest process:                  {peak / 1e6:6.0f} MB")
