"""Plain Unicode text as LaTeX that pdflatex sets without extra packages."""

_MATH = {
    "α": r"\alpha",
    "β": r"\beta",
    "ε": r"\epsilon",
    "θ": r"\theta",
    "λ": r"\lambda",
    "μ": r"\mu",
    "ν": r"\nu",
    "π": r"\pi",
    "ρ": r"\rho",
    "τ": r"\tau",
    "°": r"{}^\circ",
    "²": "{}^2",
    "₀": "{}_0",
    "₁": "{}_1",
    "‖": r"\|",
    "∇": r"\nabla",
    "×": r"\times",
    "±": r"\pm",
    "−": "-",
    "≤": r"\le",
    "≥": r"\ge",
    "≈": r"\approx",
    "<": "<",
    ">": ">",
}
_TRANSLATION = str.maketrans(
    {character: rf"\({command}\)" for character, command in _MATH.items()}
    | {character: rf"\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"}
)


def to_latex(text: str) -> str:
    """Escape special characters and set symbols in mathematics mode."""
    return text.translate(_TRANSLATION).replace(r"\)\(", " ")
