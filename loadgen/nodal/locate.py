"""Finds the element nearest a point, and the point's place in it."""

from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from loadgen.nodal.shapes import shape_functions
from tankmodel.arrays import Array, Indices
from tankmodel.geometry import Part
from tankmodel.mesh import Surface

_CANDIDATES = 10


@dataclass(frozen=True, eq=False)
class _Triangles:
    """One part's elements, each quadrilateral cut in two."""

    element: Indices
    origin: Array
    sides: Array
    """(triangle, 2, 3)."""
    dual: Array
    """(triangle, 2, 3): turns a vector from the origin into multiples of the sides."""
    tree: Any


class Locator:
    def __init__(self, surface: Surface) -> None:
        self.surface = surface
        self.parts = {part for part in get_args(Part) if (surface.part == part).any()}
        self._triangles: dict[str, _Triangles] = {}

    def locate(self, part: str, points: Array) -> tuple[Indices, Array]:
        """(point,) the nearest element of a part, and (point, 4) its corners' weights."""
        if part not in self._triangles:
            self._triangles[part] = _triangulate(self.surface, part)
        triangles = self._triangles[part]
        count = min(_CANDIDATES, len(triangles.element))
        near = triangles.tree.query(points, count)[1].reshape(len(points), count)
        arm = points[:, None] - triangles.origin.take(near, axis=0)
        along = np.einsum("pcij,pcj->ipc", triangles.dual.take(near, axis=0), arm)
        weights = np.maximum([1 - along[0] - along[1], *along], 0)
        weights = (weights / weights.sum(axis=0)).transpose(1, 2, 0)
        miss = arm - np.einsum(
            "pci,pcij->pcj", weights[..., 1:], triangles.sides.take(near, axis=0)
        )
        best = np.arange(len(points)), np.einsum("pcj,pcj->pc", miss, miss).argmin(axis=1)

        element = triangles.element[near[best]]
        nodes = self.surface.elements[element]
        corner_weights = np.column_stack([weights[best], np.zeros(len(points))])
        quad = nodes[:, 2] != nodes[:, 3]
        corner_weights[quad] = _bilinear_weights(self.surface.nodes[nodes[quad]], points[quad])
        return element, corner_weights


def _triangulate(surface: Surface, part: str) -> _Triangles:
    from scipy.spatial import KDTree

    elements = np.flatnonzero(surface.part == part)
    quads = elements[surface.elements[elements, 2] != surface.elements[elements, 3]]
    nodes = np.vstack([surface.elements[elements, :3], surface.elements[quads][:, [0, 2, 3]]])
    corners = surface.nodes[nodes]
    sides = corners[:, 1:] - corners[:, :1]
    normal = np.cross(sides[:, 0], sides[:, 1])
    dual = np.stack([np.cross(sides[:, 1], normal), np.cross(normal, sides[:, 0])], axis=1)
    dual /= np.maximum((normal**2).sum(axis=1), 1e-300)[:, None, None]
    element = np.concatenate([elements, quads])
    # Both halves stand at the element's centre: on a long thin element, the halves' own centres
    # can be farther from a point in it than those of many neighbours.
    centres = surface.nodes[surface.elements[element]].mean(axis=1)
    return _Triangles(element, corners[:, 0], sides, dual, KDTree(centres, balanced_tree=False))


def _bilinear_weights(corners: Array, points: Array) -> Array:
    """Gauss-Newton for the nearest place within each quadrilateral."""
    xi, eta = np.zeros(len(points)), np.zeros(len(points))
    for _ in range(6):
        here, a, b = (np.stack(shape_functions(xi, eta), axis=1) @ corners).transpose(1, 0, 2)
        miss = points - here
        aa, ab, bb, am, bm = (
            np.einsum("pj,pj->p", *pair) for pair in ((a, a), (a, b), (b, b), (a, miss), (b, miss))
        )
        determinant = np.maximum(aa * bb - ab**2, 1e-300)
        moved = (
            np.clip(xi + (bb * am - ab * bm) / determinant, -1, 1),
            np.clip(eta + (aa * bm - ab * am) / determinant, -1, 1),
        )
        settled = np.allclose(moved, (xi, eta), rtol=0, atol=1e-10)
        xi, eta = moved
        if settled:
            break
    return shape_functions(xi, eta)[0]
