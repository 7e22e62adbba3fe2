"""What titles, notes and sheet names state about a table: its trim, its signs and its basis."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from hydro.files.table_headings import plain, words_of
from hydro.files.table_units import LENGTHS
from hydro.stability.printed import StatedBasis

_NUMBER = r"[-+]? ?\d*[.,]?\d+(?:e[-+]?\d+)?"
_AFT, _FORWARD = r"stern|aft|astern", r"head|bow|stem|fwd|forward|fore|ahead"
_END = rf"(?:(?:by|to|towards?|when|is|for|if|trim|down|the|=|:) ?)*(?P<end>{_AFT}|{_FORWARD})\b"
_SIGN = r"(?P<sign>\+ ?(?:ve)?|\bpos(?:itive)?\b\.?|(?<![\w.])- ?(?:ve)?|\bneg(?:ative)?\b\.?)(?! ?[\d.,])"
_CONVENTIONS = (
    re.compile(rf"{_SIGN}\)? ?(?:values? )?{_END}"),
    re.compile(rf"\b{_END} ?(?:trim )?(?:is |= ?|: ?)?\(?{_SIGN}"),
)
_TRIM = re.compile(
    rf"\btrimm?\b(?P<before>[^\d+.,;-]{{0,24}}?)(?P<number>{_NUMBER}) ?(?P<unit>mm|cm|m|ft|feet|deg|%)?"
    rf"(?:et(?:er|re)s?)?\.? ?\(?(?:down )?(?:(?:by|at) (?:the )?)?(?P<after>(?:{_AFT}|{_FORWARD}|a|f)\b)?"
)
_TRIM_FILLER = rf"(?:by|the|of|is|at|m|ft|initial|upright|{_AFT}|{_FORWARD}| )*"


class StatedTrim(NamedTuple):
    value: float
    unit: str | None = None
    signed: bool = False  # positive by the stern, whatever the table's own sign


def clauses_on(line: str, *, trim: bool) -> str:
    """The parts of a line that speak of trim, or else of longitudinal centres. One with no subject keeps the last."""
    kept, of_trim, of_centres = [], True, True
    for clause in re.split(r"(?=[;|]|[.,] [a-z]| and (?:trim|lc[bfg]|longitudinal))", plain(line)):
        subjects = bool(re.search(r"\btrim", clause)), bool(re.search(r"\b(lc[bfg]|longitudinal)", clause))
        of_trim, of_centres = subjects if any(subjects) else (of_trim, of_centres)
        kept += [clause] * (of_trim if trim else of_centres)
    return "".join(kept)


def positive_end(text: str) -> int:
    """+1 if the text says that forward is positive, −1 if aft is, and 0 if it is silent."""
    found = [each for pattern in _CONVENTIONS if (each := pattern.search(plain(text)))]
    if not found:
        return 0
    first = min(found, key=lambda each: each.start())
    if first["sign"].strip() == "-" and re.search(r"\w - \w", first.string[max(first.start() - 2, 0) : first.end()]):
        return 0  # a dash, as in "Trim - by stern"
    raised = -1 if re.match(r"[ -]up\b", first.string[first.end("end") :]) else 1  # "bow up" is by the stern
    return raised * (1 if first["sign"][0] in "+p" else -1) * (-1 if re.fullmatch(_AFT, first["end"]) else 1)


def named_end(text: str) -> int:
    """As `positive_end`, for a heading such as "Trim by stern" or "LCB aft of FP"."""
    words = re.sub(r"\b(aft|fore|forward|fwd) (perp\w*|pp|end)", "", words_of(text))
    return positive_end(text) or bool(re.search(rf"\b({_FORWARD})\b", words)) - bool(re.search(rf"\b({_AFT})\b", words))


def origin_in(text: str) -> str | float | None:
    words = words_of(text)
    if re.search(r"\b(a?mid ?ships?|mid|ms|l ?(pp)? 2)\b", words) or re.search("[⊗⊕¤]", text):
        return "midships"
    if re.search(r"\b(ap|a p|app|aft perp\w*|after perp\w*)\b", words):
        return "ap"
    if re.search(r"\b(fp|f p|fpp|(fore|forward|fwd) perp\w*)\b", words):
        return "fp"
    return 0.0 if re.search(r"\b(zero|origin|x 0|fr(ame)? 0)\b", words) else None


def trim_in(line: str) -> StatedTrim | None:
    """The trim of a title such as "Trim = -0.50 m", "trim 1 m by the head" or "even keel"."""
    text = re.sub(rf"{_NUMBER} ?(t|kg) ?/ ?m\S*", " ", clauses_on(line, trim=True))  # a density is no trim
    for pattern in _CONVENTIONS:
        text = pattern.sub(" ", text) if positive_end(text) else text
    text = re.sub(rf"({_NUMBER} ?(?:m|ft)?) (trim)\b(?! ?[=:]? ?[-+]?\d)", r"\2 \1", text)
    text = re.sub(rf"\b({_AFT}|{_FORWARD}) (trim)\b", r"\2 \1", text)
    for found in _TRIM.finditer(text):
        before = words_of(found["before"])
        if re.fullmatch(_TRIM_FILLER, before):
            value = _number(found["number"])
            unit = {"feet": "ft"}.get(found["unit"], found["unit"]) or ("ft" if "ft" in before.split() else None)
            if found["after"]:
                return StatedTrim(abs(value) * (1 if re.fullmatch(f"{_AFT}|a", found["after"]) else -1), unit, True)
            end = named_end(before)
            return StatedTrim(value * (-end or 1), unit, bool(end))
    return StatedTrim(0.0) if re.search(r"\b(even|level) (keel|trim)\b|\b(no|zero) trim\b", plain(line)) else None


def trim_in_name(name: str, others: Iterable[str]) -> StatedTrim | None:
    """The trim of a sheet named 0.00, -0.50 or "KN 1.0 aft". Sheets named 1, 2, 3 are pages."""
    if trim := trim_in(name):
        return trim
    prefix = r"^(?:kn|hyd\w*|cross curves?|tr?)?[ =]*"
    bare, *rest = (re.sub(prefix, "", plain(each)) for each in (name, *others))
    if not re.fullmatch(rf"{_NUMBER} ?(m|ft)? ?(by )?({_AFT}|{_FORWARD}|a|f)?", bare):
        return None
    if bare.isdigit() and not any(re.match(r"0|[-+]\d|\d+[.,]\d", each) for each in (bare, *rest)):
        return None
    return trim_in(f"trim {bare}")


def assumed_kg_in(lines: Iterable[str]) -> tuple[float, str | None] | None:
    """The height and unit of a statement such as "Assumed KG = 6.0 m"."""
    pattern = (
        rf"\b(?:kg|vcg|pole(?: height)?)\b(?: assumed)?(?: ?\((m|ft)\))? ?(?:[=:,]|of|at)? ?({_NUMBER}) ?(m|ft|feet)?"
    )
    for line in lines:
        if found := re.search(pattern, plain(line)):
            return _number(found[2]), {"feet": "ft"}.get(found[3], found[3]) or found[1]
    return None


def is_own(lines: Iterable[str]) -> bool:
    """Whether this program wrote the basis."""
    return any(re.match(r"program:? hydro \d", plain(line)) for line in lines)


def basis_in(lines: list[str], own: bool) -> StatedBasis:
    text = "\n".join(map(plain, lines))
    modes = {
        mode
        for mode, pattern in (
            ("free", r"\bfree(?:ly)?[ -](?:to[ -])?trim|\btrim\w*[ :=]+free\b"),
            ("fixed", r"\b(?:fixed|constant)[ -]trim|\btrim\w*[ :=]+fixed\b(?! trim)"),
        )
        if re.search(pattern, text)
    }
    stated: dict[str, Any] = {"trim_mode": modes.pop() if len(modes) == 1 else None}
    density = _after(r"(?:density|specific gravity|\bs\.?g\b\.?|ρ)(?: of)?(?: \w*water)?(?: ?\([^)]*\))?[ =:,]*", text)
    if density is not None:
        density /= 1000 if density > 900 else 1
        stated["density"] = density if 0.95 <= density <= 1.3 or own else None
    if own:
        stated |= {
            "vcg": _after("assumed vcg ", text),
            "lcg": _after(r"(?m)^trim\b.*\blcg ", text),
            "shell_factor": _after("shell factor ", text),
            "ap": _after(r"\bap at x = ", text),
            "fp": _after(r"\bfp at x = ", text),
        }
        cases = [re.match(r"Damage:? (.*?)[,;]? ?by lost buoyancy", line) for line in lines]
        stated["damage"] = next((case[1] for case in cases if case), None)
    return StatedBasis(**stated)


def metres(value: float, unit: str | None, default: str) -> float:
    return value * LENGTHS[unit or default]


def _after(lead: str, text: str) -> float | None:
    found = re.search(rf"{lead}({_NUMBER})", text)
    return _number(found[1]) if found else None


def _number(text: str) -> float:
    return float(text.replace(" ", "").replace(",", ".")) + 0.0
