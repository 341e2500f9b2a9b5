"""Text for LaTeX. It stays text, and compiles under pdfLaTeX without any package."""

from __future__ import annotations

import re
import unicodedata

_GREEK = (
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda",
    "mu", "nu", "xi",
)  # fmt: skip
_MATHS = {
    "∅": r"\emptyset", "⊔": r"\sqcup", "⊥": r"\bot", "⊤": r"\top", "·": r"\cdot", "×": r"\times",
    "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "∪": r"\cup", "∩": r"\cap", "∞": r"\infty",
    "→": r"\to", "−": "-", "<": "<", ">": ">", "|": "|", "\\": r"\backslash", "π": r"\pi",
    "ρ": r"\rho", "σ": r"\sigma", "τ": r"\tau", "ω": r"\omega", "Σ": r"\Sigma",
    **{chr(ord("α") + i): f"\\{name}" for i, name in enumerate(_GREEK)},
    **{chr(ord("₀") + digit): f"{{}}_{digit}" for digit in range(10)},
}  # fmt: skip
_TEXT = {
    **{c: f"\\{c}" for c in "#$%&_"},
    **{c: rf"\texttt{{\char{ord(c)}}}" for c in '^~"`'},
    **{c: f"$\\{c}$" for c in "{}"},
    **{c: f"${{{command}}}$" for c, command in _MATHS.items()},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))


def _character(c: str) -> str:
    if c in _TEXT or " " <= c <= "~":
        return _TEXT.get(c, c)
    parts = unicodedata.normalize("NFD", c)
    if parts[0].isascii() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"[U+{ord(c):04X}]"


def text(value: object) -> str:
    """A character that the standard fonts lack is shown by its number."""
    return "{" + re.sub(r"([-'])(?=\1)", r"\1{}", "".join(map(_character, str(value)))) + "}"
