import io

import pandas as pd

from core.impact import POPULATION_PART, SETTINGS_PART, ImpactSettings, Population
from core.merger import Rules, plan_front
from core.store import Database, Studies
from core.store.encoding import NETWORK, RESULT, SETTINGS, decode, encode, encode_result
from core.study import Settings
from tests.impact.street import places, street

ODD_NAME = "*Mill* {{1/0}} <b>"


def test_a_planner_reads_each_topic_and_edits_its_assumptions(tab, tmp_path):
    rivals = places([40] * 5, brand=list("pqrst"), deposits=[60_000, 50_000, 20_000, 20_000, 10_000])
    figures = {"deposits": [30_000, 10_000], "operating_cost": 300, "transactions": 40_000}
    network = street([0, 5], "xy", rivals, name=["Quay", ODD_NAME], capacity=4, **figures)
    settings = Settings(rules=Rules(locks={"A": "open", "B": "closed"}), currency="$")
    studies = Studies(Database(tab.server.home))
    study = studies.create("Test", {NETWORK: encode(network), SETTINGS: encode(settings)})
    tab.open(f"impact?study={study}").see("Find the plans")

    front = plan_front(settings.problem(network), settings.search)
    studies.write(study, {RESULT + "front": encode_result(front, settings.front_inputs(network))})

    def topic(name, words):
        tab.page.get_by_role("tab", name=name).click()
        return tab.see(words)

    # Closing B and laying off its four people costs 300, and gains 300 − 40 a year.
    tab.open(f"impact?study={study}").see("This plan pays back in 1.2 years")
    assert f"The worst case is {ODD_NAME}, 5 km from Quay." in tab.text()
    assert [m["lines"][0] for m in tab.markers() if m["shape"] == "cross"] == [ODD_NAME]
    assert pd.read_csv(io.BytesIO(tab.download("Download CSV")))["Successor"].tolist() == ["Quay"]

    topic("Overlap", "No branch stands within 2 km").click("miles").see("No branch stands within 2 miles")
    topic("Queues", "1 would be overloaded").fill("Minutes a transaction", 1.5).see("mean wait is 0.5 min")
    topic("Competition", "from 2,000.0 to 2,150.0").see("not legal advice")

    topic("Money", "$1,600 of deposits are at risk")
    tab.fill("Run-off far away (%)", 1).see("cannot be more than run-off far away")
    tab.fill("Run-off far away (%)", 58).see("$3,000 of deposits are at risk")
    tab.fill("Yearly margin (%)", 20).see("This plan never pays back")  # and the plan has not gone stale

    topic("Access", "add a table of population points")
    places([1, 6], population=[900, 1200]).to_csv(tmp_path / "people.csv", index=False)
    tab.upload(tmp_path / "people.csv").see("1,200 people lose access")
    assert sum(marker["shape"] == "triangle" for marker in tab.markers()) == 1
    assert decode(studies.read(study, POPULATION_PART), Population).people == (900, 1200)
    tab.fill("Urban reach (miles)", 4).see("Nobody loses access")
    assert decode(studies.read(study, SETTINGS_PART), ImpactSettings).urban_reach == 6437.376
    tab.press("Remove").see("add a table of population points")
    assert not studies.read(study, POPULATION_PART)
