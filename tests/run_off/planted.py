"""Two snapshots of a made-up bank, between which branches close and lose deposits along a known curve."""

import numpy as np
import pandas as pd

from branchfold.core.run_off import RunOffCurve, inspect_snapshot

PLANTED = RunOffCurve(near=0.15, far=0.5, halfway=8000, halfway_minutes=10)
_DEGREE = 110_574  # metres of latitude, at the equator


def snapshots(towns=150, noise=0.0, seed=0, growth=1.08):
    """Each town is a north-south row: a branch that closes, three that take its deposits, and one more."""
    rng = np.random.default_rng(seed)
    gaps = np.geomspace(200, 60_000, towns)
    metres = gaps[:, None] * np.array([0, 1, 1.2, 1.4, 1.6])
    deposits = rng.uniform(30_000, 120_000, metres.shape)
    later = deposits.copy()
    kept = deposits[:, 0] * (1 - PLANTED.share(gaps))
    later[:, 1:4] += kept[:, None] * rng.dirichlet([4, 1, 1], towns)
    later *= growth * rng.lognormal(0, noise, later.shape)
    ids = [f"{town}-{place}" for town in range(towns) for place in range(5)]
    town = np.repeat(np.arange(towns), 5)
    earlier = pd.DataFrame(
        {
            "branch_id": ids,
            "brand": "Alder",
            "lat": 10 + 2.0 * (town // 80) + metres.ravel() / _DEGREE,
            "lon": 20 + 1.5 * (town % 80),
            "deposits": deposits.ravel().round(),
        }
    )
    return earlier, earlier.assign(deposits=later.ravel().round())[~earlier["branch_id"].str.endswith("-0")]


def as_fdic(table, year, **columns):
    """The same branches under the FDIC's headings."""
    headings = {"brand": "NAMEFULL", "lat": "SIMS_LATITUDE", "lon": "SIMS_LONGITUDE", "deposits": "DEPSUMBR"}
    usual = {
        "YEAR": year,
        "CERT": 1,
        "STALPBR": "VA",
        "BRSERTYP": 11,
        "BKMO": 0,
        "SIMS_PROJECTION": "US_Streets",
    }
    return table.rename(columns=headings | {"branch_id": "UNINUMBR"}).assign(**usual | columns)


def read(table, latest=False):
    return inspect_snapshot(table.to_csv(index=False).encode(), "branches.csv", latest=latest).accepted()
