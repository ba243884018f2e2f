"""What Snakemake cannot see by itself: imported modules, foreign artifacts and dead runs.

It also hands a run's configuration to the jobs that it starts on other machines.
"""

import ast
import fcntl
import hashlib
import json
import os
import sys
import time
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TextIO

ROOT = Path(__file__).resolve().parents[1]
SOURCE = ROOT / "src"
SCRIPTS = ROOT / "workflow" / "scripts"
CONFIG_VARIABLE = "LAGB_RUN_CONFIG"
_STATE = Path(".snakemake") / "lagb"
_locks: list[TextIO] = []
_writes_stamps = True


def _statements(parent: ast.AST) -> Iterator[ast.AST]:
    """Unlike `ast.walk`, this skips expressions, which hold no import and most of the nodes."""
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for node in getattr(parent, block, ()):
            yield node
            yield from _statements(node)


def _imported_names(path: Path) -> Iterator[str]:
    for node in _statements(ast.parse(path.read_bytes(), str(path))):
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
    if _writes_stamps and (renew or not path.exists()):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{time.time_ns()}\n")
    return str(path)


def stamp_of(name: str, data: object) -> str:
    """A stamp that is renewed whenever ``data`` differ from last time.

    Snakemake has no record of the parameters of a cluster job that outlived its run, and would
    miss a change to them. It still compares the ages of that job's files.
    """
    path, content = _STATE / name, json.dumps(data)
    if _writes_stamps and not (path.exists() and path.read_text() == content):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content)
    return str(path)


def leave_stamps() -> None:
    """From now on, stamps are named but not written."""
    global _writes_stamps
    _writes_stamps = False


def share_config(config: Mapping[str, Any]) -> None:
    """Store the configuration under its own digest, and name the file in the environment."""
    content = json.dumps(config).encode()
    path = _STATE / "configs" / f"{hashlib.sha256(content).hexdigest()[:16]}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".tmp")
    partial.write_bytes(content)
    partial.replace(path)
    os.environ[CONFIG_VARIABLE] = str(path)


def shared_config() -> dict[str, Any] | None:
    """The configuration of the run that started this process, if it shared one."""
    path = os.getenv(CONFIG_VARIABLE)
    return dict(json.loads(Path(path).read_bytes())) if path else None


def lock_directory() -> bool:
    """Hold the working directory until this process ends; False if another run has it."""
    lock = Path(stamp("lock")).open("a")  # noqa: SIM115 - closing it would release the lock
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        lock.close()
        return False
    except OSError as error:  # some cluster file systems are mounted without locks
        print(f"warning: no lock here ({error.strerror}); start no second run", file=sys.stderr)
    _locks.append(lock)
    return True
