"""A location plan's figures, worked out from its sites and shipments alone."""

import math

import numpy as np
import pandas as pd

from ..common.values import Value
from ..dea import common_weights
from ..errors import AuditError
from ..geo import Floats, Rows
from .location_problem import MAX_WEIGHT, MIN_WEIGHT, LocationProblem

_TOLERANCE = 1e-6  # relative


class Shipment(Value):
    """An amount of one product that a facility sends to a customer."""

    facility: str
    site: str
    customer: str
    product: str
    amount: float
    cost: float


class LocationPlan(Value):
    """Where each facility stands, what it ships, and its cost and efficiency."""

    sites: dict[str, str]  # of each facility that is built
    efficiency: dict[str, float]  # empty without measures
    shortfall: float  # Σ d, under the common weights; 0 when every facility is efficient
    fixed_cost: float
    shipments: tuple[Shipment, ...]
    gap: float = 0.0  # of the solve that found it

    @property
    def transport_cost(self) -> float:
        return math.fsum(shipment.cost for shipment in self.shipments)

    @property
    def cost(self) -> float:
        return float(f"{self.fixed_cost + self.transport_cost:.13g}")

    @property
    def fully_efficient(self) -> bool:
        return bool(self.efficiency) and min(self.efficiency.values()) >= 1

    def shipment_table(self) -> pd.DataFrame:
        return pd.DataFrame(
            [dict(shipment) for shipment in self.shipments], columns=list(Shipment.model_fields)
        )


def audited_plan(problem: LocationProblem, chosen: Rows, amounts: Floats, gap: float = 0.0) -> LocationPlan:
    """Work out a plan's figures, and raise AuditError if it breaks a rule.

    `chosen` are rows of the options, and `amounts` has one entry for each route.
    """
    built = problem.options.iloc[chosen]
    used = problem.routes.assign(amount=amounts)[amounts != 0].join(problem.needs, on="need")
    if broken := _broken_rule(problem, built, used):
        raise AuditError(f"A plan {broken}, so it is withheld.")
    used = used.merge(built, on="site").assign(cost=lambda route: route["amount"] * route["unit_cost"])
    efficiency, shortfall = {}, 0.0
    if problem.has_measures:
        common = common_weights(problem.inputs[chosen], problem.outputs[chosen], MIN_WEIGHT, MAX_WEIGHT)
        efficiency = dict(zip(built["facility"], common.scores.round(9).tolist(), strict=True))
        shortfall = round(float(common.shortfalls.sum()), 9)
    return LocationPlan(
        sites=dict(zip(built["facility"], built["site"], strict=True)),
        efficiency=efficiency,
        shortfall=shortfall,
        fixed_cost=math.fsum(built["fixed_cost"]),
        shipments=tuple(Shipment(**row) for row in used[list(Shipment.model_fields)].to_dict("records")),
        gap=gap,
    )


def _broken_rule(problem: LocationProblem, built: pd.DataFrame, used: pd.DataFrame) -> str:
    if not (built["facility"].is_unique and built["site"].is_unique):
        return "used a facility or a site twice"
    if not problem.optional and len(built) < problem.options["facility"].nunique():
        return "left a facility unbuilt"
    if not used["site"].isin(built["site"]).all() or (used["amount"] < 0).any():
        return "shipped from a site with no facility"
    received = np.bincount(used["need"], used["amount"], len(problem.needs))
    if not np.allclose(received, problem.needs["demand"], rtol=_TOLERANCE, atol=0):
        return "did not meet a customer's demand"
    for product, capacity in problem.capacities.items():
        sent = used[problem.demand_for(product)[used["need"]] > 0].groupby("site")["amount"].sum()
        if (sent.reindex(built["site"], fill_value=0) > capacity[built.index] * (1 + _TOLERANCE)).any():
            return "went over a capacity"
    return ""
