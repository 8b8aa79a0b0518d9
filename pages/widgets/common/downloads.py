"""Files that a page offers."""

from collections.abc import Callable
from typing import Any

import streamlit as st


def download_button(label: str, content: bytes | Callable[[], bytes], file_name: str, **options: Any) -> None:
    """A function is called only on the click, in a thread where Streamlit cannot be used."""
    options.setdefault("key", f"download-{file_name}")
    st.download_button(label, content, file_name, on_click="ignore", icon=":material/download:", **options)
