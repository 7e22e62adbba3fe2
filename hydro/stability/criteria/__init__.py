"""The sets of criteria, by name."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from hydro.errors import InputError, excerpt, suggest
from hydro.stability.criteria import damage, general, heeling, weather
from hydro.stability.criteria.base import Context, Criterion
from hydro.stability.criteria.own import own_limits
from hydro.stability.righting import Righting
from hydro.stability.ship import Limit, Ship

Set = Callable[[Righting, Context], list[Criterion]]

INTACT: dict[str, Set] = {
    "general": general.general,
    "weather": weather.weather,
    "passenger": heeling.passenger,
    "grain": heeling.grain,
    "timber": general.timber,
    "fishing": general.fishing,
    "supply": general.supply,
    "container": general.container,
    "pontoon": heeling.pontoon,
    "wide": general.wide,
}
DAMAGED: dict[str, Set] = {
    "marpol": damage.marpol,
    "loadline": damage.loadline,
    **{kind: partial(damage.solas, kind=kind) for kind in damage.SOLAS},
}
SETS = INTACT | DAMAGED


def choose_sets(ship: Ship, asked: str | Iterable[str] | None, *, damaged: bool = False) -> tuple[str, ...]:
    """Those asked for; or else the ship file's, or the default, with the user's own."""
    own = list(dict.fromkeys(limit.group for limit in ship.limits))
    fitting = [*(DAMAGED if damaged else INTACT), *own]
    names = asked.split(",") if isinstance(asked, str) else list(ship.criteria if asked is None else asked)
    names = [name.strip().lower() for name in names if name.strip()]
    for name in names:
        if name not in (*SETS, *own):
            raise InputError(f"there is no set {excerpt(name)}", suggest(name, fitting), "criteria")
        if name not in fitting and asked is not None:
            cause = f"the set '{name}' is for {'an intact' if damaged else 'a damaged'} ship"
            raise InputError(cause, f"Use one of: {', '.join(fitting)}.", "criteria")
    if asked is None:
        names = [name for name in names if name in fitting] or ["marpol" if damaged else "general"]
        names += [] if damaged or ship.criteria else own
    if not names:
        raise InputError("no set is named", f"Use one of: {', '.join(fitting)}.", "criteria")
    return tuple(dict.fromkeys(names))


def evaluate(ship: Righting, context: Context, limits: Sequence[Limit]) -> list[Criterion]:
    outcomes = []
    for name in context.sets:
        if name in SETS:
            outcomes += SETS[name](ship, context)
        else:
            outcomes += own_limits(ship, [limit for limit in limits if limit.group == name])
    return outcomes


def scope(sets: Sequence[str]) -> str:
    """What a verdict covers, and which mandatory criteria it does not."""
    text = f"This covers the set{'s' * (len(sets) > 1)} {', '.join(sets)}."
    if not DAMAGED.keys() & set(sets):
        if not {"general", "timber", "fishing", "supply", "container", "pontoon", "wide"} & set(sets):
            text += " The general criteria (IS Code A 2.2) are mandatory, and were not checked."
        if "weather" not in sets:
            text += " The weather criterion (IS Code A 2.3) is mandatory, and was not checked."
    return text
