"""The example for Dask, on a local cluster of two worker processes."""

import csv
import os
import pathlib
import shutil
import signal
import subprocess
import sys
import time

import pytest
from distributed import Client, LocalCluster

import huff_fax

ROOT = pathlib.Path(__file__).parents[2]
FILES = 300


@pytest.mark.filterwarnings("default")  # Dask warns of its own affairs.
def test_a_run_survives_a_bad_file_and_a_lost_worker_and_can_be_resumed(tmp_path):
    source, target = tmp_path / "faxes", tmp_path / "pdfs"
    for number in range(FILES):
        (source / str(number % 7)).mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / "samples/three-pages.tif", source / str(number % 7) / f"{number}.tif")
    shutil.copy(ROOT / "samples/noisy-letter.g3", source)
    (source / "bad.tif").write_bytes(b"")
    (source / "gone.tif").write_bytes(b"")
    (source / "link").symlink_to(source / "0")

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None)
    with cluster, Client(cluster) as client:
        script = ROOT / "python/examples/archive.py"
        command = [sys.executable, script, source, target, "--batch", "10", "--scheduler", cluster.scheduler_address]
        victim = next(iter(client.run(os.getpid).values()))
        with subprocess.Popen(command) as first:
            deadline = time.monotonic() + 120
            while not any(target.glob("*/*.pdf")) and time.monotonic() < deadline:
                time.sleep(0.005)
            os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
            done_at_the_kill = len(list(target.glob("*/*.pdf")))
            try:
                assert first.wait(300) == 1
            finally:
                first.kill()
        pdfs = list(target.glob("*/[0-9]*.tif.pdf"))
        assert 0 < done_at_the_kill < FILES == len(pdfs)
        assert all(len(huff_fax.info(pdf)["pages"]) == 3 for pdf in pdfs)
        errors = [(name, "error") for name in ["bad.tif", "gone.tif", "link"]]
        assert problems(target) == [*errors, ("noisy-letter.g3", "damage")]

        shutil.copy(ROOT / "samples/letter-mh.tif", source / "bad.tif")
        for path in [pdfs[0], source / "gone.tif", source / "link"]:
            path.unlink()
        second = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert (second.returncode, second.stdout.split(";")[0]) == (3, "2 files tried")
    assert pdfs[0].exists() and problems(target) == [("noisy-letter.g3", "damage")]


def problems(target):
    with open(target / "findings.csv", newline="") as table:
        return [(row["file"][2:], row["severity"]) for row in csv.DictReader(table) if row["severity"] != "note"]
