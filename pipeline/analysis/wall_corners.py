"""The vertical force at the foot and the head of each lift's corners.

It peaks too sharply there to be extrapolated. One wall's cut would take in the other's pull, but
in the sum of the two that cancels.
"""

import numpy as np

from pipeline.analysis.node_lines import NodeLines
from pipeline.analysis.section_sums import CornerForces
from tankmodel.arrays import Array
from tankmodel.mesh import Model


class WallCorners:
    def __init__(self, model: Model, lines: NodeLines) -> None:
        pairs = np.c_[model.springs.node, model.springs.master][model.springs.role == "corner"]
        self.nodes = pairs[(lines.next[pairs[:, 0], 1] < 0).any(axis=1)]
        """(corner, 2) of the two walls. Each is on one element."""
        own = np.zeros(lines.count, int)
        own[lines.node] = np.arange(len(lines.node))
        own = own[self.nodes]
        self._elements, self._places = np.divmod(lines.corner[own].ravel(), 4)
        self._weights = (1 - 2 * lines.side[own[:, 0], 1]) * 2 / lines.length[own, 0].sum(axis=1)

    def vertical_force(self, corner_forces: CornerForces, cases: int) -> Array:
        """(corner, 1, case) per length."""
        each = zip(self._elements, self._places, strict=True)
        forces = [corner_forces(slice(element, element + 1))[0, at, 2] for element, at in each]
        both = np.reshape(forces, (-1, 2, cases)).sum(axis=1, keepdims=True)
        return self._weights[:, None, None] * both
