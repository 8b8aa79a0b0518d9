"""Output under a legacy code page, as Windows gives a command that is redirected."""

import io
import sys

import pytest

from branchfold.core.cli import main


@pytest.fixture
def redirected(monkeypatch):
    def run(*words):
        streams = [io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True) for _ in range(2)]
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
            patch.setattr(sys, "argv", ["branchfold", *map(str, words)])
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            main()
        assert not ended.value.code
        return streams[0].buffer.getvalue()

    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    return run


def test_redirected_output_is_utf_8(redirected, command, reference):
    names, clean = reference / "uploads" / "same_cp1256.csv", reference / "uploads" / "clean.csv"
    for words in (
        ["check", names],
        ["front", names, "--min-spacing", 500, "--points", 2],
        ["surface", clean, "--min-spacing", 500, "--steps", 2],
    ):
        printed = redirected(*words).decode("utf-8")
        assert printed == command(*words).stdout and not printed.isascii()
    assert "α" in redirected("surface", "--help").decode("utf-8")


def test_a_chosen_encoding_is_kept_and_what_it_lacks_is_spelled_out(redirected, reference, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert b"alpha" in redirected("surface", "--help") and b"Usage" in redirected("--help")
    assert b"\\u06" in redirected("check", reference / "uploads" / "same_cp1256.csv")
