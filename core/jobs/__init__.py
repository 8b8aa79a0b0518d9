"""Long work in worker processes: progress, cancelling, and the executors for sweeps."""

from .executors import DaskExecutor, LocalExecutor, open_executor
from .job import Job, Jobs
from .workers import WorkerLostError, Workers

__all__ = ["DaskExecutor", "Job", "Jobs", "LocalExecutor", "WorkerLostError", "Workers", "open_executor"]
