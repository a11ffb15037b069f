"""From each case's effects on a foundation or a member to those of the combinations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tankmodel import Tank
from tankmodel.arrays import Array
from tankmodel.forces import Analysis
from tankmodel.loads import Combination
from tankmodel.records import Check


@dataclass(frozen=True, eq=False)
class States:
    """Linear sums of the cases, each under its combination's name."""

    names: tuple[str, ...]
    rows: Array
    """(state, case)."""


def linear_states(
    combinations: Sequence[Combination], cases: Sequence[str], effects: Array
) -> States:
    """The combinations as linear sums.

    One with SRSS parts gives a state for the greatest and for the least of each of the (case, k)
    `effects`, so that whatever else is read from that state is concurrent with it.
    """
    names: list[str] = []
    rows = []
    for combination in combinations:
        block = combination.row(cases)[None]
        if combination.srss:
            parts = combination.srss_rows(cases)
            values = parts @ effects
            size = np.linalg.norm(values, axis=0)
            # An effect that is only round-off would weight the parts at random.
            swing = (values / np.where(size > 1e-9 * size.max(), size, np.inf)).T @ parts
            block = block + np.concatenate([swing, -swing])
        names += [combination.name] * len(block)
        rows.append(block)
    return States(tuple(names), np.concatenate(rows))


def envelope(
    combinations: Sequence[Combination], cases: Sequence[str], effects: Array
) -> tuple[Array, Array]:
    """(combination, k) the least and the greatest of the (case, k) `effects`."""
    linear = np.array([combination.row(cases) for combination in combinations]) @ effects
    swing = np.zeros_like(linear)
    for index, combination in enumerate(combinations):
        if combination.srss:
            swing[index] = np.linalg.norm(combination.srss_rows(cases) @ effects, axis=0)
    return linear - swing, linear + swing


def member_forces(analysis: Analysis, role: str, spring_forces: Array) -> Array:
    """(..., member, 3) what each pile or column puts on the slab that it holds up."""
    springs = analysis.model.springs
    chosen = springs.role == role
    member = springs.member[chosen]
    belongs = member == np.arange(member.max() + 1)[:, None]
    return belongs.astype(float) @ spring_forces[..., chosen, :3]


def peak(values: Array) -> tuple[int, ...]:
    """The index of the greatest value."""
    return tuple(int(i) for i in np.unravel_index(np.argmax(values), values.shape))


def governing(checks: Iterable[Check]) -> tuple[Check, ...]:
    """The worst of the checks that share a name and a part."""
    worst: dict[tuple[str, str], Check] = {}
    for check in checks:
        key = check.name, check.part
        if key not in worst or check.utilisation > worst[key].utilisation:
            worst[key] = check
    return tuple(worst.values())


def in_model(analysis: Analysis, combination: str) -> str:
    return f"{combination} ({analysis.model.name})" if analysis.model.name else combination


def place(tank: Tank, point: Array | Sequence[float]) -> str:
    """A position in plan, for people."""
    x, y = (tank.display.text(round(float(value), 2), "m") for value in point[:2])
    return f"x = {x}, y = {y}"
