# The caption and parameters that `snakemake --report` shows beside each artifact.

import yaml


def inline(value):
    return yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=1e6)[1:-2]


def parameter_lines(key):
    """One section of the configuration as a bullet, with sub-bullets if it is nested."""
    section = config[key]
    if key == "admm_variants":
        section = {
            name: {k: v for k, v in variant.items() if v != config["admm"].get(k)}
            for name, variant in section.items()
        }
    if not isinstance(section, dict):
        return [f"- **{key}**: {inline(section)}"]
    if not any(isinstance(value, dict) for value in section.values()):
        return [f"- **{key}**: {inline(section)[1:-1]}"]
    return [f"- **{key}**", *(f"  - {name}: {inline(value)}" for name, value in section.items())]


def caption(about):
    parameters = [line for key in about["parameters"] for line in parameter_lines(key)]
    text = f"**{about['title']}.** {about['caption']}"
    return "\n\n".join([text, "**Parameters**", *parameters, ""])


# The template, workflow/report/artifact.rst, can reach only the configuration.
config["captions"] = {name: caption(about) for name, about in ARTIFACTS.items()}
