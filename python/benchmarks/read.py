"""Times reading Group 4 TIFFs against Pillow, and two threads against one.

usage: python read.py PAGE.pbm...
"""

import io
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from PIL import Image

import huff_fax

ROUNDS = 15
PAGES_A_THREAD = 200


def group_4(path: str) -> bytes:
    file = io.BytesIO()
    huff_fax.convert(path, file, format="tiff", coding="mmr")
    return file.getvalue()


def best_of(jobs: dict[str, Callable[[], object]]) -> dict[str, float]:
    """The least time of each job, in seconds. The jobs take turns, so that a busy moment costs all alike."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def main(paths: list[str]) -> None:
    files = [group_4(path) for path in paths]
    if any(next(huff_fax.read(file)).to_pil().tobytes() != Image.open(io.BytesIO(file)).tobytes() for file in files):
        sys.exit("Pillow reads other pixels")

    def each(read: Callable[[bytes], object], pages: int = len(files)) -> None:
        for index in range(pages):
            read(files[index % len(files)])

    def ours(file: bytes) -> huff_fax.Page:
        return next(huff_fax.read(file))

    times = best_of(
        {
            "Pillow": lambda: each(lambda file: Image.open(io.BytesIO(file)).load()),
            "read": lambda: each(ours),
            "read and to_pil": lambda: each(lambda file: ours(file).to_pil()),
        }
    )
    for name, seconds in times.items():
        print(f"{name}\t{seconds / len(files) * 1000:.2f} ms a page\t{times['Pillow'] / seconds:.1f}x Pillow")

    with ThreadPoolExecutor(2) as pool:
        times = best_of(
            {
                "one": lambda: each(ours, 2 * PAGES_A_THREAD),
                "two": lambda: list(pool.map(each, [ours] * 2, [PAGES_A_THREAD] * 2)),
            }
        )
    print(f"two threads\t{times['one'] / times['two']:.2f}x one")


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
