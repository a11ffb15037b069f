"""The tank's shape in plan.

A plan is the outline of the wall's inner face, centred on the origin. Other outlines (the
mid-surface, the outer face, a raft's edge) are named by their `offset` outward from it.

Code that differs by shape in a higher package is a `functools.singledispatch` function on the
plan's type, so that a shape is chosen once, where the description makes its plan.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from tankmodel.arrays import Array

Axis = Literal["x", "y"]


class Plan(ABC):
    axes: ClassVar[tuple[Axis, ...]]
    """The directions in which wind and earthquake must be applied."""
    axisymmetric: ClassVar[bool]
    """Whether a load along x stands for that load from any side."""
    wall_panels: ClassVar[tuple[str, ...]]

    @abstractmethod
    def width(self, axis: Axis, offset: float = 0.0) -> float:
        """The outline's extent along an axis."""

    @abstractmethod
    def area(self, offset: float = 0.0) -> float: ...

    @abstractmethod
    def perimeter(self, offset: float = 0.0) -> float: ...

    @abstractmethod
    def second_moment(self, axis: Axis, offset: float = 0.0) -> float:
        """∫x² dA (or ∫y² dA) over the area inside the outline."""

    @abstractmethod
    def outline(self, offset: float = 0.0, points: int = 72) -> Array:
        """(k, 2) corners of the outline, anticlockwise; `points` is for curved ones."""

    @abstractmethod
    def offset_of(self, xyz: Array) -> Array:
        """The offset of the outline that passes through each point."""

    @abstractmethod
    def outward(self, xyz: Array) -> Array:
        """(n, 3) horizontal unit normal of the wall nearest each point, away from the liquid."""

    @property
    def least_width(self) -> float:
        return min(self.width("x"), self.width("y"))


@dataclass(frozen=True)
class Circle(Plan):
    radius: float

    axes = ("x",)
    axisymmetric = True
    wall_panels = ("wall",)

    def width(self, axis: Axis, offset: float = 0.0) -> float:
        return 2 * (self.radius + offset)

    def area(self, offset: float = 0.0) -> float:
        return math.pi * (self.radius + offset) ** 2

    def perimeter(self, offset: float = 0.0) -> float:
        return 2 * math.pi * (self.radius + offset)

    def second_moment(self, axis: Axis, offset: float = 0.0) -> float:
        return math.pi * (self.radius + offset) ** 4 / 4

    def outline(self, offset: float = 0.0, points: int = 72) -> Array:
        theta = np.linspace(0, 2 * np.pi, points, endpoint=False)
        return (self.radius + offset) * np.column_stack([np.cos(theta), np.sin(theta)])

    def offset_of(self, xyz: Array) -> Array:
        return np.hypot(xyz[:, 0], xyz[:, 1]) - self.radius

    def outward(self, xyz: Array) -> Array:
        x, y = xyz[:, 0], xyz[:, 1]
        x = np.where((x == 0) & (y == 0), 1.0, x)
        radius = np.sqrt(x * x + y * y)
        return np.column_stack([x / radius, y / radius, np.zeros(len(xyz))])


@dataclass(frozen=True)
class Rectangle(Plan):
    length: float
    """Along x."""
    breadth: float
    """Along y."""

    axes = ("x", "y")
    axisymmetric = False
    wall_panels = ("east", "north", "west", "south")
    """The walls that face +x, +y, −x and −y."""

    def width(self, axis: Axis, offset: float = 0.0) -> float:
        return (self.length if axis == "x" else self.breadth) + 2 * offset

    def area(self, offset: float = 0.0) -> float:
        return self.width("x", offset) * self.width("y", offset)

    def perimeter(self, offset: float = 0.0) -> float:
        return 2 * (self.width("x", offset) + self.width("y", offset))

    def second_moment(self, axis: Axis, offset: float = 0.0) -> float:
        return self.area(offset) * self.width(axis, offset) ** 2 / 12

    def outline(self, offset: float = 0.0, points: int = 72) -> Array:
        x, y = self.width("x", offset) / 2, self.width("y", offset) / 2
        return np.array([[x, -y], [x, y], [-x, y], [-x, -y]])

    def offset_of(self, xyz: Array) -> Array:
        return self._beyond(xyz).max(axis=1)

    def outward(self, xyz: Array) -> Array:
        rows, axis = np.arange(len(xyz)), self._beyond(xyz).argmax(axis=1)
        normal = np.zeros((len(xyz), 3))
        normal[rows, axis] = np.where(xyz[rows, axis] < 0, -1.0, 1.0)
        return normal

    def _beyond(self, xyz: Array) -> Array:
        return np.abs(xyz[:, :2]) - np.array([self.length, self.breadth]) / 2
