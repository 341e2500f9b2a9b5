"""The path gadgets of the two lower bounds, with the corrections listed in docs/paper.md.

A path gadget has one clique vertex per value, of which a solution keeps one. That vertex's deletion
edges force vertices of each entry and exit structure into the solution, and so its simple state.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

ROOT, CONNECTIVITY_ROOT = "r", "rC"


@dataclass(frozen=True)
class Construction:
    name: str
    #: Whether a solution must be connected.
    connected: bool
    #: The edges of an entry or exit structure. "v" is its boundary vertex.
    structure: Sequence[tuple[str, str]]
    structure_deletion_edges: Sequence[tuple[str, str]]
    #: The vertices of a structure that a solution takes in each simple state.
    takes: Mapping[str, Sequence[str]]
    #: For each value, the simple states of the entry structures, and then of the exit structures.
    transitions: Sequence[Sequence[str]]
    #: The roots that a path gadget's clique vertices are adjacent to, those of a constraint
    #: gadget, and the boundary vertices at the two ends of a path sequence.
    clique_roots: Sequence[str]
    constraint_roots: Sequence[str] = ()
    end_roots: Sequence[str] = ()
    #: A deletion edge is a triangle, or else two private common neighbours without the edge itself.
    triangles: bool = True
    #: The paper's guards g₁ and g₂ at the two ends, which lose satisfiable instances.
    guards: bool = False


CSP6 = Construction(
    name="csp6",
    connected=False,
    structure=[("v", "u"), ("u", "w"), ("w", "v"), ("u", ROOT)],
    structure_deletion_edges=[],
    takes={"∅": ["v"], "D": ["u"], "C": ["w"]},
    transitions=["∅∅CC", "D∅CD", "DDC∅", "C∅DD", "CDD∅", "CC∅∅"],
    clique_roots=[ROOT],
)

#: t₁ … t₁₈. Value i enters with tᵢ and exits with t₁₉₋ᵢ.
TRIPLES = [
    "RRR", "RSS", "SSS",
    "DRR", "DRS", "DSS",
    "CRR", "CRS", "CSS",
    "DDR", "DDS", "DDD",
    "CDR", "CDS", "CDD",
    "CCR", "CCS", "CCC",
]  # fmt: skip

CSP18 = Construction(
    name="csp18",
    connected=True,
    structure=[
        *((u, v) for u in ("u", "u'") for v in ("v", "v'")),
        ("u", ROOT),
        ("u", CONNECTIVITY_ROOT),
        ("v'", CONNECTIVITY_ROOT),
    ],
    structure_deletion_edges=[("v", "v'"), ("u", "u'")],
    takes={"R": ["v", "u"], "S": ["v", "u'"], "D": ["v'", "u"], "C": ["v'", "u'"]},
    transitions=[entry + exit for entry, exit in zip(TRIPLES, reversed(TRIPLES), strict=True)],
    clique_roots=[ROOT, CONNECTIVITY_ROOT],
    constraint_roots=[CONNECTIVITY_ROOT],
    end_roots=[CONNECTIVITY_ROOT],
    triangles=False,
)

CONSTRUCTIONS = {construction.name: construction for construction in (CSP6, CSP18)}
