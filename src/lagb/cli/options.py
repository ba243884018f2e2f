"""The options that several commands share."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from lagb.crystal.materials import Material
    from lagb.structures.settings import Settings


def _option(panel: str, name: str, metavar: str | None, text: str, **more: Any) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel, **more)


Triple = tuple[float, float, float]

AxisOption = Annotated[
    Triple, _option("Boundary", "--axis", "U V W", "The rotation axis, in the cube frame.")
]
NormalOption = Annotated[
    Triple, _option("Boundary", "--normal", "H K L", "The plane's normal, in the median lattice.")
]
AngleOption = Annotated[
    float, _option("Boundary", "--angle", "DEGREES", "The misorientation, from 0 to 15.")
]
MaterialOption = Annotated[
    str, _option("Material", "--material", "NAME|FILE", "Al, Cu, Ni, Fe, W, or a material file.")
]
PoissonOption = Annotated[
    float | None, _option("Material", "--poisson", "NU", "Replaces the material's Poisson ratio.")
]
CoreRadiusOption = Annotated[
    float | None, _option("Material", "--core-radius", "R", "Replaces its core radius, in b.")
]
MethodOption = Annotated[
    str | None,
    _option("Method", "--method", "NAME", "exact (default), or the paper's admm, alm or penalty."),
]
EpsilonOption = Annotated[
    float | None,
    _option("Method", "--epsilon", "EPS", "For the paper's solvers, in 1/b^2; else theta^2/325."),
]
CertifyOption = Annotated[
    bool, _option("Method", "--certify", None, "Prove a lower bound on the energy.")
]
GapOption = Annotated[
    float | None, _option("Method", "--gap", "G", "The relative gap to prove; 1e-6 by default.")
]
MaxNodesOption = Annotated[
    int | None, _option("Method", "--max-nodes", "N", "The proof's budget; 20000 by default.")
]
ThreadsOption = Annotated[
    int | None, _option("Method", "--threads", "N", "By default, one for each processor.", min=1)
]


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def chosen_material(material: str, poisson: float | None, core_radius: float | None) -> "Material":
    """The material that the options describe."""
    from lagb.io.materials import load_material
    from lagb.structures.settings import Settings, check_poisson

    if poisson is not None:
        check_poisson(poisson)
    chosen = load_material(material).replace(**_given(poisson=poisson, core_radius=core_radius))
    Settings().check(chosen)
    return chosen


def chosen_settings(
    method: str | None,
    epsilon: float | None,
    certify: bool,
    gap: float | None,
    max_nodes: int | None,
) -> "Settings":
    """The settings that the options describe."""
    from lagb.structures.settings import Settings

    if not certify and (gap is not None or max_nodes is not None):
        raise ValueError("--gap and --max-nodes apply only with --certify")
    return Settings(
        **_given(method=method, epsilon=epsilon, certify=certify, gap=gap, max_nodes=max_nodes)
    )
