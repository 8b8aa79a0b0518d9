"""Tables that an option names beside the branch file, such as markets and population points."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from .file_options import naming_options
from .output import tell
from .reading import options_of_files, tell_remarks

if TYPE_CHECKING:
    from ..intake import Reading, ReadOptions, Table


def read_side_table(file: Path, inspect: "Callable[[bytes, str, ReadOptions], Reading[Table]]") -> "Table":
    """Its warnings and problems are told under its name, lest they be taken for the branch file's."""
    from ..intake import ReadOptions, file_content

    reading = inspect(file_content(file), file.name, ReadOptions(parts=options_of_files()))
    if reading.log.problems:
        tell(f"In “{file.name}”:")
    with naming_options(file.name):
        table = reading.accepted()
    noted = [sentence for sentence in table.left_out if sentence in table.notes]
    remarks = (table.warnings, noted, table.left_out)
    tell_remarks(*([f"In “{file.name}”: {line}" for line in lines] for lines in remarks))
    return table
