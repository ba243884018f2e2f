"""The first step of every script."""

import sys
from pathlib import Path
from pprint import pprint
from typing import Any


def begin() -> Any:
    """Send output to the log, note the parameters there, and return Snakemake's job object."""
    job = sys.modules["__main__"].snakemake
    log = Path(job.log[0]).open("w", buffering=1, encoding="utf-8")  # noqa: SIM115
    sys.stdout = sys.stderr = log
    pprint({"rule": job.rule, **dict(job.params.items())}, width=100, sort_dicts=False)
    return job
