import re

from branchfold.core.merger import PlanFront
from branchfold.core.network import Network
from branchfold.core.store.encoding import NETWORK, RESULT


def test_andorra_goes_from_its_extract_to_a_plan_on_its_own_streets(tab, saved, reference):
    tab.open("data").click("No branch list? Take the banks from OpenStreetMap")
    tab.upload(reference / "roads" / "andorra.osm.pbf", 1).see("problem")
    tab.press("Leave").see("21 branches of").press("Measure by road").see("without traffic")
    tab.page.get_by_role("tab", name="Merging banks").click()
    tab.select("Merging banks", "MoraBanc · 6 branches", "Andbank · 4 branches")
    tab.press("Use these banks").see("10 branches of").go("Model")
    tab.click("Points and time limit").fill("Number of points", 2)
    tab.press("Find the plans").see(re.compile(r"Closing \d+ of 10 branches"))
    tab.see("Streets © OpenStreetMap contributors")
    network, front = saved(NETWORK, Network), saved(RESULT + "front", PlanFront)
    closed = {network.row_of[branch] for branch in front.plans[front.suggested].closed}
    first, second = network.distances.pairs_within(2)
    assert len(first) and all(
        one in closed or other in closed for one, other in zip(first, second, strict=True)
    )
    tab.click_marker(min(closed)).see("Within 15 min")
