import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from branchfold.core.impact import ImpactSettings
from branchfold.core.impact.queues import Counters
from tests.impact.street import impact_of, rows, street

# At the usual 2,000 hours and 3 minutes, 40,000 transactions keep one teller busy all year.
TELLER = 40_000


def wait_from_the_balance_equations(work, tellers, service):
    """Each state's chance follows from the one before; Little's law turns the queue's length into a wait."""
    present = np.arange(tellers + 20_000)
    logs = np.concatenate([[0], np.cumsum(np.log(work / np.minimum(present[1:], tellers)))])
    chances = np.exp(logs - logs.max())
    return chances @ np.maximum(present - tellers, 0) / chances.sum() / (work / service)


@given(st.integers(1, 900), st.floats(0.01, 0.99))
def test_waits_agree_with_the_balance_equations(tellers, load):
    wait = Counters(np.array([load * tellers]), np.array([tellers]), 4.0).wait[0]
    assert wait == pytest.approx(wait_from_the_balance_equations(load * tellers, tellers, 4.0), 1e-6, 1e-12)


@given(st.floats(0, 60), st.floats(0.1, 20))
def test_the_tellers_needed_are_the_fewest_that_cope(work, limit):
    waits = Counters(np.full(100, work), np.arange(100), 3.0).wait
    assert Counters(np.array([work]), np.array([1]), 3.0).tellers_for(limit)[0] == np.argmax(waits <= limit)


def test_load_and_wait_at_receiving_branches():
    network = street(
        [0, 1, 10, 11, 20, 21, 30],
        "xyxyxyx",
        staff=2,
        transactions=np.array([0.5, 0.5, 0.5, 0.5, 0.5, 0.3, 5]) * TELLER,
    )
    impact = impact_of(network, "BDF", [("B", "A", 2)])
    # One teller at load ρ makes people wait 3ρ/(1 − ρ) minutes. With two at ρ = ½, a third wait 3 minutes.
    assert [[row[0], *row[3:]] for row in rows(impact, "Queues")] == [
        ["C", "Overloaded", 50, 100, 3, None, 1, 1, 1],
        ["E", "Long wait", 50, 80, 3, 12, 1, 1, 1],
        ["A", "OK", 50, 50, 3, 1, 1, 2, 0],
    ]
    assert impact.queues.sentences() == [
        "Of 3 receiving branches, 1 would be overloaded and 1 would have waits over 10 min.",
        "Holding every mean wait to 10 min would take 2 more tellers.",
    ]


def test_the_settings_decide_the_rates_and_the_column():
    network = street([0, 1], "xy", staff=3, visits=[6000, 14_000])
    assert "“transactions” column" in impact_of(network, "B").queues.remedy
    settings = ImpactSettings(transactions="visits", open_hours=1000, service_minutes=6, counter_share=1)
    queues = impact_of(network, "B", settings=settings).queues
    # 20 an hour at 6 minutes is work for 2 of 3 tellers: 4/9 of customers wait, for 6 minutes.
    assert (queues.after.load[0], queues.after.wait[0]) == pytest.approx((2 / 3, 8 / 3))
    assert queues.sentences() == ["Queues hold at 1 receiving branch: the longest mean wait is 2.7 min."]


def test_an_empty_cell_is_not_taken_for_no_customers():
    network = street([0, 1, 10, 11], "xyxy", staff=[4, 4, 0, 4], Transactions=[100, np.nan, 100, 100])
    queues = impact_of(network, "BD").queues
    assert queues.sentences()[0] == (
        "Of 1 receiving branch (1 more left out for empty transactions), "
        "1 would be overloaded (1 is already)."
    )
    assert "fill in “Transactions”" in impact_of(network, "B").queues.remedy
