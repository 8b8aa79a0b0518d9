"""Told how many branches three real mergers went on to close, how many does the planner name rightly?

Nothing here is fitted to the outcome: the planner runs on a new study's default settings.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.stats import hypergeom

from branchfold.core.intake import Assumptions, load_network
from branchfold.core.merger import Plan, plan_closing
from branchfold.core.network import Network
from branchfold.core.study import Settings

from .harness import Row, reference, timed

MERGERS = {"Hartford": "hartford_93.csv", "Detroit": "detroit_183.csv", "Truist": "truist_3213.csv"}
# The files' staff and costs are synthetic, so the planner sees only what the FDIC had published.
_PUBLISHED = ["branch_id", "name", "brand", "lat", "lon", "region", "deposits"]


def _planned(network: Network, closures: int) -> Plan:
    in_thousands = Assumptions(deposit_unit=1000)  # as the FDIC reports deposits
    return plan_closing(
        Settings.starting(network).changed(assumptions=in_thousands).problem(network), closures
    )


def _smallest(branches: pd.DataFrame, closures: int) -> np.ndarray:
    return np.argsort(branches["deposits"].to_numpy(), kind="stable")[:closures]


def closures() -> Iterator[Row]:
    for merger, file in MERGERS.items():
        network = load_network(reference("merger", file))
        gone = network.branches["gone_by_2023"].to_numpy() == 1
        total, count = len(gone), int(gone.sum())
        planned = timed(_planned, replace(network, branches=network.branches[_PUBLISHED]), count)
        named = [network.row_of[branch_id] for branch_id in planned.result.closed]
        assert len(named) == count
        millions = network.branches["deposits"] / 1000
        chance = hypergeom(total, count, count)
        low, high = chance.interval(0.95)
        check = (
            f"planner {gone[named].sum()} right (gap {planned.result.gap:.2%}); "
            f"close the smallest {gone[_smallest(network.branches, count)].sum()}; "
            f"chance {chance.mean():.1f} ({low:.0f} to {high:.0f}); "
            f"median deposits closed: planner ${millions[named].median():.0f}m, "
            f"really ${millions[gone].median():.0f}m, of all ${millions.median():.0f}m"
        )
        yield Row(f"{merger}: {count:,} of {total:,} gone by 2023", planned, check=check)


CASES = {"closures": closures}
