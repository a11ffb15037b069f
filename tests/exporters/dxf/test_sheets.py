"""Every sheet of every fixture, and of the extreme tanks, read back from its file."""

import csv
import gc
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest

import pipeline
from exporters.dxf import write_drawings
from exporters.tables import write_bars
from pipeline.design.detailing import detail
from pipeline.design.quantities import take_off
from pipeline.design.tendons import design_tendons
from pipeline.examples import example
from tankmodel.result import Result
from tests.exporters.dxf.reading import (
    ReadSheet,
    crossed,
    librecad_pages,
    millimetres,
    overlapping,
    within,
)
from tests.pipeline.detailing.samples import made_up_cages, made_up_zones, unloaded
from tests.support import FIXTURES, grouped, solved


def wall(*lifts):
    return [{"height": f"{height} m", "thickness": f"{mm} mm"} for height, mm in lifts]


def sized(width, depth, *lifts):
    return {"tank.inner_diameter": f"{width} m", "tank.wall": wall(*lifts), "liquid.depth": depth}


EXTREMES = {
    "4x2": ("ring-footing", sized(4, 1.5, (2, 200)) | {"foundation.width": "1 m"}),
    "4x30": ("reinforced", sized(4, 29, (12, 600), (18, 400)) | {"tank.base_joint": "hinged"}),
    "60x2": ("slab-roof", sized(60, 1.5, (2, 300)) | {"foundation": None, "soil": None}),
    "60x30": (
        "golbasi",
        sized(60, 20, (10, 1000), (10, 800), (10, 500))
        | {"prestress.strands_per_tendon": 19, "prestress.buttresses": 6}
        | {"prestress.tendon_arc": "120 deg", "drawings.sheet": "ANSI D"},
    ),
    "60x4": (
        "buried-rectangular",
        {"tank.inner_length": "60 m", "tank.inner_width": "4 m", "roof": None},
    ),
}
NAMES = [*sorted(path.stem for path in FIXTURES.glob("*.yaml")), *EXTREMES]
COARSE = {"buried-rectangular", "golbasi-complete", "piled", "rectangular", "slab-roof"}
"""Fixtures that are slow to solve on their own mesh."""

STANDARD_SCALES = {
    1.0: {1, 2, 5, 10, 20, 25, 50, 75, 100, 125, 150, 200, 250, 500, 1000},
    25.4: {1, 2, 4, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 240, 384, 480, 720},
}


def unanalysed(tank):
    """The tank with made-up zones: drawings need no forces, and extreme tanks are slow to solve."""
    loaded, cages = unloaded(tank, design_tendons(tank)), made_up_cages(tank)
    bar_sets, findings = detail(loaded, made_up_zones(tank, seed=1), cages)
    return replace(
        solved("reinforced"), tank=tank, post_tensioning=loaded.post_tensioning, cages=cages,
        bar_sets=bar_sets, quantities=take_off(loaded, bar_sets), findings=findings,
    )  # fmt: skip


@dataclass
class Issue:
    result: Result
    folder: Path
    sheets: list


def designed(name):
    if name in EXTREMES:
        return unanalysed(example(*EXTREMES[name]))
    if name in COARSE:
        return pipeline.run(example(name, {"mesh.refinement": 0.4}), solver="harmonic")
    return solved(name)


@pytest.fixture(scope="module", params=grouped(NAMES))
def issue(request, tmp_path_factory):
    result, folder = designed(request.param), tmp_path_factory.mktemp("sheets")
    # Documents are many small objects, which the collector would go through again and again.
    gc.disable()
    try:
        *paths, _ = write_drawings(result, folder)
        yield Issue(result, folder, [ReadSheet(path) for path in paths])
    finally:
        gc.enable()


def test_the_audit_is_clean_and_all_that_is_used_is_defined(issue):
    for sheet in issue.sheets:
        doc = sheet.doc
        auditor = doc.audit()
        assert (auditor.errors, auditor.fixes) == ([], [])
        entities = [entity for block in doc.blocks for entity in block]
        assert all(name in doc.layers for name in {entity.dxf.layer for entity in entities})
        assert all(layer.dxf.linetype in doc.linetypes for layer in doc.layers)
        assert all(
            style in doc.styles for style in {t.dxf.style for t in sheet.model.query("TEXT")}
        )
        assert doc.units == (1 if issue.result.tank.units == "US" else 4)


def test_no_text_overlaps_other_text(issue):
    for sheet in issue.sheets:
        for texts in (sheet.model_texts, sheet.paper_texts):
            pairs = overlapping([text.box for text in texts])
            assert [(texts[i].text, texts[j].text) for i, j in pairs] == [], sheet.path.name


