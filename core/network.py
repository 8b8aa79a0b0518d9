"""A checked branch network: what intake produces and every model consumes."""

import io
import json
import zipfile
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .geo import Distances, Geodesics, TravelMatrix
from .values import Sendable, fingerprint

_NOT_MEASURES = ("lat", "lon")


def labels_of(places: pd.DataFrame) -> list[str]:
    """What to call each row: its name, with its id where the name is shared; else its id."""
    ids = places["branch_id"]
    if "name" not in places:
        return ids.tolist()
    names = places["name"]
    labels = names.where(~names.duplicated(keep=False), names + " (" + ids + ")")
    return labels.where(names != "", ids).tolist()


@dataclass(frozen=True, eq=False)
class Network(Sendable):
    """Treat the tables as read-only: derive a changed network with `dataclasses.replace`.

    `branches` is numbered from 0 and always has branch_id, brand, lat and lon. The other known columns
    and any further measures are present only when the file gave them: numbers as floats with NaN for
    an empty cell, text with "" for one. Nothing in it is assumed.
    """

    branches: pd.DataFrame
    source: str = ""
    warnings: tuple[str, ...] = ()  # things the user should look at
    notes: tuple[str, ...] = ()  # what was interpreted or dropped in reading
    synthetic: tuple[str, ...] = ()  # columns of a sample that are made up
    competitors: pd.DataFrame | None = None  # other banks' branches, in the same columns
    matrix: TravelMatrix | None = None  # replaces geodesics among `branches`

    @cached_property
    def brands(self) -> tuple[str, ...]:
        """In order of first appearance, which fixes each brand's colour."""
        return tuple(self.branches["brand"].unique())

    @cached_property
    def labels(self) -> list[str]:
        return labels_of(self.branches)

    @cached_property
    def row_of(self) -> dict[str, int]:
        return {branch_id: row for row, branch_id in enumerate(self.branches["branch_id"].tolist())}

    @cached_property
    def measures(self) -> tuple[str, ...]:
        """The numeric columns, any of which can be a DEA input or output."""
        return tuple(c for c in self.branches.select_dtypes("number").columns if c not in _NOT_MEASURES)

    @cached_property
    def distances(self) -> Distances:
        return self.matrix or Geodesics(
            self.branches["lat"].to_numpy(dtype=float), self.branches["lon"].to_numpy(dtype=float)
        )

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the branches and distances, and not with the version of any library."""
        parts: list[str | bytes] = [json.dumps(self.branches.to_dict("list"), default=str)]
        if self.matrix is not None:
            parts += [self.matrix.unit, self.matrix.values.tobytes()]
        return fingerprint(*parts)

    def to_bytes(self) -> bytes:
        """A zip of JSON, Parquet and a plain array: the form in which networks are stored."""
        about = {key: getattr(self, key) for key in ("source", "warnings", "notes", "synthetic")}
        members = {"branches.parquet": self.branches.to_parquet(index=False)}
        if self.competitors is not None:
            members["competitors.parquet"] = self.competitors.to_parquet(index=False)
        if self.matrix is not None:
            about["matrix_unit"] = self.matrix.unit
            members["matrix.f8"] = self.matrix.values.astype("<f8").tobytes()
        members["about.json"] = json.dumps(about).encode()
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, content in members.items():
                # A bare ZipInfo has no date, so equal networks pack equally.
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)
        return packed.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> "Network":
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            about = json.loads(archive.read("about.json"))
            branches = pd.read_parquet(io.BytesIO(archive.read("branches.parquet")))
            competitors = matrix = None
            if "competitors.parquet" in archive.namelist():
                competitors = pd.read_parquet(io.BytesIO(archive.read("competitors.parquet")))
            if "matrix_unit" in about:
                values = np.frombuffer(archive.read("matrix.f8"), dtype="<f8").reshape(len(branches), -1)
                matrix = TravelMatrix(values, about["matrix_unit"])
        warnings, notes, synthetic = (tuple(about[key]) for key in ("warnings", "notes", "synthetic"))
        return cls(branches, about["source"], warnings, notes, synthetic, competitors, matrix)
