"""A model with what is needed to turn its displacements into forces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loadgen.nodal import element_loads
from pipeline.analysis.harmonic import HarmonicSolver
from pipeline.analysis.hinges import remove_false_moment
from pipeline.analysis.recovery import Recovery
from pipeline.analysis.stiffness import ShellStiffness, SpringStiffness
from tankmodel.arrays import Array, Indices
from tankmodel.mesh import Model
from tankmodel.result import LoadedTank


@dataclass(frozen=True, eq=False)
class Loading:
    """Load cases as the solvers and the section cuts take them."""

    cases: tuple[str, ...]
    nodal: Array
    """(node, 6, case)."""
    own: Array
    """(element, 4, 6, case) the part of them that acts within the elements."""
    thermal: Array
    """(element, 2, case) the force and moment that temperature gives an element that is held."""

    @classmethod
    def of(cls, loaded: LoadedTank) -> "Loading":
        loads = element_loads(loaded.models[0].surface, loaded.loads.cases, loaded.tank)
        nodal, thermal = (np.moveaxis(each, 0, -1) for each in (loads.nodal(), loads.restrained))
        return cls(loaded.loads.names, nodal, loads.own, thermal.copy())


@dataclass(frozen=True, eq=False)
class Structure:
    model: Model
    shells: ShellStiffness
    recovery: Recovery
    revolves: bool
    """Whether every sector is like the next, springs included."""

    @cached_property
    def springs(self) -> SpringStiffness:
        return SpringStiffness(self.model)

    @cached_property
    def harmonic(self) -> HarmonicSolver:
        return HarmonicSolver(self.model, self.shells, self.springs)

    @cached_property
    def soil(self) -> Indices:
        """The soil's springs, one for each node of the floor."""
        return np.flatnonzero(self.model.springs.role == "soil")

    def resultants(
        self, displacements: Array, spring_forces: Array, loading: Loading | None
    ) -> Array:
        """(case, station, 8). Without a loading, all loads are on the nodes."""
        displacements = np.ascontiguousarray(displacements)

        def corner_forces(elements: slice) -> Array:
            forces = self.shells.corner_forces(displacements, elements)
            return forces - loading.own[elements] if loading else forces

        soil, thermal = spring_forces[self.soil, :3], loading.thermal if loading else None
        forces = self.recovery.resultants(corner_forces, soil, displacements, thermal)
        if self.model.base_joint != "fixed" and self.recovery.faceted:
            remove_false_moment(self.model, forces)
        return forces.T.copy()

    def unbalanced(self, displacements: Array, nodal: Array) -> Array:
        """(node, 6, case) what is left of the loads once the elements and springs have pulled."""
        left, corner_forces = nodal.copy(), self.shells.corner_forces
        np.subtract.at(
            left, self.model.surface.elements, corner_forces(displacements, slice(None), True)
        )
        np.subtract.at(left, self.springs.ends, self.springs.end_forces(displacements))
        return left

    def reaction(self, spring_forces: Array) -> Array:
        """(case, 6) of the ground, about the origin."""
        grounded = self.springs.grounded
        points = self.model.surface.nodes[self.model.springs.node[grounded]]
        return about_origin(points, spring_forces[grounded])


def cases_first(values: Array) -> Array:
    return np.ascontiguousarray(np.moveaxis(values, -1, 0))


def about_origin(points: Array, loads: Array) -> Array:
    """(case, 6) the sum of (point, 6, case) loads."""
    total = loads.sum(axis=0)
    first = np.tensordot(points, loads[:, :3], (0, 0))
    total[3:] += first[[1, 2, 0], [2, 0, 1]] - first[[2, 0, 1], [1, 2, 0]]
    return total.T
