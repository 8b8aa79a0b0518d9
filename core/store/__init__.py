"""Studies and scenarios in SQLite."""

from .database import ConflictError, Database, StoreError, home_folder
from .scenarios import Comment, ScenarioInfo, Scenarios
from .studies import Studies, StudyInfo
from .study_file import export_study, import_study

__all__ = [
    "Comment",
    "ConflictError",
    "Database",
    "ScenarioInfo",
    "Scenarios",
    "StoreError",
    "Studies",
    "StudyInfo",
    "export_study",
    "home_folder",
    "import_study",
]
