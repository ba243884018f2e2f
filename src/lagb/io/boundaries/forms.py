"""The row forms, and how a header is recognised as one of them."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lagb.io.boundaries.options import FormName

MAX_COLUMNS = 4096
HEADER_LINES = 200

NORMAL = ("normal_x", "normal_y", "normal_z")
EULER = ("phi1_a", "phi_a", "phi2_a", "phi1_b", "phi_b", "phi2_b")


@dataclass(frozen=True)
class Form:
    """The columns that describe a boundary, and the unit that they state for Euler angles."""

    name: FormName
    columns: tuple[str, ...]
    unit: str | None = None


EULER_RADIANS = Form(FormName.EULER, (*(f"{name}_rad" for name in EULER), *NORMAL), "rad")
FORMS = (
    Form(FormName.AXIS, ("angle_deg", "axis_x", "axis_y", "axis_z", *NORMAL)),
    Form(FormName.EULER, (*EULER, *NORMAL)),
    Form(FormName.EULER, (*(f"{name}_deg" for name in EULER), *NORMAL), "deg"),
    EULER_RADIANS,
    Form(FormName.MATRIX, tuple(f"{m}{i}{j}" for m in "PQ" for i in "123" for j in "123")),
)


def key(name: str) -> str:
    """What is left of a column's name without case, spaces and punctuation.

    >>> key(" Angle (deg) "), key("φ1 A")
    ('angledeg', 'phi1a')
    """
    plain = unicodedata.normalize("NFKC", name).casefold().replace("φ", "phi")
    return "".join(filter(str.isalnum, plain))


_KEYS = {form: [key(column) for column in form.columns] for form in FORMS}


def missing_columns(header: Iterable[str], wanted: FormName | None = None) -> dict[Form, list[str]]:
    """For each form, or each spelling of the wanted one, the columns that the header lacks."""
    present = set(map(key, set(header)))
    return {
        form: [name for name, k in zip(form.columns, keys, strict=True) if k not in present]
        for form, keys in _KEYS.items()
        if wanted in (None, form.name)
    }


def is_header(cells: Iterable[str]) -> bool:
    return not all(missing_columns(cells).values())


def no_header(candidates: Iterable[Sequence[str]], wanted: FormName | None) -> ValueError:
    """The error for a file without a header, told from the candidate that comes closest."""
    found, form, missing = 0, FORMS[0], []
    for cells in candidates:
        for other, lacking in missing_columns(cells, wanted).items():
            if (count := len(other.columns) - len(lacking)) > found:
                found, form, missing = count, other, lacking
    if found > len(NORMAL) or (wanted and found):
        return ValueError(f"the header lacks {', '.join(missing)} for the {form.name} form")
    return ValueError(
        f"found no header in the first {HEADER_LINES} lines. The columns must include either "
        "angle_deg, axis_x..z and normal_x..z; or phi1_a, phi_a, phi2_a, phi1_b, phi_b, phi2_b and "
        "normal_x..z; or P11..P33 and Q11..Q33"
    )


def match_form(header: Sequence[str], wanted: FormName | None) -> tuple[Form, tuple[int, ...]]:
    """The one form that the header holds, and the positions of its columns."""
    if len(header) > MAX_COLUMNS:
        raise ValueError(f"there are {len(header):,} columns; the limit is {MAX_COLUMNS:,}")
    forms = [form for form, missing in missing_columns(header, wanted).items() if not missing]
    if not forms:
        raise no_header([header], wanted)
    if len(names := sorted({form.name for form in forms})) > 1:
        raise ValueError(
            f"the header holds the columns of the {' and the '.join(names)} form; "
            "choose one with --form"
        )
    if len(forms) > 1:
        twins = " and ".join(form.columns[0] for form in forms)
        raise ValueError(f"the Euler angles are given more than once ({twins}); rename one set")
    keys = [key(name) for name in header]
    for column, k in zip(forms[0].columns, _KEYS[forms[0]], strict=True):
        if keys.count(k) > 1:
            places = " and ".join(str(i + 1) for i, other in enumerate(keys) if other == k)
            raise ValueError(f"columns {places} are each named {column}; rename all but one")
    return forms[0], tuple(map(keys.index, _KEYS[forms[0]]))


def distinct_names(header: Sequence[str], reserved: Iterable[str] = ()) -> list[str]:
    """The names, changed only where they are empty, repeated or reserved.

    >>> distinct_names(["note", "", "note", "status"], reserved=["status"])
    ['note', 'column_2', 'note_2', 'status_input']
    """
    reserved = set(reserved)
    taken, names = reserved | set(header), dict[str, None]()
    for position, name in enumerate(header, 1):
        if not name or name in reserved or name in names:
            stem = f"{name}_input" if name in reserved else name or f"column_{position}"
            name, copy = stem, 1
            while name in taken:
                name = f"{stem}_{(copy := copy + 1)}"
            taken.add(name)
        names[name] = None
    return list(names)
