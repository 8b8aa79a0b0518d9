"""A plan for GIS: a point for each branch and a line for each move, in WGS84."""

import json
from typing import Any

from ..figures.branches import positions
from ..merger import Explanation
from ..merger.wording import caveats, proof_sentence
from ..proposal import Proposal


def geojson(proposal: Proposal) -> bytes:
    problem, plan = proposal.problem, proposal.plan
    explanation, network = Explanation(problem, plan), problem.network
    decisions, places = explanation.decisions, positions(network)[:, ::-1].tolist()
    is_open = decisions.is_open.tolist()
    columns = {
        "branch_id": problem.ids,
        "name": network.branches["name"].tolist() if "name" in network.branches else network.labels,
        "brand": network.branches["brand"].tolist(),
        "status": ["open" if stays else "closed" for stays in is_open],
        "reason": [None if stays else explanation.closing_reason(row) for row, stays in enumerate(is_open)],
        "staff": problem.staff.tolist(),
        "staff_in": decisions.arriving.tolist(),
        "staff_out": decisions.leaving.tolist(),
        "laid_off": decisions.laid_off(problem).tolist(),
    }
    branches = [
        _feature("Point", place, {"kind": "branch", **{name: cells[row] for name, cells in columns.items()}})
        for row, place in enumerate(places)
    ]
    moves = [
        _feature(
            "LineString",
            [places[network.row_of[move.origin]], places[network.row_of[move.destination]]],
            {"kind": "transfer", "from": move.origin, "to": move.destination, "staff": move.staff},
        )
        for move in plan.transfers
    ]
    about = {key: plan.as_json()[key] for key in ("cost", "fairness", "alpha", "beta", "gap", "finished")}
    collection = {
        "type": "FeatureCollection",
        "name": proposal.name,
        "plan": {**about, "proof": proof_sentence(plan), "assumed": caveats(problem)},
        "features": [*branches, *moves],
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }
