"""The report as a reader gets it."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from html.parser import HTMLParser

import numpy as np
import pytest

import pipeline
from exporters.report import write_report
from exporters.report.charts import Patch, Series, chart, contour_map
from exporters.report.forces import envelopes
from exporters.report.page import render
from exporters.report.parts import laid_flat
from exporters.report.steel import zone_rows
from pipeline.examples import example
from tankmodel.forces import RESULTANTS, Mode
from tankmodel.records import Check, Findings
from tests.support import grouped, solved

KINDS = grouped(["golbasi", "buried-90ft", "piled", "dome", "rectangular"])
HOSTILE = """</style></title><script>x</script> $\\frac$ {{ 1 }} "ş" & 'q'"""


class Page(HTMLParser):
    """Each section's text, and its tables' rows."""

    def __init__(self, source):
        super().__init__()
        self.source, self.section, self.row = source, "head", None
        self.text, self.rows = defaultdict(str), defaultdict(list)
        self.tags, self.attributes = Counter(), defaultdict(list)
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] += 1
        for name, value in attributes:
            self.attributes[name].append(value)
        if tag in ("section", "header"):
            self.section = dict(attributes).get("id", tag)
        if tag == "tr":
            self.row = []
        if tag in ("td", "th"):
            self.row.append("")
        self.text[self.section] += " " * (tag in ("td", "th", "text", "small", "span"))

    def handle_endtag(self, tag):
        if tag == "tr":
            self.rows[self.section].append([" ".join(cell.split()) for cell in self.row])
            self.row = None

    def handle_data(self, data):
        self.text[self.section] += data.replace("\u00a0", " ")
        if self.row:
            self.row[-1] += data


@cache
def page(name):
    return Page(render(solved(name)))


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


@pytest.mark.parametrize("name", KINDS)
def test_it_stands_alone_and_its_links_lead_somewhere(name):
    report = page(name)
    assert not {"script", "img", "iframe", "object"} & set(report.tags)
    assert not re.search(r"https?:|url\(|@import|\bnan\b|\bNaN\b|\binf\b|>None<", report.source)
    ids = report.attributes["id"]
    assert len(ids) == len(set(ids))
    assert set(report.attributes["href"]) <= {"data:,", *(f"#{each}" for each in ids)}
    assert len(report.source.encode()) < 3e6


@pytest.mark.parametrize("name", KINDS)
def test_every_record_is_printed(name):
    result, report = solved(name), page(name)
    scale = result.tank.display.scale
    rows = report.rows["checks"][1:]
    for column, field in ((3, "demand"), (4, "capacity")):
        expected = sorted(getattr(check, field) * scale(check.unit) for check in result.checks)
        printed = sorted(number(row[column]) for row in rows)
        assert printed == pytest.approx(expected, rel=5e-4, abs=1e-7)
    assert sum(row[-1] == "FAIL" for row in rows) == len(result.findings.failures)
    kinds = {(check.name, check.part) for check in result.checks}
    assert report.tags["article"] >= len(kinds)
    assert report.tags["article"] + report.tags["details"] == len(result.checks)
    names = {row[0] for row in report.rows["combinations"]}
    assert names == {"Name", *(each.name for each in result.loads.combinations)}
    assert all(case.title in report.text["loads"] for case in result.loads.cases)
    assert all(cut.cut in report.text["forces"] for cut in result.cuts)
    verdict = report.text["verdict"].lower()
    assert all(each.subject.lower() in verdict for each in result.findings.not_checked)
    assert all(each.replace("`", "").lower() in verdict for each in result.findings.warnings)
    assert result.tank.source.sha256 in report.text["record"]


def test_a_failing_design_says_so_first_and_says_what_to_do():
    result, report = solved("golbasi"), page("golbasi")
    freeboard = next(check for check in result.checks if check.name == "freeboard")
    assert "NOT FOR CONSTRUCTION" in report.text["header"]
    assert report.text["verdict"].split()[:3] == ["1", "Verdict", "FAIL"]
    assert freeboard.remedy.replace("`", "") in report.text["verdict"]


def test_a_check_without_capacity_fails_the_verdict():
    result = solved("reinforced")
    assert Page(render(result)).text["verdict"].split()[2] == "PASS"
    hopeless = Check("bearing", "ground", "edge", "", 5.0, 0.0, "kPa", "", "Widen it.")
    report = Page(render(replace(result, findings=result.findings + Findings((hopeless,)))))
    assert report.text["verdict"].split()[2] == "FAIL"
    assert report.rows["verdict"][1][3:] == ["5", "0", "kPa", "∞", "FAIL"]


def test_defaults_are_marked():
    rows = {row[0]: row[1:3] for row in page("golbasi").rows["input"]}
    assert rows["tank.inner_diameter"] == ["15 m", ""]
    assert rows["design.gamma_c"] == ["1.5", "default"]


def test_a_us_tank_shows_no_si_unit():
    report = page("buried-90ft")
    assert "90'-0\" inside" in report.text["tank"]
    # The input's meanings are those of the reference, which serves both systems.
    values = " ".join(row[1] for row in report.rows["input"])
    others = " ".join(text for id, text in report.text.items() if id not in ("input", "head"))
    assert re.findall(r"\d (?:m|mm|kg)\b|\(m\)|\bk(?:N|Pa)|MPa|m[²³]", values + others) == []


def test_users_text_stays_text():
    changes = {
        "name": HOSTILE,
        "drawings": {"project": HOSTILE, "revision": '"}</b>'},
        "rates": {"currency": "<script>", "concrete": {"cost": 1}},
        "section_cuts": [{"name": HOSTILE, "level": 1}],
    }
    result = pipeline.run(example("reinforced", changes), solver="harmonic")
    cases = tuple(replace(case, title=HOSTILE) for case in result.loads.cases)
    findings = result.findings + Findings(warnings=(f"`{HOSTILE}`",))
    report = Page(
        render(replace(result, loads=replace(result.loads, cases=cases), findings=findings))
    )
    assert (report.tags["script"], report.tags["style"]) == (0, 1)
    assert all(HOSTILE in report.text[id] for id in ("header", "verdict", "loads", "forces"))
    line = Series(np.array([0.0, 1.0]), np.array([0.0, 1.0]))
    plot = Page(str(chart(HOSTILE, HOSTILE, HOSTILE, [line], upright=False)))
    assert (plot.tags["script"], plot.text["head"].count(HOSTILE)) == (0, 3)


def test_the_same_input_gives_the_same_bytes(tmp_path):
    for name in "ab":
        tank = example("reinforced", {"drawings": {"date": "1 May"}})
        write_report(pipeline.run(tank, solver="harmonic"), tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_cost_and_carbon():
    free = {"cost": 0, "carbon": 0}
    rates = {"concrete": {"cost": 100, "carbon": 300}, "formwork": free, "reinforcement": free}
    tank = example("reinforced", {"rates": rates | {"multiplier": 1.5, "currency": "EUR"}})
    text = Page(render(pipeline.run(tank, solver="harmonic"))).text["quantities"]
    volume = tank.geometry.wall_volume + tank.geometry.floor_volume
    assert f"× 1.5 = {150 * volume:,.0f} EUR" in text
    assert f"{300 * volume:,.0f} kg CO₂e" in text


def test_the_codes_period_stands_beside_the_full_tanks_main_mode():
    result = solved("golbasi")
    shares = (("empty", 0.1, 0.9), ("full", 0.3, 0.2), ("full", 0.2, 0.7))
    modes = tuple(Mode(state, period, (share, 0.0, 0.0)) for state, period, share in shares)
    rows = Page(render(replace(result, modes=modes))).rows["model"][-3:]
    period = result.loads.seismic["x"].impulsive_period
    assert [row[-1] for row in rows] == ["", "", f"Ti = {period:.4g} s along x"]


@pytest.mark.parametrize("name", ["golbasi", "buried-90ft"])
def test_the_plotted_envelope_is_that_of_the_section_cuts(name):
    result = solved(name)
    strength = envelopes(result)[0]
    wall = laid_flat(
        result.tank.geometry.plan, result.analyses[0].model, "wall", result.tank.display
    )
    cuts = [c for c in result.cuts if c.cut == "wall foot" and c.limit in ("ultimate", "seismic")]
    for resultant, unit in (("n1", "kN/m"), ("m2", "kNm/m"), ("v2", "kN/m")):
        k = RESULTANTS.index(resultant)
        band = wall.band(strength.least[:, k], strength.greatest[:, k], unit)
        values = [cut.forces[k] * result.tank.display.scale(unit) for cut in cuts]
        assert (band.least[0], band.values[0]) == pytest.approx(
            (min(values), max(values)), abs=1e-4
        )


@pytest.mark.parametrize("name", KINDS)
def test_each_zone_is_listed_with_its_own_steel(name):
    result = solved(name)
    tank, model = result.tank, result.analyses[0].model
    parts = [laid_flat(tank.geometry.plan, model, p, tank.display) for p in tank.geometry.parts]
    rows = [row for part in parts for row in zone_rows(result, part)]
    assert len(rows) == len(result.shell.zones)
    for row in (row for row in rows if row.zone.direction != "radial"):
        assert row.provided == pytest.approx(row.zone.size.area / row.zone.spacing)
        assert row.marks


def test_a_map_puts_its_darkest_band_where_the_force_is():
    x, y = np.meshgrid(np.linspace(0, 10, 11), np.linspace(0, 5, 6))
    for sign in (1, -1):
        drawn = contour_map("", ("x", "y"), [Patch("", x, y, sign * x * y)], to_scale=True)
        bands = re.findall(r'd="M([\d.]+) ([\d.]+)[^"]*" class="contour" fill="#(\w+)"', drawn)
        left, top, _ = min(bands[: len(bands) // 2], key=lambda band: band[2])
        # The frame is 252 by 126, from (50, 33): this is its top right corner.
        assert float(left) > 270 and float(top) < 50
