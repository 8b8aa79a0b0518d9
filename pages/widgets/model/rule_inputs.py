"""The Model page's controls for rules and for the search."""

from typing import Any

import pandas as pd
import streamlit as st

from branchfold.core.merger import Rules, Search
from branchfold.core.merger.problem import PAY_SHARE_OF_OPERATING_COST
from branchfold.core.network import Network

from ..common.inputs import Fields, guarded
from ..frame.access import read_only
from ..frame.session import OpenStudy

_OPTIONAL: dict[str, Any] = {"value": None, "placeholder": "No limit"}


def _distance(rules: Fields[Rules], network: Network, field: str, label: str, **options: Any) -> None:
    unit = network.distances.unit
    step, digits = (100.0, "%.0f") if unit == "m" else (1.0, "%g")
    rules.input(
        st.number_input, field, f"{label} ({unit})", min_value=0.0, step=step, format=digits, **options
    )


def edit_spacing(rules: Fields[Rules], network: Network) -> None:
    help_text = "Two branches closer than this cannot both stay open. A mile is 1,609 m."
    _distance(rules, network, "min_spacing", "Minimum spacing", help=help_text)


def edit_fairness(rules: Fields[Rules], network: Network) -> None:
    meaning = (
        "Fairness falls from 1 to 0 as the brands' shares of {} kept move this far apart. 0.2 is 20 points."
    )
    for column, field, label, what in zip(
        st.columns(2),
        ("branch_tolerance", "staff_tolerance"),
        ("Branch tolerance", "Staff tolerance"),
        ("weighted branches", "people"),
        strict=True,
    ):
        with column:
            rules.input(
                st.number_input,
                field,
                label,
                min_value=0.001,
                max_value=1.0,
                step=0.05,
                format="%g",
                help=meaning.format(what),
            )
    rules.input(
        st.checkbox,
        "hard_limit",
        "Forbid plans beyond the tolerances",
        help="A hard limit, under which there may be no plan.",
    )
    rules.input(
        st.multiselect,
        "exempt_brands",
        "Brands exempt from fairness",
        options=network.brands,
        placeholder="None",
        help="A brand of one or two branches can only keep all, half or none, which holds fairness down.",
    )


def edit_limits(rules: Fields[Rules], network: Network) -> None:
    least, most = st.columns(2)
    with least:
        rules.input(st.number_input, "least_closures", "Least closures", min_value=0, step=1, **_OPTIONAL)
    with most:
        rules.input(st.number_input, "most_closures", "Most closures", min_value=0, step=1, **_OPTIONAL)
    amount: dict[str, Any] = {"step": 1000.0, "format": "%.0f"}
    rules.input(
        st.number_input, "budget", "Budget for the one-off cost", min_value=0.0, **amount, **_OPTIONAL
    )
    if "operating_cost" not in network.branches:
        st.caption("A least yearly saving needs each branch's operating cost in the file.")
        return
    net = "The closed branches' operating costs, less the pay of their people who transfer."
    rules.input(st.number_input, "least_saving", "Least yearly saving", help=net, **amount, **_OPTIONAL)
    if rules.read().least_saving is not None:
        edit_yearly_pay(rules)


def edit_yearly_pay(rules: Fields[Rules], when_empty: str = "Assumed") -> None:
    rules.input(
        st.number_input,
        "yearly_pay",
        "A person's yearly pay",
        min_value=0.0,
        value=None,
        format="%g",
        placeholder=when_empty,
        help=f"If empty, {PAY_SHARE_OF_OPERATING_COST:.0%} of operating costs, shared among all staff.",
    )


def edit_reach(rules: Fields[Rules], network: Network) -> None:
    _distance(
        rules,
        network,
        "max_transfer",
        "Commuting radius",
        help="Nobody moves further than this.",
        **_OPTIONAL,
    )
    if "region" in network.branches:
        rules.input(st.checkbox, "within_region", "People move only within their region")
    access = "Every closed branch must have an open one within this distance."
    _distance(rules, network, "access_distance", "Access distance", help=access, **_OPTIONAL)


def edit_regional_spacing(study: OpenStudy, rules: Fields[Rules], network: Network) -> None:
    regions = sorted(set(network.branches["region"]) - {""})
    key, heading = study.key("regional-spacing"), f"Spacing ({network.distances.unit})"

    def save() -> None:
        edits = {
            regions[int(row)]: edit[heading] for row, edit in st.session_state[key]["edited_rows"].items()
        }
        study.redraw()
        merged = rules.read().spacing_by_region | edits
        rules.change(spacing_by_region={region: own for region, own in merged.items() if own is not None})

    own = pd.Series([rules.read().spacing_by_region.get(region) for region in regions], dtype=float)
    st.data_editor(
        pd.DataFrame({"Region": regions, heading: own}),
        key=key,
        hide_index=True,
        disabled=read_only() or ["Region"],
        column_config={heading: st.column_config.NumberColumn(min_value=0, format="localized")},
        placeholder="as above",
        on_change=guarded(save),
    )
    st.caption("Two branches in different regions keep the larger of their spacings.")


def edit_search(search: Fields[Search], default_gap: float) -> None:
    search.input(
        st.number_input,
        "points",
        "Number of points",
        min_value=2,
        max_value=200,
        help="Points that give the same plan are shown once.",
    )
    grids = {
        "fairness": "Fairness: the cheapest plan at each level",
        "cost": "Cost: the fairest plan at each cost",
    }
    search.choice(st.radio, "grid", "Space the points evenly on", grids)
    slow = "The front ends here. The last few points of fairness take the longest to prove."
    search.input(
        st.number_input,
        "ceiling",
        "Highest fairness to seek",
        min_value=0.01,
        max_value=1.0,
        step=0.01,
        format="%g",
        help=slow,
    )
    search.input(
        st.number_input, "time_limit", "Time limit for each plan (s)", min_value=0.001, step=10.0, format="%g"
    )
    search.input(
        st.number_input,
        "gap",
        "Accepted gap",
        min_value=0.0,
        max_value=0.5,
        step=0.001,
        format="%g",
        value=None,
        placeholder=f"{default_gap:g}",
        help="A plan may cost this share more than the cheapest: 0.001 is 0.1%, and 0 proves it cheapest.",
    )
