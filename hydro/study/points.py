"""The variations that a study applies to each of its hulls."""

import hashlib
import itertools
import math
import re
from typing import Any

import numpy as np

from hydro.errors import InputError, excerpt
from hydro.geometry.variation import Variation, check_change
from hydro.study.study_file import Sample, StudyFile, Vary, values_of

MAX_VARIANTS = 100_000
_SOBOL_BITS = 30


def choose_points(study: StudyFile, hulls: int) -> tuple[tuple[str, ...], list[Variation]]:
    """The keys that are varied, and the variations."""
    if study.variants is not None:
        if study.vary or study.sample:
            raise InputError("a list of [[variants]] takes the place of [vary] and [sample]", "Keep one or the other.")
        _check_count(hulls * len(study.variants))
        return _listed(study.variants)
    sampled = study.sample is not None
    axes = {key: _axis(key, given, f"[vary], {key}", sampled) for key, given in study.vary or () if given is not None}
    if study.sample is not None:
        _check_count(hulls * study.sample.points)
        rows = _sobol(axes, study.sample)
    else:
        _check_count(hulls * math.prod(map(len, axes.values())))
        rows = itertools.product(*axes.values())
    return tuple(axes), [Variation(**dict(zip(axes, row, strict=True))) for row in rows]


def _check_count(count: int) -> None:
    if count > MAX_VARIANTS:
        raise InputError(
            f"the study has {count:,} variants, and the limit is {MAX_VARIANTS:,}",
            "Use wider steps, take fewer points with [sample], or split the study.",
        )


def _axis(key: str, given: Any, place: str, sampled: bool = False) -> tuple[float, ...]:
    if isinstance(given, str):
        if re.fullmatch(r"\s*[-+−]?\d,\d+\s*", given):
            remedy = "Write one value with a decimal point, or two in [brackets]."
            raise InputError(f"{excerpt(given)} may be one number or two", remedy, place)
        if sampled and (ends := re.fullmatch(r"([^:,]+):([^:,]+)(:[^:,]+)?", given)):
            values_of(given if ends[3] else ends[1], place)
            given = f"{ends[1]},{ends[2]}"  # a sample reaches the end of a range, whatever its step
    return tuple(check_change(key, value, place) for value in values_of(given, place))


def _listed(variants: list[Vary]) -> tuple[tuple[str, ...], list[Variation]]:
    if not variants:
        raise InputError("the list is empty", "List one or more, or leave it out.", "[[variants]]")
    points = []
    for number, variant in enumerate(variants, 1):
        place = f"[[variants]] {number}"
        axes = {key: _axis(key, given, f"{place}, {key}") for key, given in variant if given is not None}
        if any(len(values) > 1 for values in axes.values()):
            raise InputError("a variant has one value for each key", "Use [vary] for lists.", place)
        points.append(Variation(**{key: values[0] for key, values in axes.items()}))
    return tuple(key for key in Variation._fields if any(getattr(each, key) is not None for each in variants)), points


def _sobol(axes: dict[str, tuple[float, ...]], sample: Sample) -> Any:
    free = [key for key, values in axes.items() if len(values) > 1]
    if not free:
        raise InputError(
            "there is no range to sample", "Give one in [vary], as breadth_scale = [0.9, 1.1].", "[sample]"
        )
    from scipy.stats import qmc

    sequence = qmc.Sobol(len(free), scramble=False, bits=_SOBOL_BITS).random_base2((sample.points - 1).bit_length())
    cells = dict(zip(free, (sequence[: sample.points].T * 2**_SOBOL_BITS).astype(np.int64), strict=True))
    columns = []
    for key, values in axes.items():
        # A digital shift keeps the sequence's balance, and unlike scipy's scrambling is the same in every release.
        shift = int.from_bytes(hashlib.sha256(f"{sample.seed} {key}".encode()).digest()) % 2**_SOBOL_BITS
        shares = (cells[key] ^ shift) / 2**_SOBOL_BITS if key in cells else np.zeros(sample.points)
        columns.append([float(f"{value:.9g}") for value in min(values) + shares * (max(values) - min(values))])
    return zip(*columns, strict=True)
