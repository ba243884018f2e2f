"""What a user can say about a file that the file does not say itself."""

from dataclasses import dataclass
from enum import StrEnum


class FormName(StrEnum):
    AXIS = "axis"
    EULER = "euler"
    MATRIX = "matrix"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command-line option of that name; None means "find it out"."""

    radians: bool = False
    form: FormName | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    sheet: str | None = None
