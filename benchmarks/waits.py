"""What a person waits for, imports included, beside the time that Python takes to import pandas."""

import json
import lzma
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import sync_playwright

from branchfold.core import samples
from branchfold.core.common import words
from tests.browser.driver import Server, Tab, launch_chromium

from .harness import Row, Timed, reference

_PANDAS = "importing pandas"
_COMMAND = ("-m", "branchfold.core.cli")
# The same command, with every solve in turn in its own thread.
_ONE_AT_A_TIME = """
from branchfold.core import cli
from branchfold.core.cli import merger
from branchfold.core.common.executor import InlineExecutor
merger.ThreadExecutor = InlineExecutor
cli.main()
"""
# A small process starts the command, since on Linux a child's peak memory counts its parent's.
_STOPWATCH = """
import json, resource, subprocess, sys, time
started = time.perf_counter()
printed = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
seconds, usage = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
megabytes = usage.ru_maxrss / 1024 ** (1 if sys.platform == "linux" else 2)
print(json.dumps([printed, seconds, megabytes, usage.ru_utime + usage.ru_stime]))
"""


def _python(*arguments: object) -> Timed[str]:
    command = [sys.executable, "-c", _STOPWATCH, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return Timed(*json.loads(done.stdout))


def _in_turn(repeats: int, *runs: Callable[[], Timed[Any]]) -> list[Timed[Any]]:
    """The median of each, and last of importing pandas. They take turns, so that a busy spell slows all."""
    runs += (partial(_python, "-c", "import pandas"),)
    rounds = [[run() for run in runs] for _ in range(repeats)]
    return [sorted(own, key=lambda run: run.seconds)[repeats // 2] for own in zip(*rounds, strict=True)]


def _beside_pandas(case: str, ours: Timed[Any], pandas: Timed[Any], found: str) -> Row:
    return Row(case, ours, pandas, _PANDAS, f"{ours.seconds / pandas.seconds:.1f}× as long; {found}")


def check() -> Iterator[Row]:
    ours, pandas = _in_turn(7, partial(_python, *_COMMAND, "check", samples.QOM_FILE))
    yield _beside_pandas("`check` on Qom", ours, pandas, ours.result.splitlines()[0])


def surface() -> Iterator[Row]:
    command = ("surface", samples.QOM_FILE, "--min-spacing", 500, "--json")
    ours, alone, pandas = _in_turn(
        3, partial(_python, *_COMMAND, *command), partial(_python, "-c", _ONE_AT_A_TIME, *command)
    )
    yield _beside_pandas("`surface` on Qom", ours, pandas, f"{len(json.loads(ours.result)['cells'])} cells")
    agreement = "equal cells" if ours.result == alone.result else "THE CELLS DIFFER"
    yield Row("`surface` on Qom", ours, alone, "one solve at a time", agreement)


def national() -> Iterator[Row]:
    packed = reference("fdic", "sod_2021.csv.xz")
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "sod_2021.csv")).write_bytes(lzma.decompress(packed.read_bytes()))
        front = partial(_python, *_COMMAND, "front", file, "--brands", "Truist Bank,Regions Bank", "--json")
        *fronts, pandas = _in_turn(
            3, partial(front, "--min-spacing", 2000), partial(front, "--objective", "value")
        )
    for objective, ours in zip(("cost", "value"), fronts, strict=True):
        found = words.count(len(json.loads(ours.result)["plans"]), "plan")
        yield _beside_pandas(f"The national FDIC file to its `front` for {objective}", ours, pandas, found)


def _first_page(browser: Any) -> Timed[None]:
    """In a tab with an empty cache, until the sample's button is there and the page has stopped running."""
    with tempfile.TemporaryDirectory() as home:
        tab = Tab(browser, server := Server(home), private=True)
        started = time.perf_counter()
        with server:
            tab.page.goto(server.url)
            tab.page.get_by_role("button", name="Qom sample").first.wait_for()
            tab.page.wait_for_selector("[data-testid=stApp][data-test-script-state=notRunning]")
            seconds, process = time.perf_counter() - started, psutil.Process(server.process.pid)
            tab.page.close()
            return Timed(None, seconds, process.memory_info().rss / 2**20, sum(process.cpu_times()[:2]))


def first_page() -> Iterator[Row]:
    with sync_playwright() as playwright:
        ours, pandas = _in_turn(
            3, partial(_first_page, launch_chromium(playwright, shutil.which("chromium")))
        )
    yield _beside_pandas("Starting the server to a usable first page", ours, pandas, "empty browser cache")


CASES = {"check": check, "surface": surface, "national": national, "first_page": first_page}
