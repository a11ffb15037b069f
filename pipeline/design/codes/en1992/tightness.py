"""What EN 1992-3 requires of cracks, by tightness class."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pipeline.design.codes.en1992 import cracking, restraint
from pipeline.design.codes.rules import elastic
from pipeline.design.codes.rules.section import Forces, Note, Outcome, Relief, Requirement, Section
from pipeline.design.codes.rules.shell import ShellRules, vertical_in_wall
from tankmodel.arrays import Array
from tankmodel.records import NotChecked

_TIGHTNESS = "EN 1992-3, 7.3.1"


class Tightness:
    def __init__(self, rules: ShellRules) -> None:
        self.rules, self.tank, self.options = rules, rules.tank, rules.options

    def requirements(self) -> Iterator[Requirement]:
        remedy = "Thicken the concrete, lower reinforcement.cover or raise design.largest_bar."
        surface = Requirement(
            "crack width",
            "EN 1992-1-1, 7.3.4",
            "mm",
            remedy,
            partial(self._surface_crack, self.options.crack_width),
            (self.rules.sustained,),
        )
        yield surface
        if self.tank.prestress:
            yield replace(
                surface,
                name="crack width across tendons",
                clause="EN 1992-1-1, 7.3.4 and table 7.1N",
                evaluate=partial(self._surface_crack, self.options.tendon_crack_width),
                limits=("frequent",),
                where=lambda at: at.stressed & (at.direction == 0),
            )
        wet = replace(surface, clause=_TIGHTNESS, where=lambda at: at.bends & (at.head > 0))
        tightness = self.tank.tank.tightness_class
        prestress = "post-tension a round wall (`prestress`), or line the tank and lower "
        prestress += "tank.tightness_class."
        if tightness == 1:
            remedy = f"Thicken the concrete, {prestress}"
            yield replace(
                wet, name="through-crack width", remedy=remedy, evaluate=self._through_crack
            )
        elif tightness > 1:
            yield replace(
                wet,
                name="cracked depth",
                remedy=f"Too little of the section stays in compression: {prestress}",
                evaluate=partial(self._cracked_depth, self.options.negligible_tension),
                steel="helps",
                reported="direction",
                relief=Relief(
                    "slight tension (design.negligible_tension) is taken to crack nothing, where "
                    f"{_TIGHTNESS}(112) counts on no tensile strength",
                    partial(self._cracked_depth, 0.0),
                ),
            )
        yield Requirement(
            "early-age crack width",
            "EN 1992-3, annexes L and M",
            "mm",
            "Lower design.early_age.temperature_drop with a cooler mix, cast shorter pours "
            "(design.early_age.pour_length) or lower reinforcement.cover.",
            self._early_crack,
            where=lambda places: ~vertical_in_wall(places),
        )

    def not_checked(self) -> Iterator[NotChecked]:
        yield NotChecked(
            "Restraint after the early age",
            "restraint cracks are found for the hydration heat and for shrinkage up to "
            "design.early_age.shrinkage_age. Later shrinkage and the seasons are not in them, and "
            "they are not added to the cracks from the loads",
        )
        tightness = self.tank.tank.tightness_class
        if tightness:
            yield NotChecked(
                "Slight bending that reverses",
                "cracks from the two faces are taken to meet only where sustained loads put more "
                f"than fctm on each in turn. {_TIGHTNESS}(112) can be read to count any tension",
            )
        if tightness == 1:
            yield NotChecked(
                "Self-healing of through-cracks",
                "their limit presumes that they heal, which needs a range of strain in service "
                f"under 150 µε ({_TIGHTNESS}(113)). Confirm that if the level or the temperature "
                "changes often",
            )
            yield NotChecked(
                "Through-cracks between the mesh's nodes",
                "their width is greatest where a crack only just passes through, and a finer mesh "
                "has raised it by a fifth. If that check is over 0.8, run again with a "
                "mesh.refinement of 2",
            )
        elif tightness > 1:
            reason = (
                "early-age cracks pass through the section. Their width is checked, but where no "
                "prestress closes them they need a liner, water bars or injection"
            )
            if tightness == 3:
                reason += "; class 3 also calls for special measures, such as a liner or prestress"
            yield NotChecked(f"Tightness class {tightness}", reason)

    def _surface_crack(self, limit: float, forces: Forces, s: Section, note: Note) -> Outcome:
        state = elastic.opening(forces, s, self.rules.modular_ratio, note)
        width = cracking.crack_width(state, s, self.rules.cracking_stress, self.tank, note)
        return width, note("wmax", "widest crack allowed", "", limit, "mm")

    def _through_crack(self, forces: Forces, s: Section, note: Note) -> Outcome:
        state = elastic.opening(forces, s, self.rules.modular_ratio, note)
        through = (state.compressed.low < self._least_compressed(s, note)) | s.places.reverses[
            s.rows
        ]
        width = cracking.crack_width(state, s, self.rules.cracking_stress, self.tank, note)
        return np.where(through, width, 0.0), self._through_limit(s, note)

    def _cracked_depth(self, share: float, forces: Forces, s: Section, note: Note) -> Outcome:
        h = s.thickness
        x = elastic.opening(forces, s, self.rules.modular_ratio, note).compressed.low
        n, m = elastic.along_bars(forces)
        tension = n.high / h + 6 * m.high / h**2
        note("σct", "tension if uncracked", "n*/h + 6·m*/h²", tension, "MPa")
        negligible = share * self.rules.cracking_stress
        note("σ0", "tension that is taken to crack nothing", "", negligible, "MPa")
        depth = np.where(s.places.reverses[s.rows], h, h - x) * (tension > negligible)
        formula = (tension > negligible) & ~s.places.reverses[s.rows], "h − x", ""
        note(
            "hcr",
            "cracked depth: h if each face cracks in turn, 0 if σct ≤ σ0",
            formula,
            depth,
            "mm",
        )
        return depth, note(
            "hcr,max",
            "greatest cracked depth allowed",
            "h − xmin",
            h - self._least_compressed(s, note),
            "mm",
        )

    def _early_crack(self, _: Forces, s: Section, note: Note) -> Outcome:
        width = restraint.crack_width(s, self.tank, note)
        # Cracks that are dry, or that prestress closes, need not seal themselves.
        leaks = (s.places.head[s.rows] > 0) & ~s.places.clamped[s.rows]
        leaks &= self.tank.tank.tightness_class > 0
        wmax = note("wmax", "widest crack allowed anywhere", "", self.options.crack_width, "mm")
        limit = np.where(leaks, np.minimum(self._through_limit(s, note), wmax), wmax)
        formula = leaks, "min(wk1, wmax)", "wmax"
        return width, note("wlim", "widest crack allowed here", formula, limit, "mm")

    def _least_compressed(self, s: Section, note: Note) -> Array:
        least = np.minimum(self.options.least_compressed_depth, 0.2 * s.thickness)
        return note("xmin", "compressed depth that stops a crack", "", least, "mm", _TIGHTNESS)

    def _through_limit(self, s: Section, note: Note) -> Array:
        head = note("hD", "head of liquid", "", s.places.head[s.rows], "m")
        limit = cracking.through_crack_limit(head, s.thickness, self.options)
        note(
            "w5", "widest through-crack at hD/h ≤ 5", "", self.options.through_crack_low_head, "mm"
        )
        note(
            "w35",
            "widest through-crack at hD/h ≥ 35",
            "",
            self.options.through_crack_high_head,
            "mm",
        )
        formula = "w5 − (w5 − w35)·min(max((hD/h − 5)/30, 0), 1)"
        return note(
            "wk1", "widest through-crack that seals itself", formula, limit, "mm", _TIGHTNESS
        )
