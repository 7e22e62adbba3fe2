"""What the headings of a booklet's tables mean."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

IGNORE = "ignore"
DRAFT, DISPLACEMENT, VOLUME, TRIM, HEEL, KN = "draft_m", "displacement_t", "volume_m3", "trim_m", "heel_deg", "kn_m"
TRIM_ANGLE, DRAFT_AFT, DRAFT_FORWARD, POLE = "trim_deg", "draft_aft_m", "draft_forward_m", "assumed_kg_m"

NAMES = {
    DRAFT: "draft",
    DISPLACEMENT: "displacement",
    VOLUME: "volume",
    TRIM: "trim",
    HEEL: "heel",
    KN: "KN",
    DRAFT_AFT: "draft aft",
    DRAFT_FORWARD: "draft forward",
    "lcb_m": "LCB",
    "tcb_m": "TCB",
    "kb_m": "KB",
    "waterplane_area_m2": "waterplane area",
    "lcf_m": "LCF",
    "tpc_t_cm": "TPC",
    "mct_tm_cm": "MCT",
    "bmt_m": "BMt",
    "bml_m": "BMl",
    "kmt_m": "KMt",
    "kml_m": "KMl",
    "wetted_area_m2": "wetted area",
    "lwl_m": "Lwl",
    "bwl_m": "Bwl",
    "cb": "Cb",
    "cp": "Cp",
    "cm": "Cm",
    "cw": "Cw",
    "lcg_m": "LCG",
    "flooding_deg": "flooding angle",
    "deck_edge_deg": "deck-edge angle",
}

_DRAFT = (
    r"(?:\b(?:drafts?|draughts?|dft|tiefgang|tirant|calado|diepgang|pescaggio|immersione|d[yj]e?[pbu]+g\w+|syvays"
    r"|zanurzenie|осадка|βυθισμα)\b|吃水|喫水|흘수|^(?:t|tm|d|dm)\b(?! (?:cm|m cm|in)\b))"
)
_DISPLACEMENT = (
    r"(?:\b(?:d[ie]s?pl\w*|disp|dspl|verdra\w+|dislocamento|deslocamento|waterverpl\w+|wypor\w+|uppouma|водоизм\w*"
    r"|εκτοπισμα|delta)\b|排水量|배수량|^δ)"
)
_AFT, _FORWARD = r"\b(?:ap|a p|aft|stern)\b", r"\b(?:fp|f p|fwd|fore|forward|bow)\b"
_LONG = r"(?:l|long\w*)"

# The first that matches decides, so a phrase stands before the words that it contains.
_MEANINGS = [
    (key, re.compile(pattern))
    for key, pattern in (
        (IGNORE, r"\b(?:gm[tl]?|rm|dwt|dead ?weight|heeled|supplied|tcg|status|remarks?|limit\w*|sounding|ullage)\b"),
        (IGNORE, r"\b(?:corr\w*|change|diff\w*|increment)\b(?!.*\btrim\b)|\bkn sin|\bkg sin|\bdeck incl"),
        ("flooding_deg", r"flood|\bdfa\b|^(?:[φθ]|phi|theta) ?f\b"),
        ("deck_edge_deg", r"\bdeck ?(?:edge|imm)|\bdei\b"),
        (KN, r"^(?:kn|gz)\b|\bkn\b(?! m cm)|cross curve"),
        (POLE, r"\b(?:assumed|pole)\b"),
        ("mct_tm_cm", r"\b(?:mct\w*|mtc\w*|mt ?[1i]\w*|mtm|mom\w* (?:to|for) (?:change |alter )?trim|trim\w* mom)"),
        ("tpc_t_cm", r"\b(?:tpc\w*|tpi|tp ?1 ?(?:cm)?|tcm|ton\w* per (?:c\w+|in\w*))\b|^immersion\b.*\b(?:cm|in)"),
        (DRAFT_AFT, rf"(?=.*{_DRAFT})(?!.*\b(?:lc[bf]|trim)\b.*{_DRAFT}).*{_AFT}|^ta\b"),
        (DRAFT_FORWARD, rf"(?=.*{_DRAFT})(?!.*\b(?:lc[bf]|trim)\b.*{_DRAFT}).*{_FORWARD}|^tf\b"),
        (DRAFT, rf"{_DRAFT}.*\blcf\b|^lcf {_DRAFT}"),
        ("lcb_m", rf"\b(?:lcb|l c b|xb|xcb|{_LONG} cent\w+ (?:of )?buoy\w*)\b"),
        ("lcf_m", rf"\b(?:lcf|l c f|lca|xf|xcf|(?:{_LONG} )?cent\w+ (?:of )?flo\w*)\b"),
        ("lcg_m", r"\b(?:lcg|l c g|xg)\b"),
        ("tcb_m", r"\b(?:tcb|t c b|yb|trans\w* cent\w+ (?:of )?buoy\w*)\b"),
        ("kb_m", r"\b(?:kb|vcb|v c b|k b|zb|vert\w* cent\w+ (?:of )?buoy\w*)\b"),
        ("kml_m", rf"\b(?:km ?{_LONG}|{_LONG} ?km|k m l|l k m|long\w* metacent(?:re|er))\b"),
        ("bml_m", rf"\b(?:bm ?{_LONG}|{_LONG} ?bm|b m l|long\w* metacentric rad\w+)\b"),
        ("kmt_m", r"\b(?:kmt?|tkm|k m|zm|(?:trans\w* )?metacent(?:re|er))\b"),
        ("bmt_m", r"\b(?:bmt?|tbm|b m|metacentric rad\w+)\b"),
        ("cb", r"\b(?:cb|block)\b"),
        ("cp", r"^(?!.*\bvert).*\b(?:cp|prismatic)\b"),
        ("cw", r"\b(?:cwp?|cwl|water ?(?:pl|line)\w* (?:area )?coef\w*)\b"),
        ("cm", r"^c ?m\b|\b(?:mid\w*|sect\w*) (?:area )?coef"),
        ("wetted_area_m2", r"\b(?:wsa|wetted|wet surf\w*)\b"),
        ("waterplane_area_m2", r"\b(?:wpa|awp?|awl|wla|(?:water ?(?:pl|line)\w*|wp|wl) area|waterplane)\b"),
        ("lwl_m", r"\b(?:lwl|(?:wl|waterline) length)\b"),
        ("bwl_m", r"\b(?:bwl|(?:wl|waterline) (?:beam|breadth)|beam .*\bwl)\b"),
        (TRIM_ANGLE, r"\btrim\b.*\b(?:angle|deg\w*)\b"),
        (TRIM, r"\b(?:trimm?|assiette|asiento|дифферент)\b|纵倾"),
        (VOLUME, rf"\bvol(?:m|ume\w*)?\b|∇|^v\b|{_DISPLACEMENT}.*\b(?:m ?3|ft ?3|cu|cubic|cbm|м3)\b"),
        (DISPLACEMENT, _DISPLACEMENT),
        (DRAFT, _DRAFT),
        (HEEL, r"\b(?:heel\w*|angles?|inclination|krangung\w*|gite|escora|крен\w*)\b|^(?:[φθ]|phi|theta)\b"),
    )
]
# Of two columns with one meaning, these give way to the other.
_SECOND_CHOICE = {
    DRAFT: r"\b(?:ext\w*|keel|bok|usk|lcf|tk)\b",
    DISPLACEMENT: r"\b(?:fw|f w|fresh\w*|mld|mou?lded|bare)\b",
    VOLUME: r"\b(?:ext\w*|total)\b",
    KN: r"^gz\b",
    "tpc_t_cm": r"\b(?:fw|fresh\w*)\b",
    "mct_tm_cm": r"\b(?:fw|fresh\w*)\b",
}
_HEEL_WORDS = r"kn|gz|kz|lk|heel|angle|of|at|deg\w*|grad\w*|град\w*|[φθ]|phi|theta|o"
_SIDES = r"port|ps|p|starb\w*|stbd?|sb|s"
_HEEL_UNITS = r"m|mm|cm|ft|feet|met(?:er|re)s?|м"
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?")


class Meaning(NamedTuple):
    key: str = ""  # empty if unknown
    heel: float | None = None  # of a column of KN
    second_choice: bool = False


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower case with no accents, and with degree signs and dashes in one form."""
    text = re.sub("Â?[°º˚⁰]|(?<=\\d)[?\ufffd]", " deg ", text).translate(str.maketrans("−–—∆△ØΦϕ", "---ΔΔφφφ"))
    letters = (char for char in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(char))
    return " ".join(unicodedata.normalize("NFC", "".join(letters)).replace("_", " ").split())


