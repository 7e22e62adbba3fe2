"""A loading condition: what is on board, before it meets a ship."""

from dataclasses import dataclass, field

from hydro.errors import InputError, excerpt


@dataclass(frozen=True, kw_only=True)
class Weight:
    """Tonnes and metres. `fsm` is in t·m, with the liquid's density already in it."""

    name: str
    mass: float
    vcg: float
    lcg: float | None = None
    tcg: float = 0.0
    fsm: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Fill:
    tank: str
    percent: float
    density: float


@dataclass(frozen=True, kw_only=True)
class Condition:
    """Made by `load_condition`."""

    name: str
    weights: tuple[Weight, ...]
    fills: tuple[Fill, ...] = ()
    ice: float = 0.0  # times the standard allowance
    particulars: dict[str, float] = field(default_factory=dict)
    file: str | None = None
    sha256: str | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()

    def check(self) -> None:
        if not sum(weight.mass for weight in self.weights) > 0:
            raise InputError("its weights add up to nothing, or less", "List the lightship and what is on board.")
        placed = [weight.lcg is not None for weight in self.weights if weight.mass]
        if any(placed) and not all(placed):
            lacking = next(weight for weight in self.weights if weight.mass and weight.lcg is None)
            cause = f"the weight {excerpt(lacking.name)} has no lcg, though others have"
            raise InputError(cause, "Give it for all, or for none to float at even keel.")
        tanks = [fill.tank for fill in self.fills]
        if twice := [tank for index, tank in enumerate(tanks) if tank in tanks[:index]]:
            raise InputError(f"the tank {excerpt(twice[0])} is filled twice", "Keep one.", "[[fills]]")
