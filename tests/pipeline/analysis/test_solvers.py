import numpy as np
import pytest

from pipeline.analysis.harmonic import HarmonicSolver
from pipeline.analysis.modal import masses, natural_modes
from pipeline.analysis.solve import analyse, structures
from pipeline.examples import example
from pipeline.prepare import prepare
from tankmodel.errors import AnalysisError
from tests.pipeline.analysis.tanks import (
    ROUND_FIXTURES,
    largest_difference,
    linear_only,
    random_round_tank,
)

COARSE = {"refinement": 0.3, "sectors": 16}


def assert_solvers_agree(tank):
    loaded = prepare(tank)
    loaded = linear_only(loaded)
    pairs = zip(analyse(loaded, "harmonic")[0], analyse(loaded, "opensees")[0], strict=True)
    for harmonic, full in pairs:
        assert harmonic.solver.startswith("harmonic") and full.solver.endswith("full model")
        assert largest_difference(harmonic, full) < 1e-6
        size = abs(full.applied).max()
        assert full.reaction == pytest.approx(-full.applied, abs=1e-6 * size)


@pytest.mark.parametrize("name", ROUND_FIXTURES)
def test_harmonic_equals_the_full_model_on_fixtures(name):
    assert_solvers_agree(example(name, {"mesh": COARSE}))


# Between them they have every joint, roof and foundation, and one to three lifts.
@pytest.mark.parametrize("seed", [0, 5, 8, 10, 11, 12, 14])
def test_harmonic_equals_the_full_model_on_random_tanks(seed):
    element = "thick" if seed % 2 else "thin"
    assert_solvers_agree(random_round_tank(seed, COARSE | {"element": element}))


@pytest.mark.parametrize(
    ("name", "reason"), [("slab-roof", "columns"), ("piled", "piles"), ("rectangular", "plan")]
)
def test_harmonic_hands_over_and_says_so(name, reason):
    (analysis,), findings = analyse(prepare(example(name, {"mesh.refinement": 0.3})), "harmonic")
    assert analysis.solver.endswith("full model")
    assert any(reason in warning and "full OpenSees" in warning for warning in findings.warnings)


def test_a_central_column_takes_its_share_of_a_round_roof():
    """A simply supported plate and a central prop, which shortens as the plate sags."""
    roof = {"type": "slab", "thickness": 150, "columns": {"diameter": 300, "spacing": 6.5}}
    tank = example("reinforced", {"roof": roof, "wind": None, "mesh.refinement": 0.6})
    (analysis,), _ = analyse(prepare(tank), "opensees")
    force = analysis.spring_forces[0, analysis.model.springs.role == "column", 2].sum()
    a, nu, rigidity = 6.15, 0.2, 0.15**3 / (12 * 0.96)
    sag = 25 * 0.15 * a**4 * (5 + nu) / (64 * (1 + nu) * rigidity)
    give = a**2 * (3 + nu) / (16 * np.pi * (1 + nu) * rigidity) + 5 / (np.pi * 0.15**2)
    assert force == pytest.approx(sag / give, rel=0.02)


def test_a_solution_that_is_slightly_out_is_corrected(monkeypatch):
    loaded = linear_only(prepare(example("ring-footing", {"mesh": COARSE})))
    right, (expected, *_) = HarmonicSolver.__call__, analyse(loaded, "harmonic")[0]
    monkeypatch.setattr(HarmonicSolver, "__call__", lambda self, loads: 1.0005 * right(self, loads))
    assert largest_difference(analyse(loaded, "harmonic")[0][0], expected) < 1e-6


@pytest.mark.parametrize("fault", [1.001, np.nan])
def test_a_wrong_solution_fails_the_equilibrium_check(monkeypatch, fault):
    right, faults = HarmonicSolver.__call__, iter([fault, 0.0])
    monkeypatch.setattr(
        HarmonicSolver, "__call__", lambda self, loads: next(faults) * right(self, loads)
    )
    with pytest.raises(AnalysisError, match="`self_weight` the reactions do not balance"):
        analyse(prepare(example("reinforced", {"mesh": COARSE})), "harmonic")


def test_modes_are_those_of_a_complete_eigensolution():
    changes = {"modal": {"modes": 2}, "mesh": {"refinement": 0.3, "sectors": 12}}
    loaded = prepare(example("shallow", changes))
    modes, findings = natural_modes(loaded)
    count = len(loaded.models[0].stations)
    unit = np.zeros((count, 6, 3 * count))
    unit[:, :3] = np.eye(3 * count).reshape(count, 3, -1)
    flexibility = structures(loaded)[0].harmonic(unit)[:, :3].reshape(3 * count, -1)
    for state, blocks in masses(loaded, "x").items():
        root = np.einsum("nij,nm->nimj", np.linalg.cholesky(blocks), np.eye(count))
        root = root.reshape(3 * count, -1)
        values, shapes = np.linalg.eigh(root.T @ flexibility @ root)
        ground = np.tile([1.0, 0, 0], count) @ root
        # Modes along x and y share a period, and their shares add up.
        periods, group = np.unique((2 * np.pi * np.sqrt(abs(values))).round(7), return_inverse=True)
        shares = np.bincount(group, (ground @ shapes) ** 2 / (ground @ ground))
        found = [mode for mode in modes if mode.state == state]
        assert [m.period for m in found] == pytest.approx(periods[shares > 0.01][:-3:-1], rel=1e-3)
        assert [m.mass_shares[0] for m in found] == pytest.approx(
            shares[shares > 0.01][:-3:-1], abs=0.01
        )
    assert findings.calculations[0]["Ti"] == loaded.loads.seismic["x"].impulsive_period


def test_the_added_mass_is_the_codes_impulsive_weight():
    loaded = prepare(example("shallow"))
    empty, full = masses(loaded, "x").values()
    assert 9.80665 * (full - empty)[:, 0, 0].sum() == pytest.approx(2306, rel=0.01)


def test_no_modes_unless_asked():
    assert natural_modes(prepare(example("reinforced")))[0] == ()
