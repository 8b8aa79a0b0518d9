"""Road distances or travel times among a network's branches, in place of geodesics."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...common import words
from ...errors import InputError
from ...geo import METRES_PER_MILE, Geodesics, TravelMatrix, Unit, geodesic
from ...network import Network
from ..findings import Finding, Fix, Log, quoted
from ..formats import limits
from ..options import ReadOptions
from ..tables.reading import Reading
from .matrix import Matrix, inspect_matrix
from .short_pairs import without_short_pairs

# Each with its name, the unit it is converted to, the factor, and the words in a heading that name it.
DISTANCE_UNITS: dict[str, tuple[str, Unit, float, str]] = {
    "m": ("metres", "m", 1.0, "m|met(re|er|ro)s?|mètres|متر"),
    "km": ("kilometres", "m", 1000.0, "kms?|kilom\\w+|کیلومتر"),
    "mi": ("miles", "m", METRES_PER_MILE, "mi|miles?"),
    "min": ("minutes", "min", 1.0, "mins?|minut[eo]s?|دقیقه"),
    "s": ("seconds", "min", 1 / 60, "s|secs?|seconds?|ثانیه"),
}
_TIME = "(?i)time|duration|durée|tiempo|زمان"
_REMARK = "Distance matrix: "


def inspect_travel(
    content: bytes, name: str, network: Network, options: ReadOptions | None = None
) -> Reading[Matrix]:
    """A matrix among the branches, in metres or minutes. A pair listed one way holds both ways."""
    ids = network.branches["branch_id"].tolist()
    if len(ids) > limits.MOST_MATRIX_PLACES:
        what = f"A matrix can serve up to {limits.MOST_MATRIX_PLACES:,} branches, and there are {len(ids):,}."
        remedy = "Plan one part of the country at a time, or use straight-line distances."
        return Reading(options or ReadOptions(), log=Log([Finding(what, remedy)]))
    reading = inspect_matrix(content, name, ids, ids, options)
    if (listed := reading.result) is None:
        return reading
    reading.result = None
    return reading.attempt(lambda: _converted(listed, network, reading.options, reading.log))


def with_travel_matrix(network: Network, matrix: Matrix) -> Network:
    """`matrix` comes from `inspect_travel`."""
    plain = without_travel_matrix(network)
    return replace(
        plain,
        matrix=TravelMatrix(matrix.values, "min" if matrix.heading == "min" else "m"),
        warnings=(*plain.warnings, *(_REMARK + warning for warning in matrix.warnings)),
        notes=(*plain.notes, *(_REMARK + note for note in matrix.notes)),
    )


def without_travel_matrix(network: Network) -> Network:
    warnings, notes = (
        tuple(r for r in remarks if not r.startswith(_REMARK))
        for remarks in (network.warnings, network.notes)
    )
    return replace(network, matrix=None, warnings=warnings, notes=notes)


def _converted(listed: Matrix, network: Network, options: ReadOptions, log: Log) -> Matrix:
    called, kept_in, factor, _ = DISTANCE_UNITS[options.distance_unit or unit_named(listed.heading)]
    values = listed.values * factor
    ratio = _detour(network, np.where(np.isinf(values), values.T, values)) if kept_in == "m" else None
    is_plausible = ratio is None or 0.9 < ratio < 5
    if is_plausible:
        values = without_short_pairs(values, network, kept_in, factor, options.short_pairs, log)
    values = np.where(np.isinf(values), values.T, values)
    np.fill_diagonal(values, 0)
    log.notes.append(f"It was read in {called}, and replaces straight-line distances.")
    if unlisted := int(np.isinf(values).sum()) // 2:
        what = f"It leaves out {words.count(unlisted, 'pair')} of branches, which count as far apart."
        log.warnings.append(Finding(what + _nearest_unlisted(network, values), "Add any that are close."))
    if not is_plausible:
        what = f"Read in {called}, it gives {ratio:.2g} times the straight-line distances."
        log.warnings.append(
            Finding(
                what,
                "Check its unit.",
                fixes=_unit_fixes(u for u in DISTANCE_UNITS if DISTANCE_UNITS[u][0] != called),
            )
        )
    return replace(listed, values=values, heading=kept_in, warnings=log.warning_texts, notes=tuple(log.notes))


def _nearest_unlisted(network: Network, values: np.ndarray) -> str:
    """A sentence, if the matrix has nothing for some branch and its nearest neighbour."""
    every = np.arange(len(values))
    others, lengths = Geodesics.of(network.branches).nearest(every, every, 2)
    lengths = np.where(np.isinf(values[every[:, None], others]), lengths, np.inf)
    row, place = np.unravel_index(lengths.argmin(), lengths.shape)
    if np.isinf(length := lengths[row, place]):
        return ""
    pair = words.listing(network.labels[end] for end in (row, others[row, place]))
    return f" Yet {pair} are {words.distance(length, network.straight_unit)} apart in a straight line."


def unit_named(heading: str) -> str:
    for unit, (*_, spellings) in DISTANCE_UNITS.items():
        if any(re.fullmatch(spellings, word) for word in re.findall(r"[^\W_]+", heading.lower())):
            return unit
    if re.search(_TIME, heading):
        what = f"{quoted(heading)} could be in minutes or in seconds."
        raise InputError(Finding(what, "Say which.", fixes=_unit_fixes(["min", "s"])))
    return "m"


def _unit_fixes(units: Iterable[str]) -> tuple[Fix, ...]:
    return tuple(Fix(f"It is in {DISTANCE_UNITS[unit][0]}", {"distance_unit": unit}) for unit in units)


def _detour(network: Network, values: np.ndarray) -> float | None:
    """The usual ratio of listed to straight distance, from the first branches to all the others."""
    first, second = np.nonzero(np.isfinite(values[:20]))
    lat, lon = network.branches["lat"].to_numpy(), network.branches["lon"].to_numpy()
    straight = geodesic(lat[first], lon[first], lat[second], lon[second])
    apart = (straight > 50) & (values[first, second] > 0)
    return float(np.median(values[first, second][apart] / straight[apart])) if apart.any() else None
