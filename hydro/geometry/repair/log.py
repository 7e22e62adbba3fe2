"""The account that the steps of a repair keep, and the tolerances that they share."""

from dataclasses import dataclass, field

from hydro.arrays import Floats
from hydro.results import figure

# Shares of the hull's greatest extent.
ROUNDING = 2e-7  # what single precision loses
SEAM = 6e-5  # points this close were meant to be one: 6 mm in 100 m
CRACK = 3e-3  # rims this close face each other across a crack


@dataclass
class Log:
    steps: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    rims: list[Floats] = field(default_factory=list)  # segments (n × 2 × 3) that were closed
    deck: list[Floats] = field(default_factory=list)  # points of a deck that the file does not have

    def count(self, number: int, text: str, plural: str = "s") -> None:
        """Adds a step if anything was done. In `text`, {n} is the number and {s} its plural ending."""
        if number:
            self.steps.append(text.format(n=f"{number:,}", s=plural if number > 1 else ""))


def place_of(point: Floats) -> str:
    """A point for a message. Repairs run before the baseline is known, so z is from the file's zero."""
    return ", ".join(f"{axis} = {figure(round(float(value), 3), 4)}" for axis, value in zip("xyz", point, strict=True))
