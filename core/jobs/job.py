"""Jobs belong to the server and not to a browser tab, so a reload or a change of page finds them again."""

import logging
import pickle
import tempfile
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ..common.progress import Progress
from ..errors import BranchfoldError
from .executors import open_executor
from .workers import Workers

_GRACE = 3.0  # seconds that cancelled work has to hand in its best so far
_ENDED_KEPT = 100  # ended jobs, kept for their errors
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Report:
    share: float = 0.0
    message: str = ""
    partial: Any = None


@dataclass(frozen=True)
class _Mailbox(Progress):
    """Progress through a private folder, which works from any process and outlives a dead one."""

    folder: Path

    def report(self, share: float, message: str = "", partial: Any = None) -> None:
        draft = self.folder / f"draft-{threading.get_ident()}"
        draft.write_bytes(pickle.dumps(Report(share, message, partial)))
        with suppress(PermissionError):  # Windows refuses while the last report is being read
            draft.replace(self.folder / "report")

    def latest(self) -> Report | None:
        try:
            report: Report = pickle.loads((self.folder / "report").read_bytes())
        except OSError:
            return None
        return report

    def cancel(self) -> None:
        with suppress(OSError):  # the job has just ended
            (self.folder / "cancel").touch()

    def cancelled(self) -> bool:
        return (self.folder / "cancel").exists()


class Job:
    def __init__(self, inputs: str) -> None:
        self.inputs = inputs  # fingerprint of what it is computing from
        self.error: BranchfoldError | None = None
        self.retried = False  # a worker died, and its work was started again
        self.started = time.monotonic()
        self._cancelled_at: float | None = None
        self._folder = tempfile.TemporaryDirectory(prefix="branchfold-", ignore_cleanup_errors=True)
        self._mailbox = _Mailbox(Path(self._folder.name))
        self._ended = threading.Event()

    @property
    def running(self) -> bool:
        return not self._ended.is_set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled_at is not None

    def latest(self) -> Report:
        return self._mailbox.latest() or Report()

    def cancel(self) -> None:
        self._cancelled_at = self._cancelled_at or time.monotonic()
        self._mailbox.cancel()

    def wait(self, seconds: float | None = None) -> bool:
        return self._ended.wait(seconds)

    def _overdue(self) -> bool:
        return self._cancelled_at is not None and time.monotonic() - self._cancelled_at > _GRACE

    def _note_retry(self) -> None:
        self.retried = True

    def _run(
        self, work: Callable[..., Any], workers: Workers, sweep: bool, keep: Callable[[Any], None]
    ) -> None:
        try:
            if (result := self._result_of(partial(work, progress=self._mailbox), workers, sweep)) is not None:
                keep(result)
        except BranchfoldError as error:
            self.error = error.with_traceback(None)  # whose frames hold the whole problem
        except Exception:
            _log.exception("A job failed")
            self.error = BranchfoldError(
                "This could not be worked out because of a fault in Branchfold. "
                "The server's log has the details."
            )
        finally:
            self._ended.set()
            self._folder.cleanup()

    def _result_of(self, work: Callable[..., Any], workers: Workers, sweep: bool) -> Any:
        try:
            if not sweep:
                return workers.run(work, abandon=self._overdue, on_retry=self._note_retry)
            with closing(open_executor(workers=workers, on_retry=self._note_retry)) as executor:
                return work(executor=executor)
        except CancelledError:
            return self.latest().partial


class Jobs:
    """At most one job under each key."""

    def __init__(self, workers: Workers | None = None) -> None:
        self.workers = workers or Workers()
        self._jobs: dict[Hashable, Job] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Job | None:
        return self._jobs.get(key)

    def discard(self, key: Hashable) -> None:
        """Stop a job, and keep nothing that it finds."""
        if job := self._jobs.pop(key, None):
            job.cancel()

    def discard_where(self, condition: Callable[[Any], bool]) -> None:
        """Discard every job whose key meets the condition."""
        for key in filter(condition, list(self._jobs)):
            self.discard(key)

    def start(
        self,
        key: Hashable,
        inputs: str,
        work: Callable[..., Any],
        keep: Callable[[Any], None],
        sweep: bool = False,
    ) -> Job:
        """Run `work(progress=…)` in a worker, and pass its result to `keep`.

        A sweep runs here instead, and also receives the `executor` that it hands its solves to. A job
        already running on the same inputs is joined; one on other inputs is cancelled and forgotten.
        """
        with self._lock:
            if (earlier := self._jobs.get(key)) and earlier.running:
                if earlier.inputs == inputs and not earlier.cancelled:
                    return earlier
                earlier.cancel()
            self._jobs.pop(key, None)  # so that the newest stands last
            job = self._jobs[key] = Job(inputs)
            for old in [key for key, one in list(self._jobs.items()) if not one.running][:-_ENDED_KEPT]:
                self._jobs.pop(old, None)

        def keep_unless_replaced(result: Any) -> None:
            if self._jobs.get(key) is job:
                keep(result)

        threading.Thread(
            target=job._run, args=(work, self.workers, sweep, keep_unless_replaced), daemon=True
        ).start()
        return job
