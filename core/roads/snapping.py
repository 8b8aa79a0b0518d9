"""Finds the nearest point of a street to each place."""

from typing import NamedTuple

import numpy as np
import scipy  # its parts load on first use

from ..geo import Floats, Rows, earth_centred
from .arrays import offsets_of, ranges
from .streets import Streets

_LONGEST_PIECE = 100.0  # metres; long segments are indexed in pieces, so that their middles are found
_CANDIDATES = 16


class Snaps(NamedTuple):
    link: Rows
    share: Floats  # of the way along the link
    gap: Floats  # metres from the place; infinite if there is no street


class StreetIndex:
    """A spatial index of some of the links."""

    def __init__(self, streets: Streets, links: Rows) -> None:
        points, owner = streets.shapes(links)
        self._links, self._owner, self._points = links, owner, earth_centred(*points.T)
        self._firsts = offsets_of(streets.point_count[links])
        steps = np.diff(self._points, axis=0)
        lengths = np.linalg.norm(steps, axis=1) * (is_segment := owner[1:] == owner[:-1])
        self._along = np.concatenate([[0], np.cumsum(lengths)])
        pieces = (1 + np.minimum(lengths // _LONGEST_PIECE, 1000).astype(np.intp)) * is_segment
        self._segment = np.repeat(np.arange(len(pieces)), pieces)
        shares = (ranges(np.zeros_like(pieces), pieces) + 0.5) / pieces[self._segment]
        middles = self._points[self._segment] + steps[self._segment] * shares[:, None]
        self._tree = scipy.spatial.cKDTree(middles, leafsize=32, balanced_tree=False, compact_nodes=False)

    def snap(self, positions: Floats, limit: float) -> Snaps:
        """`positions` is latitude and longitude, n × 2. Streets beyond `limit` metres may be missed."""
        size = len(positions)
        if not self._tree.n:
            return Snaps(np.zeros(size, dtype=np.intp), np.zeros(size), np.full(size, np.inf))
        places = earth_centred(*positions.T)
        apart, found = self._tree.query(places, _CANDIDATES, distance_upper_bound=limit + _LONGEST_PIECE)
        segments = self._segment[np.minimum(found, self._tree.n - 1)]
        steps = self._points[segments + 1] - self._points[segments]
        to_place = places[:, None] - self._points[segments]
        shares = np.clip((to_place * steps).sum(axis=2) / np.maximum((steps**2).sum(axis=2), 1e-9), 0, 1)
        gaps = np.linalg.norm(to_place - shares[..., None] * steps, axis=2)
        gaps[np.isinf(apart)] = np.inf
        best = np.arange(size), gaps.argmin(axis=1)
        segment, owner = segments[best], self._owner[segments[best]]
        along = self._along[segment] + shares[best] * (self._along[segment + 1] - self._along[segment])
        start, end = self._along[self._firsts[owner]], self._along[self._firsts[owner + 1] - 1]
        return Snaps(
            self._links[owner], np.clip((along - start) / np.maximum(end - start, 1e-9), 0, 1), gaps[best]
        )
