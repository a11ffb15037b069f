"""Half of a round tank need not be designed, if its forces mirror the other half's."""

from collections.abc import Sequence

import numpy as np

from tankmodel.arrays import Indices
from tankmodel.forces import M12, N12, V1, Analysis

_TOLERANCE = 1e-6
"""Of a case's peak."""


def stand_ins(analyses: Sequence[Analysis]) -> Indices:
    """(station,) the station on the side of positive y that has the same forces, or itself.

    A mirror reverses n12, m12 and v1, and no check depends on their signs. Lift-off follows from
    the cases, and is as symmetric as they are.
    """
    stations = analyses[0].model.stations
    theta, each = stations.uv[:, 0], np.arange(len(stations))
    starts = np.flatnonzero(theta == 0)
    counts = np.diff(starts, append=len(theta))
    start, count = np.repeat(starts, counts), np.repeat(counts, counts)
    image = start + (start - each) % count
    far = np.flatnonzero(image < each)
    signs = np.ones((len(far), 8))
    signs[:, [N12, M12, V1]] = -1
    for analysis in analyses:
        # A case with no forces, such as a uniform uplift, has only round-off.
        for forces in analysis.forces:
            near = forces.take(image[far], axis=0)
            miss = forces.take(far, axis=0) - signs * near
            if np.abs(miss).max() > _TOLERANCE * max(np.abs(near).max(), 1):
                return each
    return np.minimum(each, image)
