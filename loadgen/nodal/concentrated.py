"""Line and point loads, shared among the nearest element's nodes with their resultant kept."""

import math
from collections.abc import Sequence

import numpy as np

from loadgen.nodal.locate import Locator
from loadgen.nodal.shapes import summed
from tankmodel.arrays import Array
from tankmodel.fields import Field, LineLoad, PointLoads
from tankmodel.mesh import Surface
from tankmodel.plan import Plan

_GAUSS = np.array([-1.0, 1.0]) / math.sqrt(3)
_MOST_MERIDIANS = 1440


def concentrated_loads(cases: Sequence[Sequence[Field]], surface: Surface, plan: Plan) -> Array:
    """(case, node, 6)."""
    loads, locator = np.zeros((len(cases), len(surface.nodes), 6)), Locator(surface)
    for part in sorted(locator.parts):
        divider, shares = _Divider(surface, part, plan), None
        for own, fields in zip(loads, cases, strict=True):
            samples = [
                _along(f, divider.cuts(f)) if isinstance(f, LineLoad) else _patch(f, locator)
                for f in fields
                if isinstance(f, LineLoad | PointLoads) and f.part == part
            ]
            if not samples:
                continue
            points, forces = (np.vstack(column) for column in zip(*samples, strict=True))
            # Cases share their points: the tendons' at transfer and after losses, or a roof's rim.
            if shares is None or not np.array_equal(points, shares.points):
                shares = _Shares(locator, part, points)
            own += shares.of(forces)
    return loads


class _Shares:
    """How forces at some points reach the nodes."""

    def __init__(self, locator: Locator, part: str, points: Array) -> None:
        self.points, self._surface = points, locator.surface
        element, self._weights = locator.locate(part, points)
        self._nodes = self._surface.elements[element]
        corners = self._surface.nodes[self._nodes]
        feet = (self._weights[:, None] @ corners)[:, 0]
        self._arms, self._normal = points - feet, self._surface.normal[element]
        self._couples = None
        if part == "wall":
            self._couples = _couples(corners - feet[:, None], self._normal, self._weights)

    def of(self, forces: Array) -> Array:
        """(node, 6)."""
        count, moments = len(self._surface.nodes), np.cross(self._arms, forces)
        loads = np.zeros((count, 6))
        if self._couples:
            pairs, turned = self._couples
            twist = moments[:, 2:]
            loads[:, :3] = summed(self._nodes, pairs * twist, self._normal, count)
            moments = moments - twist * turned
        return loads + summed(self._nodes, self._weights, np.hstack([forces, moments]), count)


def _couples(arms: Array, normal: Array, weights: Array) -> tuple[Array, Array]:
    """(point, 4) normal forces for a unit moment about z, as Kirchhoff has it, and their moment.

    A tendon's drag twists the wall along a line. As nodal moments, that bends long thin elements
    back and forth from row to row. A moment that is on a meridian of nodes stays a moment.
    """
    lever = arms[..., 0] * normal[:, 1:2] - arms[..., 1] * normal[:, :1]
    spread = (weights * lever**2).sum(axis=1, keepdims=True)
    between = spread > 1e-6 * (lever**2).max(axis=1, keepdims=True)
    force = between * weights * lever / np.maximum(spread, 1e-300)
    return force, np.cross((force[:, None] @ arms)[:, 0], normal)


class _Divider:
    """Cuts a path into pieces that each lie in one element, or else are short beside them."""

    def __init__(self, surface: Surface, part: str, plan: Plan) -> None:
        here = surface.part == part
        self._step = math.sqrt(np.median(surface.area[here])) / 2
        self._meridians = None
        if plan.axisymmetric:
            x, y, _ = surface.nodes[np.bincount(surface.elements[here].ravel()).nonzero()].T
            angles = np.unique(np.round(np.arctan2(y, x), 9))
            if len(angles) <= min(_MOST_MERIDIANS, here.sum() / 2):
                self._meridians = (angles + 2 * np.pi * np.arange(-2, 3)[:, None]).ravel()

    def cuts(self, line: LineLoad) -> Array:
        ends = np.array([0.0, *line.corners, line.length])
        if self._meridians is not None:
            distance = np.linspace(0, line.length, 17)
            x, y, _ = line.path(distance).T
            angle = np.unwrap(np.arctan2(y, x))
            if np.all(np.diff(angle) > 1e-6):
                crossed = self._meridians[
                    (self._meridians > angle[0] + 1e-7) & (self._meridians < angle[-1] - 1e-7)
                ]
                return np.union1d(ends, np.interp(crossed, angle, distance))
        pieces = math.ceil(line.length / self._step)
        return np.union1d(ends, np.linspace(0, line.length, pieces + 1))


def _along(line: LineLoad, cuts: Array) -> tuple[Array, Array]:
    half = np.diff(cuts)[:, None] / 2
    distance = (cuts[:-1, None] + half * (1 + _GAUSS)).ravel()
    return line.path(distance), line.force(distance) * np.repeat(half, 2, axis=0)


def _patch(load: PointLoads, locator: Locator) -> tuple[Array, Array]:
    """Each force as equal shares over its patch, which lies parallel to the surface."""
    if not load.spread or not len(load.points):
        return load.points, load.forces
    normal = locator.surface.normal[locator.locate(load.part, load.points)[0]]
    first = np.cross(np.where(np.abs(normal[:, 2:]) > 0.7, [0.0, 1, 0], [0.0, 0, 1]), normal)
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    rings, spokes = 4, 16
    radii = load.spread / 2 * np.sqrt((np.arange(rings) + 0.5) / rings)
    disc = np.outer(radii, np.exp(2j * np.pi * (np.arange(spokes) + 0.5) / spokes)).reshape(-1, 1)
    arms = disc.real * first[:, None] + disc.imag * np.cross(normal, first)[:, None]
    points = (load.points[:, None] + arms).reshape(-1, 3)
    return points, np.repeat(load.forces / len(disc), len(disc), axis=0)
