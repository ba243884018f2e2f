"""The list of a survey's shards."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Manifest:
    """The shards' names in the order of their rows, and the reader's warnings."""

    shards: list[str]
    warnings: list[str]
