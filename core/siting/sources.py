"""Where the siting tables come from: files, a folder, a workbook's sheets, or the study's network."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from ..common.values import Value
from ..common.words import listing
from ..dea import DeaSettings, score
from ..errors import InputError, InputFault
from ..geo import METRES_PER_MILE, TravelMatrix
from ..intake import DISTANCE_UNITS, Matrix, Reading, ReadOptions, file_content, inspect_matrix, sheet_names
from ..intake.matrices.travel import unit_named
from ..network import Network
from .ahp import Judgements, judgements
from .tables import TableKind

T = TypeVar("T")

Origin = Literal["file", "network", "survivors"]


class OfficeOrigins(Value):
    """Where the candidates and the branches are taken from."""

    candidates: Origin = "file"
    branches: Origin = "file"


@dataclass(frozen=True)
class Source:
    """A file, with the answers that decide how it is read."""

    name: str
    content: bytes
    options: ReadOptions = field(default_factory=ReadOptions)

    @classmethod
    def at(cls, path: Path, options: ReadOptions | None = None) -> "Source":
        return cls(path.name, file_content(path), options or ReadOptions())

    @property
    def label(self) -> str:
        return f"{self.name}, sheet {self.options.sheet}" if self.options.sheet else self.name

    def sheets(self, kinds: Iterable[TableKind]) -> dict[TableKind, "Source"]:
        """The sheets of a workbook that are named after one of these tables."""
        found = _named(kinds, sheet_names(self.content, self.name))
        return {kind: replace(self, options=self.options.changed(sheet=name)) for kind, name in found.items()}


def _named(kinds: Iterable[TableKind], names: Sequence[str]) -> dict[TableKind, str]:
    found = {}
    for kind in kinds:
        for name in (matches := [name for name in names if Path(name).stem.strip().casefold() == kind.name]):
            if len(matches) > 1:
                raise InputError(
                    InputFault(f"{listing(matches)} could each be the {kind.name} table.", "Keep one.")
                )
            found[kind] = name
    return found


def sources_in(
    path: Path, kinds: Sequence[TableKind], options: ReadOptions | None = None
) -> dict[TableKind, Source]:
    """These tables among a folder's files or a workbook's sheets, found by their names."""
    if path.is_dir():
        files = _named(kinds, sorted(file.name for file in path.iterdir() if file.is_file()))
        found = {kind: Source.at(path / name, options) for kind, name in files.items()}
    else:
        found = Source.at(path, options).sheets(kinds)
    if missing := [kind.name for kind in kinds if kind not in found]:
        remedy = f"Give a folder or a workbook with files or sheets named {listing(k.name for k in kinds)}."
        raise InputError(InputFault(f"“{path}” lacks {listing(missing)}.", remedy))
    return found


def _then(reading: Reading[Any], convert: Callable[[Matrix], T]) -> Reading[T]:
    matrix, reading.result = reading.result, None
    return reading if matrix is None else reading.attempt(lambda: convert(matrix))


def inspect_distances(
    branches: pd.DataFrame, candidates: pd.DataFrame, content: bytes, name: str, options: ReadOptions
) -> Reading[TravelMatrix]:
    """Read distances from branches to candidates, in metres unless a heading or option says otherwise."""
    reading = inspect_matrix(
        content, name, branches["branch_id"].tolist(), candidates["branch_id"].tolist(), options
    )

    def convert(matrix: Matrix) -> TravelMatrix:
        called, kept_in, factor, _ = DISTANCE_UNITS[options.distance_unit or unit_named(matrix.heading)]
        reading.log.notes.append(f"It was read in {called}.")
        # Rounded, so that 1.1 km is within a radius of 1,100 m.
        return TravelMatrix(matrix.values if factor == 1 else (matrix.values * factor).round(6), kept_in)

    return _then(reading, convert)


def inspect_judgements(
    content: bytes, name: str, options: ReadOptions, votes: bool | None = None
) -> Reading[Judgements]:
    """Read a matrix of judgements or votes.

    With `votes` None, a full matrix of whole numbers with no 1 on its diagonal is read as votes.
    """

    def convert(matrix: Matrix) -> Judgements:
        rows, columns = ([name.casefold() for name in side] for side in (matrix.origins, matrix.destinations))
        if odd := sorted(set(rows) ^ set(columns)):
            raise InputError(
                InputFault(f"Rows and columns differ in {listing(odd)}.", "List the same criteria in both.")
            )
        cells = matrix.values[:, [columns.index(name) for name in rows]]
        cells[np.isinf(cells)] = np.nan
        whole_counts = (cells == cells.round())[~np.eye(len(cells), dtype=bool)].all()
        return judgements(
            matrix.origins, cells, bool(whole_counts and 1 not in np.diag(cells)) if votes is None else votes
        )

    return _then(inspect_matrix(content, name, options=options), convert)


def network_places(network: Network, closed: Iterable[str], dea: DeaSettings | None) -> pd.DataFrame:
    """The network's branches, less any that a plan closes.

    With `dea`, their efficiency is their score in the whole network, at most 1.
    """
    places = network.branches
    if dea:
        places = places.assign(efficiency=score(places, dea.changed(super_efficiency=False)).weights)
    return places[~places["branch_id"].isin(list(closed))].reset_index(drop=True)


def likely_radius(network: Network) -> float:
    """Suggest a round radius: half the median distance between two branches."""
    rows = np.linspace(0, len(network.branches) - 1, 40).astype(np.intp)
    apart = network.distances.between(np.repeat(rows, len(rows)), np.tile(rows, len(rows)))
    usable = apart[np.isfinite(apart) & (apart > 0)]
    size = METRES_PER_MILE if network.length_unit == "mi" else 1.0
    return size * float(f"{np.median(usable) / 2 / size:.1g}") if len(usable) else 1000.0
