"""Studies and scenarios in SQLite."""

from .database import Database, StoreError, home_folder
from .studies import ConflictError, Studies, StudyInfo

__all__ = ["ConflictError", "Database", "StoreError", "Studies", "StudyInfo", "home_folder"]
