"""A shard of rows: a folder of stored chunks.

Its name ends in a digest of them, so a result that bears the name is good for as long as the name
recurs, however often the file is split again.
"""

import hashlib
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path

from lagb.io.boundaries.chunks import Chunk, load_chunk, save_chunk
from lagb.io.cache import CacheError


def _files(shard: Path) -> list[Path]:
    return sorted(shard.glob("[0-9]*.arrow"))


def _digest(shard: Path) -> str:
    digest = hashlib.sha256()
    for path in _files(shard):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def save_shard(chunks: Iterable[Chunk], folder: Path, number: int) -> str:
    """Store the chunks as a shard in ``folder``, and return its name."""
    unnamed = folder / f".{uuid.uuid4().hex}.tmp"
    for index, chunk in enumerate(chunks):
        save_chunk(chunk, unnamed / f"{index:08}.arrow")
    return unnamed.rename(folder / f"{number:04}-{_digest(unnamed)}").name


def load_shard(shard: Path) -> Iterator[Chunk]:
    """The chunks in order, one at a time."""
    if not shard.name.endswith(_digest(shard)):
        raise CacheError(f"{shard} is damaged; delete {shard.parent} and build again")
    return map(load_chunk, _files(shard))
