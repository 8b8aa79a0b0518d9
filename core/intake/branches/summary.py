"""A network at a glance."""

import pandas as pd

from ...common import words
from ...network import Network

_TOTALS = {
    "staff": "Staff",
    "capacity": "Capacity",
    "deposits": "Deposits",
    "operating_cost": "Operating cost",
}


def network_sentence(network: Network) -> str:
    brands = (
        words.listing(network.brands)
        if len(network.brands) <= 3
        else words.count(len(network.brands), "brand")
    )
    staff = network.branches.get("staff")
    people = (
        ""
        if staff is None or staff.isna().any()
        else f", with {words.count(staff.sum(), 'person', 'people')}"
    )
    return f"{words.count(len(network.branches), 'branch')} of {brands}{people}."


def brand_summary(network: Network) -> pd.DataFrame:
    """A row for each brand, headed for people. Nothing is assumed, so a total with gaps is empty."""
    groups = network.branches.groupby("brand", sort=False)
    summary = pd.DataFrame({"Branches": groups.size()})
    for column, title in _TOTALS.items():
        if column in network.branches:
            thousands = column == "deposits" and "fdic_cert" in network.branches
            summary[f"{title} ($ thousands)" if thousands else title] = groups[column].sum(skipna=False)
    if "efficiency" in network.branches:
        summary["Mean efficiency"] = groups["efficiency"].mean().round(3)
    return summary.rename_axis("Brand").reset_index()