def words_of(text: str) -> str:
    return " ".join(re.sub(r"[^\w∇]", " ", plain(text).replace("^", "")).split())


def heel_in(text: str) -> float | None:
    """The heel of a heading such as 30, 30°, KN 30 or kn_-30deg_m. Port is negative."""
    text = re.sub(r"(?<=kn|gz)-(?=\d)", " ", plain(text))
    numbers = _NUMBER.findall(text)
    if len(numbers) != 1:
        return None
    rest = words_of(_NUMBER.sub(" ", text)).split()
    if not all(re.fullmatch(f"{_HEEL_WORDS}|{_SIDES}|{_HEEL_UNITS}", word) for word in rest):
        return None
    if rest and all(re.fullmatch(_HEEL_UNITS, word) for word in rest):  # a draft, such as "4.5 m"
        return None
    heel = float(numbers[0].replace(",", ".")) + 0.0
    if abs(heel) > 180:
        return None
    return -abs(heel) + 0.0 if {"port", "ps", "p"} & set(rest) else heel


def meaning_of(cells: Sequence[str]) -> Meaning:
    """What a column holds, from the cells of its heading, top first."""
    heels = [heel for cell in cells if (heel := heel_in(cell)) is not None]
    words = words_of(" ".join(cells))
    if heels:
        port = re.search(r"\bport\b", words) and not re.search(r"\bst(arb|bd)", words)
        return Meaning(KN, -abs(heels[-1]) + 0.0 if port else heels[-1], "gz" in words and "kn" not in words)
    # A unit on its own line, such as t, is not a symbol for the draft.
    if re.fullmatch(r"[(\[]t[)\]]|t", " ".join(cells).strip()):
        return Meaning()
    for text in (words, *map(words_of, (cell for cell in cells[1:] if not re.fullmatch(r"\W*(t|cm|tm)\b.*", cell)))):
        for key, pattern in _MEANINGS:
            if pattern.search(text):
                return Meaning(key, None, bool(re.search(_SECOND_CHOICE.get(key, "(?!)"), words)))
    return Meaning()
