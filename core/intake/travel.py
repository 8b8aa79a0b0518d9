"""Road distances or travel times among a network's branches, in place of geodesics."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import words
from ..geo import METRES_PER_MILE, TravelMatrix, Unit, geodesic
from ..network import Network
from . import limits
from .findings import refusal
from .matrix import Matrix

# Each with its name, the unit it is converted to, the factor, and the words in a heading that name it.
DISTANCE_UNITS: dict[str, tuple[str, Unit, float, str]] = {
    "m": ("metres", "m", 1.0, "m|met(re|er|ro)s?|mètres|متر"),
    "km": ("kilometres", "m", 1000.0, "kms?|kilom\\w+|کیلومتر"),
    "mi": ("miles", "m", METRES_PER_MILE, "mi|miles?"),
    "min": ("minutes", "min", 1.0, "mins?|minut[eo]s?|دقیقه"),
    "s": ("seconds", "min", 1 / 60, "s|secs?|seconds?|ثانیه"),
}
_TIME = "(?i)time|duration|durée|tiempo|زمان"


def with_travel_matrix(network: Network, matrix: Matrix, unit: str | None = None) -> Network:
    """`matrix` is read against `matrix_ids(network)`. A pair listed one way holds both ways."""
    unit = unit or _unit_named(matrix.heading)
    if unit not in DISTANCE_UNITS:
        raise refusal(
            f"“{unit}” is not a unit of distance or time.", f"Use one of {', '.join(DISTANCE_UNITS)}."
        )
    called, kept_in, factor, _ = DISTANCE_UNITS[unit]
    values = np.where(np.isinf(matrix.values), matrix.values.T, matrix.values) * factor
    np.fill_diagonal(values, 0)
    warnings = list(matrix.warnings)
    if unlisted := int(np.isinf(values).sum()) // 2:
        warnings.append(
            f"The matrix leaves out {words.count(unlisted, 'pair')} of branches, which count as too far apart to "
            "conflict or to lie within a transfer radius."
        )
    if kept_in == "m" and (ratio := _detour(network, values)) is not None and not 0.9 < ratio < 5:
        warnings.append(
            f"Read as {called}, the matrix gives {ratio:.2g} times the straight-line distances. Check its unit."
        )
    return replace(
        network,
        matrix=TravelMatrix(values, kept_in),
        warnings=(*network.warnings, *warnings),
        notes=(*network.notes, f"A matrix in {called} replaces straight-line distances.", *matrix.notes),
    )


def matrix_ids(network: Network) -> Sequence[str]:
    if len(network.branches) > limits.MOST_MATRIX_PLACES:
        what = f"A distance matrix can serve up to {limits.MOST_MATRIX_PLACES:,} branches, and there are {len(network.branches):,}."
        raise refusal(what, "Plan one part of the country at a time, or use straight-line distances.")
    return network.branches["branch_id"].tolist()


def _unit_named(heading: str) -> str:
    for unit, (*_, spellings) in DISTANCE_UNITS.items():
        if any(re.fullmatch(spellings, word) for word in re.findall(r"[^\W_]+", heading.lower())):
            return unit
    if re.search(_TIME, heading):
        raise refusal(f"“{heading}” could be in minutes or in seconds.", "Choose the unit.")
    return "m"


def _detour(network: Network, values: np.ndarray) -> float | None:
    """The usual ratio of listed to straight distance, from the first branches to all the others."""
    first, second = np.nonzero(np.isfinite(values[:20]))
    lat, lon = network.branches["lat"].to_numpy(), network.branches["lon"].to_numpy()
    straight = geodesic(lat[first], lon[first], lat[second], lon[second])
    apart = straight > 50
    return float(np.median(values[first, second][apart] / straight[apart])) if apart.any() else None
