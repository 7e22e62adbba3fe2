"""What each fitted cause means, in words for a survey report."""

from hydro.verify.causes import Cause
from hydro.verify.cells import KN
from hydro.verify.model import Departure, Model


def describe_cause(cause: Cause, departure: Departure, model: Model) -> tuple[str, float | None]:
    """The sentence, and the fitted value."""
    value, table, hull = cause.value(departure), f"The {model.grid.name}", model.hull
    match cause.fields:
        case ("other_mode",) if model.fixed_trim:
            return f"{table} fits free trim, though it states fixed trim.", None
        case ("other_mode",):
            return f"{table} fits fixed trim: the ship was not left free to trim as it heels.", None
        case ("vcg",):
            vcg = model.vcg + value
            return f"{table} fits free trim with an assumed VCG of {vcg:.2f} m, not {model.vcg:g} m.", vcg
        case ("other_sign",):
            return f"{table} fits the opposite sign of trim. Check its convention, and set --trim-positive.", None
        case ("height",) if KN in model.grid.keys:
            kg = getattr(model.grid.table, "assumed_kg", 0.0) - value
            advice = f" If its figures are GZ for an assumed KG, give --assumed-kg {kg:.3f}." if kg > 0.3 else ""
            return (
                f"{table} differs by {value:+.3f} m × sin φ: its levers are measured from a point "
                f"{_off(value)} the hull's baseline.{advice}"
            ), value
        case ("height",):
            return f"{table} measures KB and KM from a point {_off(value)} the hull's baseline.", value
        case ("height", "draft"):
            return f"{table} measures drafts and heights from a keel {_off(value)} the hull's baseline.", value
        case ("draft",):
            return f"{table} measures drafts, but not heights, from a keel {_off(value)} the hull's baseline.", value
        case ("shift",):
            return (
                f"{table} measures LCB and LCF from x = {model.origin - value:.3f} m, not from {model.origin:.3f} m. "
                "Check --ap and --fp, or give --x-origin."
            ), model.origin - value
        case ("other_way",):
            return f"{table} has LCB and LCF positive the other way. Set --x-positive.", None
        case ("arm",):
            lpp = hull.lpp / (1 + value)
            return (
                f"MCT is {value:+.1%} off throughout, as if Lpp were {lpp:.2f} m and not {hull.lpp:.2f} m. "
                "Check --ap and --fp. An MCT taken from GMl instead of BMl is also a few per cent lower."
            ), lpp
    return (
        f"{table} has {1 + value:.4f} times the hull's displacement: a density of "
        f"{hull.density * (1 + value):.4f} t/m³ instead of {hull.density:g}, or a shell factor of "
        f"{hull.shell_factor * (1 + value):.4f} instead of {hull.shell_factor:g}."
        + (" A coarse mesh of the hull would also lack that much volume." if 0 < value < 0.01 else "")
    ), 1 + value


def _off(depth: float) -> str:
    return f"{abs(depth):.3f} m {'under' if depth > 0 else 'over'}"
