"""Every plan of a small network, by trying them all. It reads the table and the rules, and no other code."""

from itertools import combinations, product
from typing import NamedTuple

from pyproj import Geod

SLACK = 1e-9
EARTH = Geod(ellps="WGS84")


class Tried(NamedTuple):
    cost: float
    alpha: float
    beta: float
    closed: frozenset
    saving: float
    at_risk: float
    value: float

    @property
    def fairness(self):
        return min(self.alpha, self.beta)


def every_plan(problem):
    return list(plans_one_by_one(problem))


def plans_one_by_one(problem):
    rules, matrix = problem.rules, problem.network.matrix
    rows = list(problem.network.branches.itertuples(index=False))
    far = [[EARTH.inv(a.lon, a.lat, b.lon, b.lat)[2] for b in rows] for a in rows]
    far = far if matrix is None else matrix.values.tolist()
    brands = [brand for brand in sorted({b.brand for b in rows}) if brand not in rules.exempt_brands]

    def spread(whole, lost):
        totals = {k: sum(getattr(b, whole) for b in rows if b.brand == k) for k in brands}
        shares = [lost(k) / total for k, total in totals.items() if total]
        return max(shares, default=0) - min(shares, default=0)

    for is_open in product([False, True], repeat=len(rows)):
        if not _may_stay_open(rows, far, rules, is_open):
            continue
        closed = [b for b, stays in zip(rows, is_open, strict=True) if not stays]
        branch = spread(
            "efficiency", lambda k, closed=closed: sum(b.efficiency for b in closed if b.brand == k)
        )
        at_risk, annuity, margin = _at_risk(problem.finances, rows, far, is_open)
        for let_go, people_cost in _every_staffing(rows, far, rules, is_open).items():
            staff = spread("staff", let_go.count)
            cost = sum(b.closure_cost for b in closed) + people_cost
            moved = sum(b.staff for b in closed) - len(let_go)
            saving = sum(b.operating_cost for b in closed) - (rules.yearly_pay or 0) * moved
            alpha, beta = 1 - branch / rules.branch_tolerance, 1 - staff / rules.staff_tolerance
            if (
                (rules.budget is None or cost <= rules.budget + SLACK)
                and (rules.min_saving is None or saving >= rules.min_saving)
                and moved >= (rules.min_redeployed or 0) * (moved + len(let_go)) - SLACK
                and (rules.max_layoffs is None or len(let_go) <= rules.max_layoffs)
                and (rules.max_at_risk is None or at_risk <= rules.max_at_risk + SLACK)
                and (not rules.hard_limit or min(alpha, beta) >= -SLACK)
            ):
                ids = frozenset(b.branch_id for b in closed)
                value = annuity * (saving - margin * at_risk) - cost
                yield Tried(cost, max(0, alpha), max(0, beta), ids, saving, at_risk, value)


def _at_risk(finances, rows, far, is_open):
    """The deposits at risk, what 1 a year is worth, and the margin."""
    if finances is None:
        return 0, 0, 0
    valuation, curve, at_risk = finances.valuation, finances.valuation.run_off, 0
    for i in (i for i, stays in enumerate(is_open) if not stays):
        way = min(far[i][j] for j, stays in enumerate(is_open) if stays)
        rise = 1 if way == float("inf") else way / (way + curve.halfway)
        at_risk += rows[i].deposits * (curve.near + (curve.far - curve.near) * rise)
    annuity = (1 - (1 + valuation.discount) ** -valuation.years) / valuation.discount
    return at_risk, annuity, finances.margin


def _may_stay_open(rows, far, rules, is_open):
    kept = [i for i, stays in enumerate(is_open) if stays]
    closed = [i for i, stays in enumerate(is_open) if not stays]
    for i, j in combinations(kept, 2):
        spacing = max(rules.spacing_by_region.get(rows[k].region, rules.min_spacing) for k in (i, j))
        waived = {rows[i].branch_id, rows[j].branch_id} in map(set, rules.waived)
        if min(far[i][j], far[j][i]) < spacing and not waived:
            return False
    reach = rules.access_distance
    return (
        kept
        and all(rules.locks.get(rows[i].branch_id) != "closed" for i in kept)
        and all(rules.locks.get(rows[i].branch_id) != "open" for i in closed)
        and len(closed) >= (rules.min_closures or 0)
        and (rules.max_closures is None or len(closed) <= rules.max_closures)
        and (reach is None or all(any(far[i][j] <= reach for j in kept) for i in closed))
    )


def _every_staffing(rows, far, rules, is_open):
    """Person by person. For each list of the brands of those laid off, the least that it can cost."""
    states = {(tuple((b.capacity - b.staff) * stays for b, stays in zip(rows, is_open, strict=True)), ()): 0}
    for i, home in enumerate(rows):
        places = [
            j
            for j, there in enumerate(rows)
            if (rules.max_transfer is None or far[i][j] <= rules.max_transfer)
            and (not rules.within_region or there.region == home.region)
        ]
        for _ in range(0 if is_open[i] else home.staff):
            steps = []
            for (room, let_go), cost in states.items():
                steps.append(((room, tuple(sorted((*let_go, home.brand)))), cost + home.layoff_cost))
                for j in (j for j in places if room[j]):
                    less = (*room[:j], room[j] - 1, *room[j + 1 :])
                    steps.append(((less, let_go), cost + rows[j].transfer_cost))
            states = _least(steps)
    return _least((let_go, cost) for (_, let_go), cost in states.items())


def _least(pairs):
    return dict(sorted(pairs, key=lambda pair: -pair[1]))


def cheapest(plans, alpha, beta=None):
    """Of the cheapest plans that are this fair, the fairest; None if there is none."""
    beta = alpha if beta is None else beta
    fair = [plan for plan in plans if plan.alpha >= alpha - SLACK and plan.beta >= beta - SLACK]
    return min(fair, key=lambda plan: (round(plan.cost, 6), -plan.fairness), default=None)


def most_valuable(plans, fairness=0, at_risk=float("inf")):
    allowed = [plan for plan in plans if plan.fairness >= fairness - SLACK and plan.at_risk <= at_risk + 1e-6]
    return max(allowed, key=lambda plan: plan.value, default=None)


def fairest(plans, budget=float("inf")):
    """Of the fairest plans within a budget, the cheapest."""
    return cheapest(plans, max(plan.fairness for plan in plans if plan.cost <= budget + 1e-6))


def figures(plans):
    """The distinct pairs of cost and fairness, cheapest first."""
    return sorted({(round(plan.cost, 4), round(plan.fairness, 7)) for plan in plans})
