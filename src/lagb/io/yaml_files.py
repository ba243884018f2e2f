"""Reading YAML files that people have edited."""

from pathlib import Path
from typing import Any

import yaml


class ConfigError(ValueError):
    """A settings or material file cannot be used; the message names each key or line at fault."""


class _Loader(yaml.SafeLoader):
    """Refuses a key that stands twice, where YAML readers silently keep the second."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"the key {key.value} is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def read_yaml(path: str | Path) -> dict[str, Any]:
    """The mapping in a YAML file, which may be UTF-8 or UTF-16."""
    try:
        content = yaml.load(Path(path).read_bytes(), _Loader)
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise ConfigError(f"{path}{line}: {error.problem}") from None
    except yaml.YAMLError:
        raise ConfigError(f"{path}: is not readable text; save it as UTF-8") from None
    if not isinstance(content, dict):
        raise ConfigError(f"{path}: must hold keys and values, one 'key: value' a line")
    return content
