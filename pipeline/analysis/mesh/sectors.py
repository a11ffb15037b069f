"""Where a round tank's meridians go: evenly, but for closer ones at its columns and piles."""

import cmath
import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from pipeline.analysis.mesh.grading import Focus, Grading, joined
from pipeline.analysis.mesh.props import Props
from pipeline.analysis.mesh.sizing import AT_PROPS, FROM_PROPS, Sizing
from tankmodel.arrays import Array
from tankmodel.geometry import Dome
from tankmodel.plan import Circle

LEAST_SECTORS = 72
_MOST_FOR_PROPS = 360
# A tank that needs more than that is large, and its run is long even with this many.
_IF_TOO_MANY = 192
_ARC = 0.35
"""Of a prop's diameter: the widest even sector that resolves the forces round it."""
_UNDER_WALL = 0.12
"""The same where the wall stands on a pile, and passes its shear to the floor through an arm."""
_UNEVEN = 0.5
"""Of the sagitta that even sectors may have. Uneven ones make the hoop force ripple."""


def meridians(plan: Circle, sizing: Sizing) -> Array:
    """Their angles, from zero."""
    options = sizing.tank.mesh
    if options.sectors:
        return _evenly(options.sectors)
    if _affordable(plan, sizing):
        return _for_props(plan, sizing, refined=True)
    return _evenly(_refined(plan, sizing, max(_for_curvature(plan, sizing), _IF_TOO_MANY)))


def too_coarse(plan: Circle, sizing: Sizing) -> Iterator[str]:
    """A warning for each kind of prop that the sectors do not resolve."""
    if not sizing.tank.mesh.sectors and _affordable(plan, sizing):
        return
    count = len(meridians(plan, sizing))
    for props in sizing.props:
        if count < (needed := _even_count(props.positions @ [1, 1j], props.diameter)):
            yield (
                f"The sectors are too wide for the outer {props.role}s, so the peak forces beside "
                f"them may be low by more than 2%. `mesh.sectors: {needed}` resolves them, in a "
                "longer run."
            )


def _affordable(plan: Circle, sizing: Sizing) -> bool:
    most = max(_MOST_FOR_PROPS, _for_curvature(plan, sizing))
    return len(_for_props(plan, sizing, refined=False)) <= most


def _for_curvature(plan: Circle, sizing: Sizing, share: float = 1.0) -> int:
    # Flat elements stiffen a curved shell as folds would. Its moments are out by about half of
    # the chord's sagitta over t, and a dome's by more.
    geometry = sizing.tank.geometry
    dome = geometry.roof.thickness / 48 if isinstance(geometry.roof, Dome) else math.inf
    sagitta = min(dome, *(share * lift.thickness / 30 for lift in geometry.lifts))
    return 8 * math.ceil(max(LEAST_SECTORS, math.pi * math.sqrt(plan.radius / (2 * sagitta))) / 8)


def _even_count(centres: np.ndarray, diameter: float) -> int:
    """For props at these x + iy."""
    circuit = 2 * math.pi * np.abs(centres).max(initial=0.0)
    return 8 * math.ceil(circuit / (_ARC * diameter) / 8)


def _refined(plan: Circle, sizing: Sizing, count: float) -> int:
    """As the `mesh` block asks."""
    options, geometry = sizing.tank.mesh, sizing.tank.geometry
    count = max(count * options.refinement, 16)
    if options.element_size:
        reach = geometry.floor.edge if geometry.floor else geometry.lifts[0].thickness
        count = max(count, plan.perimeter(reach) / options.element_size)
    return 4 * math.ceil(count / 4)


def _for_props(plan: Circle, sizing: Sizing, refined: bool) -> Array:
    """Columns have their own meridians. Piles stand at too many angles, but for the wall's."""
    groups = {props.role: props for props in sizing.props}
    count = _for_curvature(plan, sizing, _UNEVEN if groups else 1.0)
    foci, wanted = _at_columns(groups["column"]) if "column" in groups else ([], [])
    if piles := groups.get("pile"):
        centres = piles.positions @ [1, 1j]
        under = np.abs(np.abs(centres) - plan.radius) < 2 * piles.diameter
        count = max(count, _even_count(centres[~under], piles.diameter))
        foci += [focus for centre in centres[under] for focus in _at_pile(centre, piles.diameter)]
    even = _evenly(_refined(plan, sizing, count) if refined else count)
    if not foci:
        return even

    refinement = sizing.tank.mesh.refinement if refined else 1.0
    grading = Grading(foci, even[1] * refinement, refinement, None)
    if piles:
        return grading.lines(0.0, 2 * math.pi, wanted)[:-1]
    # The columns are their own mirror image in x and in y.
    quarter = grading.lines(0.0, math.pi / 2, wanted)
    half = joined(quarter, math.pi - quarter[::-1])
    return joined(half, math.pi + half)[:-1]


def _at_columns(columns: Props) -> tuple[list[Focus], list[float]]:
    """Their faces, and the angles of their faces and centres with the outermost first."""
    places = columns.positions.round(9) @ np.array([1, 1j])
    places = places[np.abs(places) > columns.diameter]
    places = places[np.argsort(-np.abs(places), kind="stable")]
    angles, halves = np.angle(places) % (2 * math.pi), columns.diameter / 2 / np.abs(places)
    faces = np.column_stack([angles - halves, angles + halves]) % (2 * math.pi)
    foci = [
        Focus(face, AT_PROPS * half, FROM_PROPS)
        for pair, half in zip(faces, halves, strict=True)
        for face in pair
    ]
    return foci, np.column_stack([faces, angles]).ravel().tolist()


def _at_pile(centre: complex, diameter: float) -> Iterator[Focus]:
    width, angle = diameter / abs(centre), cmath.phase(centre)
    for turn, share in product((0, 2 * math.pi), (-0.5, -0.25, 0, 0.25, 0.5)):
        yield Focus(angle + turn + share * width, _UNDER_WALL * width, FROM_PROPS)


def _evenly(count: int) -> Array:
    return 2 * np.pi * np.arange(count) / count
