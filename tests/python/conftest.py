"""`make test` runs these on the package in build/python. $HYPERBALL is the command."""

from pathlib import Path

import pytest


@pytest.fixture
def harbour():
    return Path(__file__).resolve().parents[2] / "examples/harbour.tsv"
