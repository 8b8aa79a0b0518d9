"""How someone with no branches gets some: the sample, or a file of their own."""

import streamlit as st

from branchfold.core import samples
from branchfold.core.network import Network
from branchfold.core.store.encoding import NETWORK, RESULT, encode_result
from branchfold.core.study import Settings

from ..common.display import headline
from . import server
from .access import read_only
from .navigation import next_step, page
from .session import FRONT, OpenStudy


def open_sample(study: OpenStudy) -> None:
    """The sample as it ships. A copy whose data or settings were changed is left as it is."""
    network = samples.qom()
    as_shipped = Settings().front_inputs(network)
    front = {RESULT + FRONT: encode_result(samples.qom_front(), as_shipped)}
    for info in (info for info in server.studies().all() if info.is_sample):
        study.switch_to(info.id)
        if study.network and study.settings.front_inputs(study.network) == as_shipped:
            study.save(front)  # a solve under other settings may have replaced it
            return
    study.start(network.source, {NETWORK: network, **front}, is_sample=True)


def offer_getting_started(study: OpenStudy, sample_page: str | None = None) -> None:
    """The sample opens on `sample_page`, or else on this one."""
    with st.container(horizontal=True):
        if st.button("Open the Qom sample", type="primary", icon=":material/play_arrow:"):
            open_sample(study)
            st.switch_page(page(sample_page)) if sample_page else st.rerun()
        if st.button("Load your own file", icon=":material/upload:"):
            st.switch_page(page("data"))


def need_network(study: OpenStudy, purpose: str) -> Network:
    """Without branches, end the page with what it is for and how to get some."""
    if study.network is None:
        headline(purpose)
        st.markdown("This needs the branches of the merging banks, and none are loaded yet.")
        next_step("studies", "See the saved studies") if read_only() else offer_getting_started(study)
        st.stop()
    return study.network
