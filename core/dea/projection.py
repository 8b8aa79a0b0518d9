"""The second phase of DEA: each branch's target on the frontier, its slacks and its peers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .frontier import Frontier
from .highs import Model, Status, add_columns, new_model, run
from .measures import Group
from .scoring import shared_weights
from .settings import DeaSettings

_NEGLIGIBLE = 1e-6  # of a branch's own size


@dataclass(frozen=True)
class Projection:
    """Targets and peers for one group, in scaled units. They are NaN for a branch beyond the frontier."""

    efficiency: np.ndarray  # without super-efficiency
    targets: np.ndarray
    slacks: np.ndarray  # improvement beyond the radial one
    mixes: list[dict[int, float]]  # λ by peer
    weights: np.ndarray  # (v, u), up to a factor


def project(group: Group, settings: DeaSettings, advance: Callable[[int], None]) -> Projection:
    """Hold each branch's score and maximise its slacks.

    max Σ slacks   subject to   Σ λ_j a_j + Σ π_k r_k − slacks = the branch moved by its score
    """
    if settings.common_weights:
        return _by_common_weights(group, advance)
    frontier = Frontier(group, settings)
    efficiency = frontier.efficiency(np.arange(len(group.rows)))
    is_efficient = (efficiency == 1) & group.is_benchmark
    if settings.super_efficiency:
        for row in np.flatnonzero(is_efficient).tolist():
            frontier.super_efficiency(row)  # for its weights, which show where the branch stands out
    # Under variable returns a small branch with no outputs can be a corner of the frontier, yet has no φ.
    is_corner = group.is_benchmark & ~group.outputs.any(axis=1) & (settings.returns == "variable")
    peers = np.flatnonzero(is_efficient | is_corner)
    peer_points, peer_sizes = frontier.points[peers], frontier.size[peers]

    width, height = len(group.scale), frontier.points.shape[1]
    model = new_model(np.zeros(height), np.zeros(height))
    add_columns(model, np.vstack([peer_points, frontier.rays]))
    add_columns(model, -np.eye(width, height), cost=-1.0)
    slacks, radial = np.full((2, len(efficiency), height), np.nan)
    mixes: list[dict[int, float]] = [{} for _ in efficiency]
    by_input = settings.orientation == "input"
    reachable = (efficiency <= 1) & (by_input | (efficiency > 0))
    advance(int((~reachable).sum()))
    for row in np.flatnonzero(reachable).tolist():
        advance(1)
        z = efficiency[row] if by_input else 1 / efficiency[row]
        radial[row] = frontier.fixed[row] - z * frontier.moving[row]
        reach = np.abs(radial[row]).max() or 1.0  # tolerances are relative to the target, not the branch
        solution = _largest_slacks(model, radial[row] / reach, width)
        if solution is None:
            continue
        used = np.flatnonzero(solution[: len(peers)] > _NEGLIGIBLE)
        if is_efficient[row] and solution[-width:].max() <= _NEGLIGIBLE:
            slacks[row], mixes[row] = 0, {row: 1.0}  # its own peer, in place of an identical branch
        elif len(used):
            amounts = solution[: len(peers)] * reach
            slack = amounts @ peer_points - radial[row]
            slacks[row] = np.where(np.abs(slack) > _NEGLIGIBLE * reach, slack, 0)
            multiples = amounts[used] * frontier.size[row] / peer_sizes[used]
            mixes[row] = dict(zip(peers[used].tolist(), multiples.tolist(), strict=True))
        else:  # it has no outputs, or the restrictions alone set its score
            slacks[row] = 0
    size = frontier.size[:, None]
    targets = np.abs(radial + slacks)[:, :width] * size
    return Projection(efficiency, targets, slacks[:, :width] * size, mixes, frontier.weights[:, :width])


def _largest_slacks(model: Model, point: np.ndarray, width: int) -> np.ndarray | None:
    """Solve the second phase for one point. None if restrictions leave the slacks unbounded."""
    rows = np.arange(len(point), dtype=np.int32)
    # The point is on the edge of what is feasible, so rounding in its score can put it just outside.
    for tolerance in (0, 1e-8, 1e-7, 1e-6):
        eased = point - tolerance * np.abs(point) * (rows < width)
        model.changeRowsBounds(len(point), rows, eased, eased)
        if run(model) == Status.kOptimal:
            return np.array(model.getSolution().col_value)
    return None


def _by_common_weights(group: Group, advance: Callable[[int], None]) -> Projection:
    """Targets under common weights, which have no peers or slacks: inputs cut in proportion."""
    v, u = shared_weights(group)
    efficiency = np.minimum((group.outputs @ u) / (group.inputs @ v), 1)
    targets = np.hstack([efficiency[:, None] * group.inputs, group.outputs])
    weights = np.tile(np.concatenate([v, u]), (len(targets), 1))
    advance(len(targets))
    return Projection(efficiency, targets, np.zeros_like(targets), [{} for _ in targets], weights)
