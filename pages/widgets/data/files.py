"""The two files that make a study's network: its branches and, perhaps, a distance matrix."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from branchfold.core.common.values import fingerprint
from branchfold.core.intake import (
    BRANCH_COLUMNS,
    Matrix,
    Reading,
    Upload,
    inspect_network,
    inspect_travel,
    with_travel_matrix,
    without_travel_matrix,
)
from branchfold.core.intake.road_times import has_mapped_competitors, with_mapped_competitors, with_roads
from branchfold.core.network import Network

from ..frame.session import OpenStudy
from .slot import FileSlot, HeldFile, SavedFile, file_parts, no_file_parts

BRANCHES, DISTANCES = "branches", "distances"
KEEP_SETTINGS = "keep settings with a new file"
_FIRST_RELEASE = {
    "plan_limited_service": True,
    "lock_main_offices": False,
    "join_sheets": False,
    "scales": {column.name: 1.0 for column in BRANCH_COLUMNS if column.is_money},
}


@dataclass(frozen=True)
class BranchSlot(FileSlot[Network]):
    """A new file starts a new study, unless the user asks to keep the open one's settings."""

    @classmethod
    def of(cls, study: OpenStudy) -> "BranchSlot":
        return cls(study, BRANCHES, inspect_network)

    @property
    def saved(self) -> HeldFile | None:
        """A file that the first release stored is still read by its rules, until the user changes them."""
        held = super().saved
        if held is None or "scales" in held.about.options.model_fields_set:
            return held
        return HeldFile(
            held.content, held.about.changed(options=held.about.options.changed(**_FIRST_RELEASE))
        )

    @property
    def upload(self) -> Upload:
        held = self.shown
        assert held is not None
        return Upload(held.content, held.about.name, held.about.options)

    def offer_files(self, files: list[tuple[str, bytes]]) -> None:
        self.offer(*Upload.of(files)[:2])

    def add_files(self, files: list[tuple[str, bytes]]) -> None:
        self._change_files(self.upload.adding(files))

    def remove_file(self, name: str) -> None:
        self._change_files(self.upload.without(name))

    def _change_files(self, upload: Upload) -> None:
        """Like an answer, this changes the open study and does not start another."""
        if self.draft is None:
            st.session_state[f"{self._draft_key} is new"] = False
        about = SavedFile(name=upload.name, digest=fingerprint(upload.content), options=upload.options)
        self._try(HeldFile(upload.content, about))

    def is_ready(self, reading: Reading[Network]) -> bool:
        return reading.result is not None and not needs_banks(reading)

    def accept(self, result: Network, parts: dict[str, Any], is_new: bool) -> None:
        old, held, saved = self.study.network, self.shown, self.saved
        if held and saved and held.about.digest != saved.about.digest:
            parts = parts | file_parts(self.part, held.content, held.about.name, held.about.options)
        stays = old is not None and (not is_new or st.session_state.get(KEEP_SETTINGS, False))
        if old and not is_new:
            result = replace(result, synthetic=old.synthetic)
        if stays and old and old.roads:
            result = with_mapped_competitors(with_roads(result, old.roads), has_mapped_competitors(old))
        elif stays and (matrix := DistanceSlot.of(self.study, result).result()):
            result = with_travel_matrix(result, matrix)
        self.study.adopt(result, parts, replace=stays)


@dataclass(frozen=True)
class DistanceSlot(FileSlot[Matrix]):
    @classmethod
    def of(cls, study: OpenStudy, network: Network) -> "DistanceSlot":
        places = fingerprint(network.branches[["branch_id", "lat", "lon"]].to_csv())
        return cls(
            study,
            DISTANCES,
            lambda content, name, options: inspect_travel(content, name, network, options),
            places,
        )

    def accept(self, result: Matrix, parts: dict[str, Any], is_new: bool) -> None:
        if network := self.study.network:
            self.study.adopt(with_travel_matrix(network, result), parts, replace=True)

    def remove(self) -> None:
        if network := self.study.network:
            self.study.adopt(without_travel_matrix(network), no_file_parts(self.part), replace=True)
        self.discard_draft()


def needs_banks(reading: Reading[Network]) -> bool:
    """An FDIC file lists a whole market, so the merging banks must be picked from it."""
    return reading.is_fdic and not reading.options.brands and len(reading.choices.get("brands", ())) > 2
