"""The two US screens on the Herfindahl-Hirschman index (HHI). Shares are percentages."""

from typing import Any, Literal

import numpy as np

Screen = Literal["1995", "2023"]
SCREENS: tuple[Screen, ...] = ("1995", "2023")

CONCENTRATED, RISE_1995, RISE_2023, SHARE_2023 = 1800, 200, 100, 30
DECIMALS = 8  # figures are rounded to these, so that one on a threshold is not over it
DISCLAIMER = "This is a screen, not legal advice."
EXPLANATION = (
    "The Herfindahl-Hirschman index (HHI) is the sum of the holding companies' squared shares of a market's "
    f"deposits. The 1995 screen trips on an HHI over {CONCENTRATED:,} with a rise over {RISE_1995}. The 2023 "
    f"screen trips on a rise over {RISE_2023} with an HHI over {CONCENTRATED:,} or a share over "
    f"{SHARE_2023}%."
)


def trips(screen: Screen, before: Any, after: Any, share: Any) -> Any:
    """For one market or a column of them. `share` is the merged firm's."""
    rise, concentrated = np.round(after - before, DECIMALS), np.round(after, DECIMALS) > CONCENTRATED
    if screen == "1995":
        return concentrated & (rise > RISE_1995)
    return (concentrated | (np.round(share, DECIMALS) > SHARE_2023)) & (rise > RISE_2023)


def hhi_after_sale(after: float, share: float, buyer_share: float, sold: float) -> float:
    """When the share `sold` passes from the merged firm to a buyer."""
    return after - 2 * sold * (share - buyer_share - sold)


def clearing_ranges(
    screen: Screen, before: float, after: float, share: float, buyer_share: float
) -> list[tuple[float, float]]:
    """The ranges of share sold that clear the screen. Past their upper ends the buyer has grown too large."""
    slack = 0.4 * 10**-DECIMALS
    best = (share - buyer_share) / 2

    def holding_hhi_to(limit: float, least: float = 0.0) -> list[tuple[float, float]]:
        room = limit + slack - hhi_after_sale(after, share, buyer_share, best)
        if room < 0:
            return []
        width = (room / 2) ** 0.5
        low = max(0.0, least, best - width)
        return [(low, best + width)] if low <= best + width else []

    if screen == "1995":
        return holding_hhi_to(max(CONCENTRATED, before + RISE_1995))
    by_share = holding_hhi_to(CONCENTRATED, share - SHARE_2023 - slack)
    ranges = sorted(holding_hhi_to(before + RISE_2023) + by_share)
    if len(ranges) == 2 and ranges[1][0] <= ranges[0][1]:
        return [(ranges[0][0], max(high for _, high in ranges))]
    return ranges
