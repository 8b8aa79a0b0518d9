"""Files that a page offers."""

import sys
from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.runtime import memory_media_file_storage

# Above this size Streamlit tells files apart by their length and three samples, and would serve the
# briefing that says “proposed” for the one that says “approved”. It has no setting for that.
memory_media_file_storage._PARTIAL_HASH_THRESHOLD = sys.maxsize  # type: ignore[misc]


def download_button(label: str, content: bytes | Callable[[], bytes], file_name: str, **options: Any) -> None:
    """A function is called only on the click, in a thread where Streamlit cannot be used."""
    options.setdefault("key", f"download-{file_name}")
    st.download_button(label, content, file_name, on_click="ignore", icon=":material/download:", **options)
