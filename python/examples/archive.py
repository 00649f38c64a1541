"""Converts a tree of faxes to PDFs on a Dask cluster, and ends with one table of the findings.

usage: archive.py SOURCE TARGET [--scheduler ADDRESS | --workers N] [--batch N]

`SOURCE/a/fax.tif` becomes `TARGET/a/fax.tif.pdf`. All workers must see both folders under these names. A run that was
cut short, or had failures, can be started again: it skips what is finished. The status is the program's: 1 if a file
failed, and otherwise 3 if one was damaged.
"""

import argparse
import csv
import itertools
import json
import os
import sys
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypedDict

import dask
from distributed import Client, KilledWorker, as_completed

import huff_fax

JOURNAL = "journal.jsonl"
TABLE = "findings.csv"
UNDER_WAY = 1000
"""Batches that are handed to the scheduler at once, so that millions of files do not swamp it."""
GROWTH = 25
"""Each batch has this many files more than the last: large ones cost Dask least, and small ones share a small tree."""


class Result(TypedDict):
    file: str
    findings: list[list[str]]
    """Each is a severity, a kind, pages and a text. A failure has the severity "error"."""


def failure(name: str, text: str) -> Result:
    return {"file": name, "findings": [["error", "error", "", text]]}


def convert(batch: str, source: Path, target: Path) -> str:
    """Runs on a worker. A PDF appears whole or not at all, so a batch that is run twice does no harm.

    The names and the results travel as JSON, because Dask would go through a list item by item.
    """
    names: list[str] = json.loads(batch)
    warnings.simplefilter("ignore", huff_fax.DamageWarning)
    results: list[Result] = []
    # Where a folder cannot be made, each of its files will say so.
    for folder in {os.path.dirname(name) for name in names}:
        with suppress(OSError):
            (target / folder).mkdir(parents=True, exist_ok=True)
    for name in names:
        try:
            [done] = huff_fax.convert(f"{source}/{name}", f"{target}/{name}.pdf", threads=1)
        except (huff_fax.Error, OSError) as error:
            results.append(failure(name, str(error)))
            continue
        findings = [[one.severity, one.kind, " ".join(map(str, one.pages)), one.text] for one in done.findings]
        results.append({"file": name, "findings": findings})
    return json.dumps(results)


def files(source: Path, target: Path, passed_over: list[Result]) -> Iterator[str]:
    """Yields the names in the tree. A folder that is not entered is added to `passed_over`."""

    def pass_over(folder: str, why: str) -> None:
        passed_over.append(failure(os.path.relpath(folder, source), why))

    for folder, folders, names in os.walk(source, onerror=lambda error: pass_over(error.filename, str(error))):
        folders[:] = sorted(name for name in folders if Path(folder, name) != target)
        for link in filter(os.path.islink, (os.path.join(folder, name) for name in folders)):
            pass_over(link, "a link to a folder is not followed")
        within = "".join(part + os.sep for part in Path(folder).relative_to(source).parts)
        yield from (within + name for name in sorted(names))


def run(client: Client, names: Iterator[str], batch: int, source: Path, target: Path) -> Iterable[list[Result]]:
    """Yields the results of each batch. Dask gives a lost worker's batches to the others."""
    sizes = itertools.count(GROWTH, GROWTH)
    batches = iter(lambda: list(itertools.islice(names, min(next(sizes), batch))), [])
    pending, contents = as_completed(), {}

    def submit(more: Iterable[list[str]]) -> None:
        for some in more:
            future = client.submit(convert, json.dumps(some), source, target, pure=False)
            contents[future.key] = some
            pending.add(future)

    submit(itertools.islice(batches, UNDER_WAY))
    for future in pending:
        some = contents.pop(future.key)
        try:
            yield json.loads(future.result())
        except KilledWorker:
            # It has ended several workers, so one of its files is to blame.
            if len(some) > 1:
                submit([name] for name in some)
            else:
                yield [failure(some[0], "it ended each worker that tried it")]
        submit(itertools.islice(batches, 1))


def read_journal(target: Path) -> dict[str, list[list[str]]]:
    """The latest findings of each file."""
    latest = {}
    with open(target / JOURNAL) as journal:
        for line in journal:
            # A crash may have cut a line short. Its file is then done again.
            with suppress(json.JSONDecodeError):
                result = json.loads(line)
                latest[result["file"]] = result["findings"]
    return latest


def write_table(source: Path, target: Path, passed_over: list[Result]) -> Counter[str]:
    """Lists the findings of the files that are still there. Returns how many there are of each severity."""
    latest = {name: found for name, found in read_journal(target).items() if found and os.path.lexists(source / name)}
    latest.update((result["file"], result["findings"]) for result in passed_over)
    rows = [[name, *finding] for name, findings in sorted(latest.items()) for finding in findings]
    with open(target / TABLE, "w", newline="", encoding="utf-8", errors="backslashreplace") as table:
        writer = csv.writer(table)
        writer.writerow(["file", "severity", "kind", "pages", "text"])
        # A spreadsheet would take a name that starts with "=" for a formula.
        writer.writerows([os.path.join(os.curdir, name), *finding] for name, *finding in rows)
    return Counter(row[1] for row in rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", type=Path)
    parser.add_argument("target", type=Path)
    parser.add_argument("--scheduler", help="the cluster's address; without it, workers are started here")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--batch", type=int, default=1000, help="the most files that a worker takes at once")
    arguments = parser.parse_args()
    source, target = arguments.source.resolve(), arguments.target.resolve()
    if arguments.batch < 1 or source == target or not source.is_dir():
        parser.error("SOURCE must be a folder other than TARGET, and a batch at least one file")

    target.mkdir(parents=True, exist_ok=True)
    # Workers that are started here need no profiler, and need not give memory back to the system after each file.
    trimming = "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_"
    dask.config.set({"distributed.worker.profile.enabled": False, trimming: None})
    local = {"n_workers": arguments.workers, "threads_per_worker": 1, "dashboard_address": None}
    with (
        open(target / JOURNAL, "a") as journal,
        Client(arguments.scheduler, **({} if arguments.scheduler else local)) as client,
    ):
        journal.write("\n")
        finished = {name for name, found in read_journal(target).items() if all(one[0] != "error" for one in found)}
        passed_over: list[Result] = []
        found = files(source, target, passed_over)
        names = (name for name in found if not (name in finished and (target / f"{name}.pdf").exists()))
        tried = 0
        for results in run(client, names, arguments.batch, source, target):
            journal.writelines(json.dumps(result) + "\n" for result in results)
            journal.flush()
            tried += len(results)

    counts = write_table(source, target, passed_over)
    print(f"{tried} files tried; {TABLE} lists {counts['error']} errors and {counts['damage']} findings of damage")
    return 1 if counts["error"] else 3 if counts["damage"] else 0


if __name__ == "__main__":
    sys.exit(main())
