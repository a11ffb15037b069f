"""Solves many symmetric banded systems of one shape at once."""

import numpy as np
from scipy.linalg.lapack import dpbtrf

from tankmodel.arrays import Array
from tankmodel.errors import AnalysisError

_BLOCK = 6


class BandedSystems:
    """Cholesky factors L, held as rows of blocks.

    LAPACK substitutes one system and one load at a time. Block by block, each step is one product
    for all of them, which is several times as fast.
    """

    def __init__(self, bands: Array) -> None:
        """(system, column, diagonal) the lower triangles, which are overwritten."""
        for band in bands:
            band.T[...], failed = dpbtrf(band.T, lower=True)
            if failed:
                raise AnalysisError("The model is a mechanism: its stiffness is singular.")
        _, size, width = bands.shape
        self._reach = reach = _BLOCK * -(-width // _BLOCK) - _BLOCK
        padded = np.pad(bands, ((0, 0), (reach, 0), (0, _BLOCK + reach - width + 1)))
        start = np.arange(0, size, _BLOCK)[:, None, None]
        row, column = np.indices((_BLOCK, reach + _BLOCK))
        # What is above the diagonal or outside the band is read from the padding.
        left = padded[:, start + column, np.maximum(reach + row - column, -1)]
        below = padded[:, reach + start + row, np.maximum(column - row, -1)]
        inverse = _inverted(left[..., reach:])
        self._forward = np.concatenate([-inverse @ left[..., :reach], inverse], axis=3)
        """(system, block, 6, reach + 6) from the unknowns before a block, and its own loads."""
        inverse = inverse.swapaxes(2, 3)
        self._back = np.concatenate([inverse, -inverse @ below[..., _BLOCK:]], axis=3)

    def solve(self, loads: Array) -> Array:
        """(system, row, case), of both."""
        reach, size = self._reach, loads.shape[1]
        x = np.empty((len(loads), size + 2 * reach, loads.shape[2]))
        x[:, :reach], x[:, reach : reach + size], x[:, reach + size :] = 0, loads, 0
        blocks = list(enumerate(range(reach, reach + size, _BLOCK)))
        for block, at in blocks:
            x[:, at : at + _BLOCK] = self._forward[:, block] @ x[:, at - reach : at + _BLOCK]
        for block, at in reversed(blocks):
            x[:, at : at + _BLOCK] = self._back[:, block] @ x[:, at : at + _BLOCK + reach]
        return x[:, reach : reach + size]


def _inverted(lower: Array) -> Array:
    """Of triangular blocks, by substitution."""
    inverse = np.zeros_like(lower)
    for row, unit in enumerate(np.eye(_BLOCK)):
        known = (lower[..., row, :row, None] * inverse[..., :row, :]).sum(axis=-2)
        inverse[..., row, :] = (unit - known) / lower[..., row, row, None]
    return inverse