def test_no_call_out_lies_on_a_bar_or_an_outline(issue):
    for sheet in issue.sheets:
        marks = [t for t in sheet.model_texts if re.match(r"[A-Z]\d\d+ .*[Ø#]", t.text)]
        lines = sheet.segments("S-RBAR", "S-CONC", "S-CONC-BYND", "S-CONC-HIDN", "S-GRID")
        assert [text.text for text in marks if crossed(text.box, lines)] == [], sheet.path.name


def test_no_text_leaves_its_viewport_and_no_viewport_the_border(issue):
    for sheet in issue.sheets:
        width, height = sheet.paper.dxf.paper_width, sheet.paper.dxf.paper_height
        border = [edge / sheet.unit for edge in (20, 10, width - 10, height - 10)]
        ports = [sheet.on_paper(viewport) for viewport in sheet.viewports]
        assert all(within(port, border) for port in ports), sheet.path.name
        assert overlapping(ports + [text.box for text in sheet.paper_texts]) == []
        # Only the letters and numbers of the reference grid lie outside the border.
        assert all(within(t.box, border) or len(t.text) <= 2 for t in sheet.paper_texts)
        windows = [sheet.in_model(viewport) for viewport in sheet.viewports]
        assert overlapping(windows) == []
        unseen = [t.text for t in sheet.model_texts if not any(within(t.box, w) for w in windows)]
        assert Counter(unseen) == Counter(text.text for text in sheet.paper_texts)


def test_viewports_have_standard_scales_that_the_titles_state(issue):
    for sheet in issue.sheets:
        for viewport in sheet.viewports:
            scale, window = sheet.scale(viewport), sheet.in_model(viewport)
            assert scale == pytest.approx(round(scale), rel=1e-6)
            assert round(scale) in STANDARD_SCALES[sheet.unit]
            for text in sheet.model_texts:
                if text.text.startswith("SCALE ") and within(text.box, window):
                    paper, real = re.split(":| = ", re.sub("'$", "'-0\"", text.text[6:]))
                    assert millimetres(real) / millimetres(paper) == pytest.approx(scale)


def test_dimensions_read_what_they_measure(issue):
    measured = set()
    for sheet in issue.sheets:
        for dimension in sheet.model.query("DIMENSION"):
            (label,) = dimension.get_geometry_block().query("TEXT")
            before, after = dimension.dxf.text.split("<>")
            shown = millimetres(label.dxf.text.removeprefix(before).removesuffix(after))
            length = dimension.get_measurement() * sheet.unit
            assert shown == pytest.approx(length, abs=0.501 if sheet.unit == 1 else 25.41 / 16)
            assert sheet.doc.dimstyles.get(dimension.dxf.dimstyle).dxf.dimlfac == 1
            measured.add(round(length / 1e3, 4))
    tank = issue.result.tank
    body = tank.tank
    sizes = [body.inner_diameter, body.inner_length, body.inner_width, tank.foundation.thickness]
    sizes += [lift.thickness for lift in body.wall]
    assert {round(size, 4) for size in sizes if size} <= measured


def test_call_outs_schedule_and_quantities_agree(issue):
    write_bars(issue.result, issue.folder / "bar_schedule.csv")
    with (issue.folder / "bar_schedule.csv").open(encoding="utf-8-sig") as file:
        expected = {row["mark"]: row for row in csv.DictReader(file)}
    kilogram = 1 / 0.45359237 if issue.sheets[0].unit > 1 else 1

    counted, sizes = Counter(), {}
    for text in (text.text for sheet in issue.sheets for text in sheet.model_texts):
        if found := re.match(r"([A-Z]\d\d+) (?:(\d+) )?([Ø#]\d+)(?: @(\S+))?", text):
            mark, count, size, spacing = found.groups()
            counted[mark] += int(count or 0)
            assert sizes.setdefault(mark, size) == size
            if spacing and re.fullmatch(r'\d+"?', spacing):
                wanted = float(expected[mark]["spacing_mm"])
                assert millimetres(spacing) == pytest.approx(wanted, abs=0.51)
    assert counted == {mark: int(row["count"]) for mark, row in expected.items()}

    def rows(title):
        return [row for sheet in issue.sheets for row in sheet.tables(title)]

    schedule = {row[0]: row for row in rows("BAR SCHEDULE") if row[0] in expected}
    assert schedule.keys() == expected.keys()
    for mark, (_, _, size, count, length, shape, *_, mass) in schedule.items():
        row = expected[mark]
        assert (size, count, int(shape)) == (sizes[mark], row["count"], int(row["shape"]))
        assert millimetres(length) == pytest.approx(1e3 * float(row["length_m"]), abs=1.6)
        assert float(mass) == pytest.approx(float(row["mass_kg"]) * kilogram, rel=1e-5, abs=0.06)

    total = issue.result.quantities.total("reinforcement") * kilogram
    assert sum(float(row[-1]) for row in schedule.values()) == pytest.approx(
        total, abs=0.05 * len(schedule)
    )
    totals = [float(row[-1]) for row in rows("TOTALS BY") if row[0] == "TOTAL"]
    assert totals == pytest.approx([total, total], abs=0.051)
    parts = [float(row[2]) for row in rows("QUANTITIES") if row[0] == "Reinforcement"]
    assert sum(parts) == pytest.approx(total, abs=0.5 * len(parts))


