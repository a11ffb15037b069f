"""What must hold for the bars of any tank, measured from their centre lines."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import pipeline
from pipeline.design.codes import DesignCode
from pipeline.design.detailing import detail
from pipeline.design.detailing.shapes import TRADES
from pipeline.examples import example
from tests.pipeline.detailing import inspection
from tests.pipeline.detailing.samples import made_up_cages, made_up_zones, unloaded
from tests.random_tanks import random_structure
from tests.support import grouped, solved

THIN_SLAB = {
    "type": "ring_footing",
    "width": "1.8 m",
    "thickness": "450 mm",
    "slab_thickness": "135 mm",
}
SOIL = {"subgrade_modulus": "40 MN/m3"}
DOME = {"type": "dome", "thickness": "200 mm", "rise": "2 m", "joint": "sliding"}
VARIANTS = {
    "one mat in a box": (
        "rectangular",
        {"foundation": THIN_SLAB, "soil": SOIL, "seismic": None, "mesh.refinement": 0.4},
    ),
    "sliding dome": ("reinforced", {"roof": DOME, "wind": None}),
}
FIXTURES = ["reservoir", "dome", "piled", "buried-rectangular", "buried-90ft"]
CASES = grouped([*range(11), 12, 18, 42, 46, *FIXTURES, *VARIANTS])


@cache
def detailed(case):
    """The tank, its zones and bars, and the concrete that its geometry does not hold."""
    if isinstance(case, str):
        result = (
            solved(case)
            if case in FIXTURES
            else pipeline.run(example(*VARIANTS[case]), solver="harmonic")
        )
        others = (result.post_tensioning.buttresses, result.cages)
        return result.tank, result.shell.zones, result.bar_sets, others
    tank = random_structure(case)
    zones, cages = made_up_zones(tank, case), made_up_cages(tank)
    bar_sets, findings = detail(unloaded(tank), zones, cages)
    assert not findings.failures
    return tank, zones, bar_sets, ((), cages)


@pytest.mark.parametrize("case", CASES)
def test_every_bar_has_its_cover(case):
    tank, _, bar_sets, others = detailed(case)
    assert inspection.short_of_cover(tank, bar_sets, *others) == []


@pytest.mark.parametrize("case", CASES)
def test_bars_can_be_cut_bent_and_fixed(case):
    tank, _, bar_sets, _ = detailed(case)
    rules, step = DesignCode(tank).detailing, TRADES[tank.units].step
    assert len({bars.mark for bars in bar_sets}) == len(bar_sets)
    for bars in bar_sets:
        shape, diameter = bars.shape, bars.size.diameter
        assert len(bars.centre_lines()) == bars.count > 0
        assert shape.length <= tank.reinforcement.stock_length + 1e-9
        assert shape.length / step == pytest.approx(round(shape.length / step))
        # The standard's formulas are within half a diameter a bend, before they are rounded up.
        spare = shape.length - inspection.path_lengths(bars)
        bends = (len(shape.legs) - 1) * diameter / 2 + inspection.TOLERANCE
        assert -bends <= spare.min() <= spare.max() <= step + bends, bars.mark
        assert inspection.least_gap(bars) - diameter >= rules.clear_spacing(bars.size), bars.mark


@pytest.mark.parametrize("case", CASES)
def test_each_zone_has_its_area_in_developed_bars(case):
    tank, zones, bar_sets, _ = detailed(case)
    for zone in zones[:: 1 + len(zones) // 16]:
        assert inspection.least_developed_share(tank, zone, bar_sets) >= 0.999, zone


@pytest.mark.parametrize("case", CASES)
def test_the_zones_as_drawn_are_no_weaker_and_cover_as_much(case):
    _, zones, bar_sets, _ = detailed(case)
    drawn = {zone for bars in bar_sets for zone in bars.zones}
    for zone in zones[:: 1 + len(zones) // 40]:
        covered = 0.0
        for other in drawn:
            if (other.panel, other.face, other.direction) == (
                zone.panel,
                zone.face,
                zone.direction,
            ):
                spans = np.array([(zone.u, zone.v), (other.u, other.v)])
                shared = (spans[..., 1].min(axis=0) - spans[..., 0].max(axis=0)).clip(min=0).prod()
                if shared > 1e-4:
                    assert other.size >= zone.size
                    assert other.spacing <= zone.spacing + 1e-9
                    covered += shared
        assert covered == pytest.approx(np.ptp(zone.u) * np.ptp(zone.v), rel=1e-4), zone


def test_the_inspection_finds_bars_that_are_misplaced_or_missing():
    tank, zones, bar_sets, _ = detailed(4)
    hoops = next(bars for bars in bar_sets if bars.shape.code == "67" and bars.face == "outer")
    moved = replace(hoops, path=hoops.path * [1.01, 1.01, 1])
    assert inspection.short_of_cover(tank, [moved]) == [hoops.mark]
    unlapped = replace(hoops, path=hoops.path[: len(hoops.path) * 2 // 3])
    assert inspection.least_developed_share(tank, hoops.zones[0], [unlapped]) < 0.9
    assert hoops.zones[0] in zones


@pytest.mark.parametrize("case", ["buried-90ft", "one mat in a box"])
def test_a_thin_slab_has_one_mat_that_runs_on_into_the_footing(case):
    tank, _, bar_sets, _ = detailed(case)
    slab, plan = tank.geometry.floor.bands[0], tank.geometry.plan
    beyond = []
    for bars in (bars for bars in bar_sets if bars.part == "floor"):
        points = bars.centre_lines().reshape(-1, 3)
        offset = plan.offset_of(points) - slab.outer
        if bars.face == "central":
            assert np.abs(points[:, 2] + slab.thickness / 2) == pytest.approx(
                bars.size.diameter / 2
            )
            beyond.append(offset.max() / bars.size.diameter)
        else:
            assert offset.min() > 0, bars.mark
    assert max(beyond) > 25


def test_a_sliding_dome_ends_in_u_bars_as_strong_as_its_radial_bars():
    tank, zones, bar_sets, _ = detailed("sliding dome")
    (loops,) = (bars for bars in bar_sets if (bars.part, bars.role) == ("roof", "edge"))
    radius = tank.geometry.roof.base_radius
    rim = [z for z in zones if (z.part, z.direction) == ("roof", "radial") and z.v[1] >= radius]
    needed = max(z.size.area / z.spacing for z in rim) * 2 * np.pi * radius
    assert loops.shape.code in ("13", "21") and loops.count * loops.size.area >= needed
    assert np.hypot(*loops.path[:, :2].T).max() == pytest.approx(radius, abs=0.12)
