"""The four-node element's shape functions. A triangle is one with its last side collapsed."""

import numpy as np

from tankmodel.arrays import Array, Indices
from tankmodel.mesh import Surface

_XI = np.array([-1.0, 1.0, 1.0, -1.0])
_ETA = np.array([-1.0, -1.0, 1.0, 1.0])


def shape_functions(xi: Array, eta: Array) -> tuple[Array, Array, Array]:
    """(point, 4) each: the functions, and their derivatives along ξ and along η."""
    along, across = 1 + xi[:, None] * _XI, 1 + eta[:, None] * _ETA
    return along * across / 4, _XI * across / 4, _ETA * along / 4


def gather(surface: Surface, corners: Array) -> Array:
    """(element, 4, ...) values at corners, summed into (node, ...)."""
    nodes = surface.elements.reshape(-1, 1)
    values = corners.reshape(len(nodes), -1)
    total = summed(nodes, np.ones(nodes.shape), values, len(surface.nodes))
    return total.reshape(-1, *corners.shape[2:])


def summed(nodes: Indices, weights: Array, values: Array, count: int) -> Array:
    """(count, k) from (point, k) values, each of which is shared among its row of nodes."""
    from scipy.sparse import csc_array

    starts = np.arange(0, nodes.size + 1, nodes.shape[1])
    return csc_array((weights.ravel(), nodes.ravel(), starts), (count, len(nodes))) @ values
