"""Reasons to doubt the scores."""

from dataclasses import replace

import numpy as np

from ..common.words import count, isolated, listing
from ..errors import InputError, InputFault
from .frontier import Frontier
from .measures import Group, Measures, measure_label
from .settings import DeaSettings

_BRANCHES_PER_MEASURE = 3
_FAR_RATIO = 4  # a suspect's output per input is at least this many times the median
_SURE_RATIO = 10  # and this many is suspect however widely the rest are spread, as real deposits are
_CRUSHING = 1.25  # without the suspects the others' typical score rises by this factor
_SAMPLE = 25  # branches rescored to tell

_REMARK_WARNINGS = {
    "no solution": "No super-efficiency score exists for {}: no mix of the other branches can match its "
    "measures. Such a branch is efficient, and takes the highest weight in its group.",
    "no inputs": "Every input is 0 for {}. Such a branch is not scored and is nobody's benchmark; it takes "
    "the median weight, or 0 if its outputs are 0 too.",
    "no outputs": "Every output is 0 for {}. Check that 0 does not stand for a missing value.",
    "not scored": "There is no score for {}: left out, with an unusable value or nothing to compare with. "
    "Such a branch takes the median weight.",
}


def warnings_about(measures: Measures, settings: DeaSettings, remarks: np.ndarray) -> list[str]:
    warnings = []
    needed = _BRANCHES_PER_MEASURE * len(measures.names)
    sizes = {group.brand: int(group.is_benchmark.sum()) for group in measures.groups}
    if small := {brand: size for brand, size in sizes.items() if size < needed}:
        who = f"With only {count(small.get(None, 0), 'branch')}"
        if settings.by_brand:
            who = "Within " + listing(
                f"{isolated(str(brand))} ({count(n, 'branch')})" for brand, n in small.items()
            )
        warnings.append(
            f"{who}, scores barely tell branches apart: {len(measures.names)} measures call for at least "
            f"{needed} branches. Choose fewer measures{', or pool the brands' if settings.by_brand else ''}."
        )
    for name, is_empty in zip(measures.names, (measures.actual == 0).all(axis=0), strict=True):
        if is_empty:
            warnings.append(f"“{measure_label(name)}” is 0 for every branch, so it tells nothing. Drop it.")
    for remark, sentence in _REMARK_WARNINGS.items():
        if named := measures.called(np.flatnonzero(remarks == remark)):
            warnings.append(sentence.format(listing(named)))
    if unknown := sorted(set(settings.left_out).difference(measures.ids)):
        warnings.append(
            f"No branch has the id {listing(f'“{name}”' for name in unknown)}, so it cannot be left out."
        )
    return warnings


def check_linking_restrictions(
    measures: Measures, group: Group, settings: DeaSettings, efficiency: np.ndarray
) -> list[str]:
    """Tying an input's weight to an output's can clash with the data: refuse that, and warn if near it."""
    inputs = settings.sides[0]
    linking = [rule for rule in settings.restrictions if (rule.measure in inputs) != (rule.other in inputs)]
    if not linking:
        return []
    rules = listing(f"“{rule}”" for rule in linking)
    remedy = "Ratios are per unit of each measure as the file gives it: check the units, or loosen the ratio."
    if len(stuck := group.rows[(efficiency <= 0) & group.outputs.any(axis=1)]):
        who = listing(measures.called(stuck), most=3)
        raise InputError(InputFault(f"Under {rules}, no weights can give a score to {who}.", remedy))
    if efficiency[group.is_benchmark].max() < 1:
        return [f"Under {rules}, outputs weigh so little that no branch reaches the frontier. {remedy}"]
    return []


def find_outliers(
    measures: Measures, group: Group, settings: DeaSettings, efficiency: np.ndarray
) -> dict[int, str]:
    """The table rows of branches that crush the others' scores, each with the warning to give.

    Suspects are removed together, because one head office hides the next from a one-at-a-time test.
    """
    excess = _excess_ratios(group)
    if settings.common_weights and excess.any():  # outliers are judged with free weights
        efficiency = Frontier(group, settings).efficiency(np.arange(len(group.rows)))
    suspects = np.flatnonzero(excess.any(axis=(1, 2)))
    is_benchmark = group.is_benchmark.copy()
    is_benchmark[suspects] = False
    others = np.flatnonzero(is_benchmark & (efficiency > 0))
    if not len(others) or not (efficiency[suspects] >= 1).any():
        return {}
    ranked = others[np.argsort(efficiency[others], kind="stable")]
    sample = np.unique(ranked[np.linspace(0, len(ranked) - 1, _SAMPLE).round().astype(int)])
    without = Frontier(replace(group, is_benchmark=is_benchmark), settings)
    rise = np.median(without.efficiency(sample)) / np.median(np.minimum(efficiency[sample], 1))
    if rise < _CRUSHING:
        return {}
    culprits = suspects[without.efficiency(suspects) > 1]
    culprits = culprits[np.argsort(-excess[culprits].max(axis=(1, 2)), kind="stable")]
    if not len(culprits):
        return {}
    worst = excess[culprits[0]]
    used, made = np.unravel_index(worst.argmax(), worst.shape)
    names = measures.called(group.rows[culprits])
    output, per = (measure_label(measures.names[at]) for at in (measures.input_count + int(made), int(used)))
    warning = (
        f"The other scores are crushed by {listing(names)}: they would be about {rise:,.1f} times as high "
        f"without {'it' if len(names) == 1 else 'these'}. For {names[0]}, “{output}” per unit of "
        f"“{per}” is {worst.max():,.0f} times the median. Leave head offices and data errors out of the "
        "frontier."
    )
    return dict.fromkeys(group.rows[culprits].tolist(), warning)


def _excess_ratios(group: Group) -> np.ndarray:
    """By branch, input and output: output per input as a multiple of the median where far out, else 0."""
    excess = np.zeros((len(group.rows), group.inputs.shape[1], group.outputs.shape[1]))
    for used, made in np.ndindex(excess.shape[1:]):
        x, y = group.inputs[:, used], group.outputs[:, made]
        rows = np.flatnonzero(group.is_benchmark & (x > 0) & (y > 0))
        if len(rows) >= 5:
            ratios = y[rows] / x[rows]
            low, median, high = np.sort(ratios)[np.arange(1, 4) * (len(rows) - 1) // 4]
            tukey = high * (high / low) ** 3  # the far fence, on logarithms
            fence = np.clip(tukey, _FAR_RATIO * median, _SURE_RATIO * median)
            excess[rows, used, made] = np.where(ratios > fence, ratios / median, 0)
    return excess
