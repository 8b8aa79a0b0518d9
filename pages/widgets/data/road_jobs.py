"""Choosing an OpenStreetMap extract, and the jobs that read it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from branchfold.core.common.values import fingerprint
from branchfold.core.errors import InputError
from branchfold.core.intake.road_times import roads_from, with_roads
from branchfold.core.jobs import Job
from branchfold.core.network import Network
from branchfold.core.roads import Roads, Speeds
from branchfold.core.roads.pbf import MEGABYTE, MOST_BYTES
from branchfold.core.store import Studies
from branchfold.core.store.encoding import NETWORK, SETTINGS, decode, encode
from branchfold.core.store.extracts import (
    extract_folder,
    find_extract,
    keep_upload,
    server_extracts,
    street_cache,
)
from branchfold.core.study import Settings

from ..common.display import plain
from ..common.inputs import edit_button, guarded
from ..frame import server
from ..frame.access import editor
from ..frame.session import OpenStudy

_JOB = "roads"


class ChosenExtract(NamedTuple):
    path: Path
    name: str


def choose_extract(key: str, label: str, use: Callable[[ChosenExtract], object]) -> None:
    """An uploader, and a list of the extracts in the server's folder. `use` receives the choice."""
    turn = f"uploads of {key}"
    uploader = f"{key}-upload-{st.session_state.get(turn, 0)}"

    def take() -> None:
        if file := st.session_state[uploader]:
            st.session_state[turn] = st.session_state.get(turn, 0) + 1
            editor()
            use(ChosenExtract(keep_upload(file.getvalue(), file.name), file.name))

    limit = f"{MOST_BYTES // MEGABYTE:,} MB"
    larger = f"A larger one, up to {limit}, goes in the server's folder {extract_folder()}."
    about = f"An .osm.pbf file of the region, as Geofabrik and BBBike offer. {larger}"
    st.file_uploader(label, key=uploader, on_change=guarded(take), help=plain(about))
    if found := server_extracts():
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Or one on the server", list(found), key=f"{key}-on-server")
            edit_button("Use this extract", use, ChosenExtract(found[name], name), key=f"{key}-use")


def road_job(study: OpenStudy) -> Job | None:
    return server.jobs().get((study.id, _JOB))


def forget_road_job(study: OpenStudy) -> None:
    server.jobs().discard((study.id, _JOB))


def job_inputs(network: Network, speeds: Speeds) -> str:
    return fingerprint(network.branches[["lat", "lon"]].to_numpy().tobytes(), speeds)


def measure(study: OpenStudy, speeds: Speeds, extract: ChosenExtract | None = None) -> None:
    """Start measuring the study's branches, on this extract or else on the roads that it has.

    The study changes only once the job has succeeded.
    """
    editor()
    if (network := study.network) is None:
        return
    roads, places = network.roads, network.branches[["lat", "lon"]]
    if extract is None and roads is not None:
        # The study holds only one mode's streets, around the branches that it had.
        if speeds.mode != roads.speeds.mode:
            extract = _extract_of(roads)
        elif not roads.has_measured(places):
            with suppress(InputError):
                extract = _extract_of(roads)
    if extract is not None:
        work = partial(roads_from, extract.path, places, speeds, street_cache(), extract.name)
    elif roads is not None:
        work = partial(roads.measured_for, places, speeds)
    else:
        return
    forget_road_job(study)
    keep = partial(_put_on_roads, server.studies(), study.saved_id())
    server.jobs().start((study.id, _JOB), job_inputs(network, speeds), work, keep)


def _extract_of(roads: Roads) -> ChosenExtract:
    return ChosenExtract(find_extract(roads.source.name, roads.source.digest), roads.source.name)


def _put_on_roads(studies: Studies, study_id: str, roads: Roads) -> None:
    """Change the study as it is now, which may not be as it was when the job began."""
    seen = studies.revisions(study_id)
    before = decode(studies.read(study_id, NETWORK) or b"", Network)
    network = with_roads(before, roads)
    settings = decode(saved, Settings) if (saved := studies.read(study_id, SETTINGS)) else Settings()
    settings = settings.carried_over(before, network)
    studies.write(study_id, {NETWORK: encode(network), SETTINGS: encode(settings)}, seen)
