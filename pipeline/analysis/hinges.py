"""The false moment at the hinged or sliding foot of a round wall.

The joint is on the circle of nodes, and the flat elements' chords are inside it by two thirds of
their sagitta. So the wall's vertical force bends it, though the true wall is loaded on its axis.
"""

from typing import Any

import numpy as np

from pipeline.analysis.mesh.sizing import bending_length
from pipeline.analysis.stiffness import sparse_matrix
from tankmodel.arrays import Array
from tankmodel.forces import M1, M2
from tankmodel.mesh import Model


def remove_false_moment(model: Model, forces: Array) -> None:
    """From (8, station, case) forces, in place."""
    false = _from_foot(model) @ forces[M2]
    forces[M1] -= model.poisson_ratio * false
    forces[M2] -= false


def _from_foot(model: Model) -> Any:
    """(node, node) a moment at the foot, to the moment that it leaves up the wall.

    Timoshenko and Woinowsky-Krieger, sections 114 and 115.
    """
    stations, springs = model.stations, model.springs
    foot, wall = springs.node[springs.role == "base"], np.flatnonzero(stations.part == "wall")
    radius, thickness = np.hypot(*stations.xyz[foot[0], :2]), stations.thickness[foot[0]]
    theta, z = stations.uv[wall].T
    x = z / bending_length(radius, thickness, model.poisson_ratio)
    decay = np.exp(-x) * (np.cos(x) + np.sin(x) * (model.base_joint == "sliding"))
    decay -= decay[z.argmax()] * z / z.max()  # None is left at a low wall's top.
    below = foot[np.searchsorted(stations.uv[foot, 0], theta)]
    return sparse_matrix(decay, wall, below, (len(stations), len(stations)))
