import shutil
from pathlib import Path

import pytest

SAMPLES = Path(__file__).resolve().parents[2] / "samples"


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """Each test works in a copy of the samples."""
    folder = shutil.copytree(SAMPLES, tmp_path / "desk")
    monkeypatch.chdir(folder)
    return folder
