"""What a survey's jobs depend on, once the files that its settings name have been looked at."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from lagb.io.materials import load_material
from lagb.io.survey.settings import Survey
from lagb.io.yaml_files import ConfigError


def _source(survey: Survey, folder: Path) -> dict[str, Any]:
    if grid := survey.chosen_grid:
        return {"grid": grid.model_dump(mode="json")}
    path = Path(os.path.expanduser(str(survey.input)))  # noqa: PTH111 - Path's raises for ~nobody
    if not os.path.isfile(path):  # noqa: PTH113 - Path's raises for a name that is too long
        raise ConfigError(f"survey.input: there is no file {path.absolute()}")
    if path.resolve().is_relative_to(folder.resolve()):
        raise ConfigError(f"survey.input: lies in {folder}, which the survey overwrites; move it")
    status = path.stat()
    return {
        "path": str(path),
        "read": survey.read.model_dump(mode="json"),
        # Its age alone would not show that the file was replaced by an older one.
        "version": [status.st_size, status.st_mtime_ns],
    }


def _method(survey: Survey) -> dict[str, Any]:
    changes = survey.model_dump(include={"poisson", "core_radius"}, exclude_none=True)
    try:
        material = load_material(os.path.expanduser(survey.material))  # noqa: PTH111
        material = material.replace(**changes)
        survey.solver.check(material)
    except (ValueError, OSError) as error:
        raise ConfigError(f"survey.material: {error}") from None
    return {
        "material": material.model_dump(mode="json"),
        "solver": survey.solver.model_dump(mode="json"),
    }


def plan_survey(survey: Survey, results: Path) -> dict[str, Any]:
    """Plain data: the ``folder`` under ``results``, the ``source`` and the ``method``.

    ``method_key`` names the material's constants and the solver's settings, however they were
    given. A `ConfigError` names the key at fault.
    """
    folder, method = results / survey.name, _method(survey)
    return {
        "folder": str(folder),
        "source": _source(survey, folder),
        "rows_per_shard": survey.shard_rows,
        "method": method,
        "method_key": hashlib.sha256(json.dumps(method).encode()).hexdigest()[:16],
    }
