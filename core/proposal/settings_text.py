"""What a proposal was solved on, in words, for reports and for telling two scenarios apart."""

from collections.abc import Iterable

from ..common import words
from ..dea import DeaSettings
from .proposal import Proposal

_NONE = "None"
_ALL = 10**9  # a list is given whole, or two that differ could read alike


def settings_text(proposal: Proposal) -> dict[str, str]:
    """Every setting under its label. Two proposals have the same labels, in the same order."""
    return {**_data(proposal), **_rules(proposal), **_search(proposal)}


def settings_in_force(proposal: Proposal) -> dict[str, str]:
    return {label: text for label, text in settings_text(proposal).items() if text != _NONE}


def _listed(names: Iterable[str]) -> str:
    return words.listing(names, _ALL) or _NONE


def _data(proposal: Proposal) -> dict[str, str]:
    network, settings = proposal.problem.network, proposal.settings
    column = "The file's efficiency column" if "efficiency" in network.branches else "Equal"
    matrix = {"m": "Road distances from a file", "min": "Travel times from a file"}
    size = words.count(len(network.branches), "branch")
    return {
        "Data": f"{network.source or 'A table'}: {size}, version {network.fingerprint[:6]}",
        "Distances": matrix[network.matrix.unit] if network.matrix else "Straight lines",
        "Branch weights": {"column": column, "equal": "Equal", "dea": _dea(settings.dea)}[settings.weighting],
    }


def _dea(dea: DeaSettings) -> str:
    dea = dea.in_effect
    inputs, outputs = (_listed(name.replace("_", " ") for name in side) for side in dea.sides)
    remarks = {
        f"inputs {inputs}": True,
        f"outputs {outputs}": True,
        f"{dea.returns} returns": True,
        f"{dea.orientation} orientation": True,
        "super-efficiency": dea.super_efficiency,
        "brand by brand": dea.by_brand,
        "common weights": dea.common_weights,
        f"undesirable: {_listed(dea.undesirable)}": dea.undesirable,
        f"weights restricted: {_listed(map(str, dea.restrictions))}": dea.restrictions,
        f"weight floor {dea.weight_floor:g}": dea.weight_floor,
        f"off the frontier: {_listed(dea.left_out)}": dea.left_out,
    }
    return f"DEA score ({'; '.join(remark for remark, applies in remarks.items() if applies)})"


def _rules(proposal: Proposal) -> dict[str, str]:
    problem = proposal.problem
    rules, network = problem.rules, problem.network

    def length(value: float | None) -> str:
        return _NONE if value is None else f"{value:,.10g} {network.distances.unit}"

    def amount(value: float | None) -> str:
        return _NONE if value is None else words.money(value, proposal.currency)

    def number(value: int | None) -> str:
        return _NONE if value is None else f"{value:,}"

    def named(branch: str) -> str:
        return network.labels[network.row_of[branch]]

    def locked(state: str) -> str:
        return _listed(sorted(named(branch) for branch, lock in problem.locks.items() if lock == state))

    by_region = sorted(rules.spacing_by_region.items())
    return {
        "Minimum spacing": length(rules.min_spacing),
        "Spacing by region": _listed(f"{region} {length(spacing)}" for region, spacing in by_region),
        "Spacing waived for": _listed(sorted(" with ".join(map(named, pair)) for pair in rules.waived)),
        "Branch tolerance": f"{rules.branch_tolerance:g}",
        "Staff tolerance": f"{rules.staff_tolerance:g}",
        "Hard limit": "No plan beyond the tolerances" if rules.hard_limit else _NONE,
        "Exempt from fairness": _listed(sorted(rules.exempt_brands)),
        "Locked open": locked("open"),
        "Locked closed": locked("closed"),
        "Least closures": number(rules.least_closures),
        "Most closures": number(rules.most_closures),
        "Budget": amount(rules.budget),
        "Least yearly saving": amount(rules.least_saving),
        "A person's yearly pay": amount(rules.yearly_pay),
        "Limit on moves": "Within their region" if rules.within_region else _NONE,
        "Commuting radius": length(rules.max_transfer),
        "Access distance": length(rules.access_distance),
    }


def _search(proposal: Proposal) -> dict[str, str]:
    search, problem = proposal.settings.search, proposal.problem
    return {
        "Minimum fairness asked for": f"{proposal.plan.level:.3g}",
        "Front": f"{search.points} points on {search.grid}, up to a fairness of {search.ceiling:g}",
        "Accepted gap": f"{100 * search.gap_for(len(problem), problem.rules):g}%",
        "Time limit": f"{search.time_limit:g} s for each plan",
    }