def test_straight_slab_bars_lie_where_the_setting_out_says(issue):
    def spans(cell):
        mirrored, text = "±" in cell, cell[2:].strip("±()")
        ends = [
            millimetres(end.lstrip("-")) / (-1e3 if end[0] == "-" else 1e3)
            for end in text.split(" to ")
        ]
        return [(ends[0], ends[-1])] + [(-ends[-1], -ends[0])] * mirrored

    cells, mark = {}, None
    for title in ("FLOOR BARS", "ROOF BARS"):
        for row in (row for sheet in issue.sheets for row in sheet.tables(title)):
            mark = row[0] if re.fullmatch(r"[A-Z]\d+", row[0]) else mark
            cells.setdefault(mark, []).extend(c for c in row if re.match(r"[xy] [-±\d]", c))
    for bars in issue.result.bar_sets:
        if bars.direction not in ("x", "y"):
            continue
        for axis, values in zip("xy", bars.centre_lines().T, strict=False):
            low, high = values.min(axis=0), values.max(axis=0)
            if axis != bars.direction:
                low = high = (low + high) / 2
            stated = np.array([s for c in cells[bars.mark] if c[0] == axis for s in spans(c)])
            inside = (stated[:, :1] - 0.012 < low) & (high < stated[:, 1:] + 0.012)
            assert inside.any(axis=0).all(), bars.mark
            for ends, actual in zip(stated.T, (low, high), strict=True):
                assert np.abs(ends[:, None] - actual).min(axis=1).max() < 0.012, bars.mark


def test_every_tendon_is_in_the_stressing_table(issue):
    tendons = issue.result.post_tensioning.tendons
    rows = [row for sheet in issue.sheets for row in sheet.tables("STRESSING TABLE")]
    rows = {row[1]: row for row in rows if row[0].isdigit()}
    assert rows.keys() == {tendon.mark for tendon in tendons}
    for tendon in tendons:
        order, _, level, strands, *_, force, elongation, _, _ = rows[tendon.mark]
        assert (int(order), int(strands)) == (tendon.order, tendon.strands)
        assert float(level) == pytest.approx(tendon.z, abs=5.1e-4)
        assert float(force) == pytest.approx(tendon.jacking_force, abs=0.51)
        assert float(elongation) == pytest.approx(tendon.elongation * 1e3, abs=0.51)


def test_every_sheet_says_whether_the_design_fails(issue):
    fails = issue.result.status == "fail"
    for number, sheet in enumerate(issue.sheets, 1):
        assert sheet.title["TANK"] == issue.result.tank.name
        assert sheet.title["SHEET"] == f"{number} OF {len(issue.sheets)}"
        assert (sheet.title["STATUS"] == "NOT FOR CONSTRUCTION") == fails
        for texts in (sheet.model_texts, sheet.paper_texts):
            assert any(text.text.startswith("THE DESIGN FAILS") for text in texts) == fails


def test_librecad_converts_every_sheet(issue):
    # Two thirds of its time would go on the curves of letters, so here each is one stroke.
    # test_files.py converts a sheet with LibreCAD's own font.
    fonts = issue.folder / ".librecad" / "fonts"
    fonts.mkdir(parents=True)
    letters = "".join(f"[{code:04x}]\n0,0;4,9\n\n" for code in (*range(33, 256), 0xFFFD))
    (fonts / "unicode.lff").write_text(f"# Format: LibreCAD Font 1\n\n{letters}")
    assert min(librecad_pages([sheet.path for sheet in issue.sheets], issue.folder)) > 20_000
