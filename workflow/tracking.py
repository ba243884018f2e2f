"""What Snakemake cannot see by itself: imported modules, foreign artifacts and dead runs."""

import ast
import fcntl
import os
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TextIO

ROOT = Path(__file__).resolve().parents[1]
SOURCE = ROOT / "src"
SCRIPTS = ROOT / "workflow" / "scripts"
_STATE = Path(".snakemake") / "lagb"
_locks: list[TextIO] = []


def _imported_names(path: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_bytes(), str(path))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            if node.level or node.module == "lagb":
                raise ImportError(
                    f"{path}, line {node.lineno}: import from the defining module by its full "
                    "name, so that edits to it are tracked"
                )
            yield str(node.module)
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@cache
def _direct_imports(path: Path) -> list[Path]:
    names = (name for name in _imported_names(path) if name.startswith("lagb."))
    files = (SOURCE / f"{name.replace('.', '/')}.py" for name in names)
    return [file for file in files if file.is_file()]


def modules_used_by(script: str) -> list[str]:
    """The lagb modules that a script imports, directly or not, as relative paths."""
    found: set[Path] = set()
    waiting = [SCRIPTS / f"{script}.py"]
    while waiting:
        new = set(_direct_imports(waiting.pop())) - found
        found |= new
        waiting += new
    return sorted(os.path.relpath(path) for path in found)


def stamp(name: str, *, renew: bool = False) -> str:
    """A file to use as an input; creating or renewing it makes the rule's outputs out of date."""
    path = _STATE / name
    if renew or not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{time.time_ns()}\n")
    return str(path)


def lock_directory() -> bool:
    """Hold the working directory until this process ends; False if another run has it."""
    lock = Path(stamp("lock")).open("a")  # noqa: SIM115 - closing it would release the lock
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        lock.close()
        return False
    _locks.append(lock)
    return True
