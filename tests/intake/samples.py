"""One small network, and ways to write it out."""

import csv
import io
import zipfile

import pandas as pd
import pytest

from branchfold.core.errors import InputError
from branchfold.core.intake import ReadOptions, read_network

BRANCHES = pd.DataFrame(
    {
        "branch_id": ["001", "002", "003", "004"],
        "name": ["Gare Saint-Rémy", "Peñón, Norte", 'The "Old" Bridge', "Riverside"],
        "brand": ["North", "North", "South", "South"],
        "lat": [34.6416, 34.6502, 34.6275, 34.6431],
        "lon": [50.8746, 50.8811, 50.8602, 50.8769],
        "staff": [8.0, 6.0, 10.0, 7.0],
        "capacity": [11.0, 9.0, 12.0, 10.0],
        "closure_cost": [1500.5, 1200.0, 2100.0, 950.0],
    }
)


def rows(table=BRANCHES):
    cells = [
        [f"{cell:.12g}" if isinstance(cell, float) else cell for cell in row] for row in table.to_numpy()
    ]
    return [list(table.columns), *cells]


def text_of(lines, separator=",", ending="\n"):
    csv.writer(text := io.StringIO(), delimiter=separator, lineterminator=ending).writerows(lines)
    return text.getvalue()


def having(**columns):
    """The sample as CSV, with these columns added or replaced."""
    return text_of(rows(BRANCHES.assign(**columns)))


def zipped(members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def read(content, options=None, **answers):
    content = content.encode() if isinstance(content, str) else content
    return read_network(content, "branches", options or ReadOptions(**answers))


def problems(content, **answers):
    with pytest.raises(InputError) as refusal:
        read(content, **answers)
    return refusal.value.problems


def fixed(content, finding, label):
    """The network after a click on the fix whose label holds these words."""
    [fix] = [fix for fix in finding.fixes if label in fix.label]
    return read(content, fix.applied_to(ReadOptions()))


def assert_is_sample(network, atol=1e-9):
    pd.testing.assert_frame_equal(network.branches, BRANCHES, atol=atol, rtol=0)
