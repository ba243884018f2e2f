"""The first step of every script."""

import sys
import traceback
from pathlib import Path
from pprint import pprint
from typing import Any

from lagb.io.cache import CacheError


def _report(_: type[BaseException], error: BaseException, __: object) -> None:
    if isinstance(error, CacheError):  # the user's to mend; a traceback would only bury it
        print(error)
    else:
        traceback.print_exception(error)


def begin() -> Any:
    """Send output to the log, note the parameters there, and return Snakemake's job object."""
    job = sys.modules["__main__"].snakemake
    sys.stdout = sys.stderr = Path(job.log[0]).open("w", 1, "utf-8")  # noqa: SIM115
    sys.excepthook = _report
    pprint({"rule": job.rule, **dict(job.params.items())}, width=100, sort_dicts=False)
    return job
