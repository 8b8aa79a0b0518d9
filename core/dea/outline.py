"""The frontier of two measures alone, as a line to draw."""

import numpy as np


def outline(
    points: np.ndarray, less_is_better: tuple[bool, bool], through_origin: bool = False
) -> np.ndarray:
    """The corners of the best edge of these (x, y) points' convex hull, run out to the edge of the data.

    `through_origin` gives the constant-returns ray instead, for one input against one output.
    """
    signs = np.where(less_is_better, -1.0, 1.0)
    if through_origin:
        used, made = points.T if less_is_better[0] else points.T[::-1]
        slope = (made[used > 0] / used[used > 0]).max(initial=0)
        reach = min(used.max(), made.max() / slope) if slope else used.max()
        return np.array([[0, 0], [reach, reach * slope][:: 1 if less_is_better[0] else -1]])
    good = points * signs  # now more is better on both axes
    corners: list[np.ndarray] = []
    for point in good[np.lexsort((-good[:, 1], -good[:, 0]))]:
        if corners and point[1] <= corners[-1][1]:
            continue
        while len(corners) > 1 and _turn(corners[-2], corners[-1], point) <= 0:
            corners.pop()
        corners.append(point)
    worst = np.where(less_is_better, good.min(axis=0), 0)
    return np.array([[corners[0][0], worst[1]], *corners, [worst[0], corners[-1][1]]]) * signs


def _turn(a: np.ndarray, b: np.ndarray, c: np.ndarray) -> float:
    return float((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
