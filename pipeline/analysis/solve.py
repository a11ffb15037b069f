"""Solves every load case on each of a tank's models."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Literal

import numpy as np

from pipeline.analysis.lift_off import lifted_states
from pipeline.analysis.opensees.full import full_model
from pipeline.analysis.recovery import Recovery
from pipeline.analysis.stiffness import ShellStiffness, Solve
from pipeline.analysis.structure import Loading, Structure, about_origin, cases_first
from pipeline.analysis.threads import in_two
from tankmodel.arrays import Array
from tankmodel.errors import AnalysisError
from tankmodel.forces import Analysis
from tankmodel.records import Findings
from tankmodel.result import LoadedTank

Solver = Literal["opensees", "harmonic"]

EQUILIBRIUM_TOLERANCE = 1e-5
"""Of the sum of the sizes of a case's nodal forces."""


def analyse(loaded: LoadedTank, solver: Solver) -> tuple[tuple[Analysis, ...], Findings]:
    findings = Findings()
    if solver == "harmonic" and (reason := _asymmetry(loaded)):
        warning = f"The harmonic solver cannot take {reason}, so the full OpenSees model was used."
        findings += Findings(warnings=(warning,))

    combinations, plan = loaded.loads.combinations, loaded.tank.geometry.plan

    def solved(structure: Structure) -> Analysis:
        analysis = solve_cases(structure, solver, loading)
        lift_off = lifted_states(structure, analysis, combinations, plan)
        return replace(analysis, lift_off=lift_off)

    with ThreadPoolExecutor(1) as thread:
        made = thread.submit(structures, loaded)
        loading = Loading.of(loaded)
    analyses = tuple(in_two(solved, made.result()))
    lifted = {state.combination for a in analyses for state in a.lift_off if state.stable}
    if lifted:
        findings += Findings(warnings=(_lift_off_warning(len(lifted), solver),))
    return analyses, findings


def structures(loaded: LoadedTank) -> list[Structure]:
    with ThreadPoolExecutor(1) as thread:
        recovery = thread.submit(Recovery, loaded.models[0])
        shells, revolves = ShellStiffness(loaded.models[0]), not _asymmetry(loaded)
    return [Structure(model, shells, recovery.result(), revolves) for model in loaded.models]


def factored(structure: Structure, solver: Solver) -> tuple[AbstractContextManager[Solve], str]:
    """The structure's solver, and its name."""
    opensees = f"OpenSees {structure.shells.version}"
    if solver == "harmonic" and structure.revolves:
        return nullcontext(structure.harmonic), f"harmonic, on element matrices from {opensees}"
    return full_model(structure.model), f"{opensees}, full model"


def solve_cases(structure: Structure, solver: Solver, loading: Loading) -> Analysis:
    cases, nodal = loading.cases, loading.nodal
    context, name = factored(structure, solver)
    points = structure.model.surface.nodes
    applied = about_origin(points, nodal)
    # Wind or temperature can sum to nothing, so the yardstick is the loads' gross size.
    as_forces = np.repeat([1, 1 / np.abs(points).max()], 3)
    gross = np.maximum(as_forces @ np.abs(nodal).sum(axis=0), 1e-300)

    def balance(displacements: Array) -> tuple[Array, Array, Array]:
        spring_forces = structure.springs.forces(displacements)
        reaction = structure.reaction(spring_forces)
        return spring_forces, reaction, np.abs((applied + reaction) * as_forces).max(axis=1) / gross

    with context as solve:
        displacements = solve(nodal)
        spring_forces, reaction, missing = balance(displacements)
        # On a fine mesh the slivers at the axis are so stiff that their round-off carries load.
        if missing.max() > EQUILIBRIUM_TOLERANCE:
            displacements = displacements + solve(structure.unbalanced(displacements, nodal))
            spring_forces, reaction, missing = balance(displacements)
    _require_equilibrium(cases, missing)
    return Analysis(
        model=structure.model,
        solver=name,
        cases=cases,
        forces=structure.resultants(displacements, spring_forces, loading),
        displacements=cases_first(displacements),
        spring_forces=cases_first(spring_forces),
        applied=applied,
        reaction=reaction,
    )


def _lift_off_warning(count: int, solver: Solver) -> str:
    why = " That breaks the harmonic solver's symmetry." if solver == "harmonic" else ""
    return (
        f"The floor lifts off the soil in {count} combination{'s' * (count > 1)}.{why} Each was "
        "solved again on the whole mesh, with springs that only push."
    )


def _asymmetry(loaded: LoadedTank) -> str:
    """What keeps the tank from being a body of revolution, if anything does."""
    geometry = loaded.tank.geometry
    reasons = {
        "a rectangular plan": not geometry.plan.axisymmetric,
        "columns": geometry.columns,
        "piles": loaded.bedding.piles,
    }
    return " or ".join(reason for reason, present in reasons.items() if present)


def _require_equilibrium(cases: Sequence[str], missing: Array) -> None:
    for case, share in zip(cases, missing, strict=True):
        # Written so that NaN fails too.
        if not share <= EQUILIBRIUM_TOLERANCE:
            raise AnalysisError(
                f"In the case `{case}` the reactions do not balance the loads: they differ by "
                f"{share:.2g} of the loads' size. The model is unstable or "
                "ill-conditioned. Check the soil's stiffness and the `mesh` block."
            )
