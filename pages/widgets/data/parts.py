"""One list among several in an upload, as a slot of its own for the controls that settle its findings."""

from dataclasses import dataclass
from typing import Any

from branchfold.core.intake import Reading, ReadOptions

from .slot import FileSlot, HeldFile


@dataclass(frozen=True, kw_only=True)
class _PartSlot(FileSlot[Any]):
    whole: FileSlot[Any]
    label: str

    @property
    def shown(self) -> HeldFile | None:
        return self.whole.shown

    @property
    def options(self) -> ReadOptions:
        return self.whole.options.parts.get(self.label, ReadOptions())

    def answer(self, options: ReadOptions) -> None:
        self.whole.answer(self.whole.options.adding(parts={self.label: options}))


def part_of(slot: FileSlot[Any], reading: Reading[Any], label: str) -> tuple[FileSlot[Any], Reading[Any]]:
    """The slot and reading of the list with this label, or those given if there is no such list."""
    if label not in reading.parts:
        return slot, reading
    own = _PartSlot(slot.study, f"{slot.part} in {label}", slot.inspect, whole=slot, label=label)
    return own, reading.parts[label]
