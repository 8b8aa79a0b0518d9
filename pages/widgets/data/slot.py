"""A file in a study: its bytes and the user's answers about it.

A file or an answer is saved only once the file reads cleanly. Until then it is a draft in this tab, and the
study stays as it was.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import streamlit as st
from pydantic import Field

from branchfold.core.common.values import Value, fingerprint
from branchfold.core.errors import InputError
from branchfold.core.intake import Fix, Reading, ReadOptions

from ..frame import server
from ..frame.session import OpenStudy

T = TypeVar("T")


class SavedFile(Value):
    name: str
    digest: str  # of the bytes
    options: ReadOptions = Field(default_factory=ReadOptions)


@dataclass(frozen=True)
class HeldFile:
    content: bytes
    about: SavedFile


def file_parts(part: str, content: bytes, name: str, options: ReadOptions | None = None) -> dict[str, Any]:
    """What to save in a study so that the uploader of `part` holds this file, as a sample does."""
    about = SavedFile(name=name, digest=fingerprint(content), options=options or ReadOptions())
    return {f"file:{part}": content, f"reading:{part}": about}


def no_file_parts(part: str) -> dict[str, Any]:
    return dict.fromkeys(file_parts(part, b"", ""))


def saved_file(study: OpenStudy, part: str) -> SavedFile | None:
    """A Value, so it can go into the fingerprint of a result's inputs."""
    return study.load(f"reading:{part}", SavedFile)


@dataclass(frozen=True)
class FileSlot(Generic[T]):
    study: OpenStudy
    part: str
    inspect: Callable[[bytes, str, ReadOptions], Reading[T]]
    depends_on: str = ""  # a fingerprint of whatever else decides the reading

    def accept(self, result: T, parts: dict[str, Any], is_new: bool) -> None:
        self.study.save(parts)

    def is_ready(self, reading: Reading[T]) -> bool:
        return reading.result is not None

    @property
    def draft(self) -> HeldFile | None:
        study_id, draft = st.session_state.get(self._draft_key, (None, None))
        found: HeldFile | None = draft if study_id in (None, self.study.id) else None
        return found

    @property
    def saved(self) -> HeldFile | None:
        about, content = saved_file(self.study, self.part), self.study.load(f"file:{self.part}", bytes)
        return HeldFile(content, about) if about and content else None

    @property
    def shown(self) -> HeldFile | None:
        return self.draft or self.saved

    def reading(self, held: HeldFile) -> Reading[T]:
        """Read once for every tab, since each click reruns the page. Treat it as read-only."""
        key = ("reading", self.part, fingerprint(held.about, self.depends_on))
        stopped_key, stopped = st.session_state.get(self._stopped_key, (None, None))
        found: Reading[T] | None = stopped if stopped_key == key else server.held.get(key)
        if found is None:
            arguments = (held.content, held.about.name, held.about.options)
            try:
                with st.spinner("Reading the file…"):
                    found = server.held.fetch(key, lambda: server.read_upload(self.inspect, *arguments))
            except InputError as error:  # kept by this tab alone, since another try may succeed
                found = Reading(held.about.options)
                found.log.take(error)
                st.session_state[self._stopped_key] = key, found
        return found

    def result(self) -> T | None:
        """What the saved file holds."""
        return self.reading(saved).result if (saved := self.saved) else None

    def offer(self, content: bytes, name: str) -> None:
        st.session_state[f"{self._draft_key} is new"] = True
        self._try(HeldFile(content, SavedFile(name=name, digest=fingerprint(content))))

    def answer(self, options: ReadOptions) -> None:
        if self.draft is None:
            st.session_state[f"{self._draft_key} is new"] = False
        if held := self.shown:
            self._try(HeldFile(held.content, held.about.changed(options=options)))

    def change(self, **changes: Any) -> None:
        self.answer(self.options.changed(**changes))

    def apply(self, fix: Fix) -> None:
        self.answer(fix.applied_to(self.options))

    def discard_draft(self) -> None:
        st.session_state.pop(self._draft_key, None)

    def remove(self) -> None:
        self.study.save(no_file_parts(self.part))
        self.discard_draft()

    @property
    def options(self) -> ReadOptions:
        return held.about.options if (held := self.shown) else ReadOptions()

    def key(self, name: str) -> str:
        """For a widget that starts afresh whenever the file or an answer changes."""
        return f"{self.part}-{name}-{fingerprint(held.about) if (held := self.shown) else ''}"

    @property
    def _draft_key(self) -> str:
        return f"draft of {self.part}"

    @property
    def _stopped_key(self) -> str:
        return f"stopped reading of {self.part}"

    def _try(self, held: HeldFile) -> None:
        st.session_state.pop(self._stopped_key, None)
        st.session_state[self._draft_key] = self.study.id, held
        reading = self.reading(held)
        if self.is_ready(reading):
            parts = file_parts(self.part, held.content, held.about.name, held.about.options)
            is_new = st.session_state[f"{self._draft_key} is new"]
            if not is_new:
                del parts[f"file:{self.part}"]
            self.accept(reading.accepted(), parts, is_new)
            self.discard_draft()
