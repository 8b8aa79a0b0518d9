"""The efficient-location model in Pyomo."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..geo import Floats
from ..solver.modelling import pyo
from .location_problem import MAX_WEIGHT, MIN_WEIGHT, LocationProblem


def _total(variable: pyo.Var, indices: Iterable[Any], amounts: Floats | None = None) -> Any:
    return pyo.quicksum((1 if amounts is None else float(amounts[i])) * variable[int(i)] for i in indices)


def _route_costs(problem: LocationProblem) -> Floats:
    """The cost of each route if it carries its customer's whole demand for the product."""
    return problem.routes["unit_cost"].to_numpy() * problem.demand_for(None)[problem.routes["need"]]


def cost_unit(problem: LocationProblem) -> float:
    """The unit in which the model counts costs, so that its tolerances suit any currency."""
    by_need = problem.routes.assign(cost=_route_costs(problem)).groupby("need")["cost"]
    return (
        float(by_need.min().sum() + problem.options["fixed_cost"].median()) / 1e4
        or float(by_need.max().sum()) / 1e4
        or 1.0
    )


def build_model(problem: LocationProblem) -> pyo.ConcreteModel:
    """Build the model, with the two objectives as the expressions `cost` and `shortfall`."""
    model = pyo.ConcreteModel()
    model.options = pyo.RangeSet(0, len(problem.options) - 1)
    model.routes = pyo.RangeSet(0, len(problem.routes) - 1)
    model.is_chosen = pyo.Var(model.options, domain=pyo.Binary)
    model.share = pyo.Var(model.routes, bounds=(0, 1))  # of its need that a route carries
    _add_siting(model, problem)
    _add_capacities(model, problem)
    if problem.has_measures:
        _add_common_weights(model, problem)
    else:
        model.shortfall = pyo.Var(bounds=(0, 0))
    unit = cost_unit(problem)
    model.cost = pyo.Expression(
        expr=_total(model.is_chosen, model.options, problem.options["fixed_cost"].to_numpy() / unit)
        + _total(model.share, model.routes, _route_costs(problem) / unit)
    )
    return model


def _add_siting(model: pyo.ConcreteModel, problem: LocationProblem) -> None:
    of_facility, at_site = (problem.options.groupby(column).indices for column in ("facility", "site"))
    to_need, origins = problem.routes.groupby("need").indices, problem.routes["site"].tolist()
    model.is_open = pyo.Var(list(at_site), bounds=(0, 1))

    @model.Constraint(list(of_facility))
    def a_facility_takes_one_site(model: Any, t: str) -> Any:
        """Σ_k z_tk = 1, or ≤ 1 when facilities are optional"""
        sites = _total(model.is_chosen, of_facility[t])
        return sites <= 1 if problem.optional else sites == 1

    @model.Constraint(list(at_site))
    def a_site_holds_one_facility(model: Any, k: str) -> Any:
        """Σ_t z_tk = open_k ≤ 1"""
        return _total(model.is_chosen, at_site[k]) == model.is_open[k]

    @model.Constraint(range(len(problem.needs)))
    def demand_is_met(model: Any, n: int) -> Any:
        return _total(model.share, to_need[n]) == 1

    @model.Constraint(model.routes)
    def only_open_sites_ship(model: Any, r: int) -> Any:
        return model.share[r] <= model.is_open[origins[r]]


def _add_capacities(model: pyo.ConcreteModel, problem: LocationProblem) -> None:
    at_site, from_site = (table.groupby("site").indices for table in (problem.options, problem.routes))
    model.shipments_fit_the_capacity = pyo.ConstraintList()
    for product, capacity in problem.capacities.items():
        demand = problem.demand_for(product)
        if not demand.any():
            continue
        unit = demand[demand > 0].mean()
        load, room = demand[problem.routes["need"]] / unit, np.minimum(capacity, demand.sum()) / unit
        for site, routes in from_site.items():
            if (capacity[at_site[site]] < demand.sum()).any():
                # Σ shipments from k ≤ Σ_t capacity_tk z_tk
                model.shipments_fit_the_capacity.add(
                    _total(model.share, routes, load) <= _total(model.is_chosen, at_site[site], room)
                )


def _add_common_weights(model: pyo.ConcreteModel, problem: LocationProblem) -> None:
    x, y = problem.inputs, problem.outputs
    facility = problem.options["facility"].tolist()
    model.input_weight = pyo.Var(range(x.shape[1]), bounds=(MIN_WEIGHT, MAX_WEIGHT))
    model.output_weight = pyo.Var(range(y.shape[1]), bounds=(MIN_WEIGHT, MAX_WEIGHT))
    # The most that v·x − u·y can lie above and below 0 within those bounds.
    above = np.maximum(MAX_WEIGHT * x.sum(axis=1) - MIN_WEIGHT * y.sum(axis=1), 0).tolist()
    below = np.maximum(MAX_WEIGHT * y.sum(axis=1) - MIN_WEIGHT * x.sum(axis=1), 0).tolist()
    model.falls_short = pyo.Var(list(dict.fromkeys(facility)), bounds=(0, max(above)))

    def difference(o: int) -> Any:
        return _total(model.input_weight, range(x.shape[1]), x[o]) - _total(
            model.output_weight, range(y.shape[1]), y[o]
        )

    @model.Constraint(model.options)
    def a_chosen_option_scores_at_most_one(model: Any, o: int) -> Any:
        """v·x − u·y ≥ −M (1 − z)"""
        return difference(o) >= -below[o] * (1 - model.is_chosen[o])

    @model.Constraint(model.options)
    def a_chosen_option_counts_its_shortfall(model: Any, o: int) -> Any:
        """v·x − u·y ≤ d_t + M (1 − z)"""
        return difference(o) <= model.falls_short[facility[o]] + above[o] * (1 - model.is_chosen[o])

    model.shortfall = pyo.Expression(expr=pyo.quicksum(model.falls_short.values()))
