"""FAISS on one thread, on the points and queries of `cargo bench --bench decision`, which calls this.

For each kind of index it prints the microseconds per query of its fastest setting that reaches
the recall. FAISS gets all queries in one batch, which is its best case.
"""

import sys
import time
from collections.abc import Iterable
from typing import Any

import faiss
import numpy as np


def main() -> None:
    dims, k, recall = int(sys.argv[3]), int(sys.argv[4]), float(sys.argv[5])
    points, queries = (np.fromfile(path, "<f4").reshape(-1, dims) for path in sys.argv[1:3])
    faiss.omp_set_num_threads(1)

    def built(description: str) -> Any:
        index = faiss.index_factory(dims, description)
        index.train(points)
        index.add(points)
        return index

    def microseconds(index: Any) -> float:
        times = []
        for _ in range(3):
            start = time.perf_counter()
            index.search(queries, k)
            times.append(time.perf_counter() - start)
        return 1e6 * min(times) / len(queries)

    flat = built("Flat")
    # A result is judged by its distance and not by its index, since equal points are equally right.
    furthest = flat.search(queries, k)[0][:, -1:] * 1.0001

    def fastest(description: str, effort: str, values: Iterable[int]) -> tuple[float, str]:
        index = built(description)
        for value in values:
            faiss.ParameterSpace().set_index_parameter(index, effort, value)
            if np.mean(index.search(queries, k)[0] <= furthest) >= recall:
                return microseconds(index), f"{description} {effort}={value}"
        return float("inf"), f"{description} never reaches the recall"

    for figure, name in [
        (microseconds(flat), "Flat"),
        min(fastest(f"IVF{lists},Flat", "nprobe", range(1, 99)) for lists in (128, 256, 512, 1024)),
        min(fastest(f"HNSW{links},Flat", "efSearch", range(8, 200, 2)) for links in (8, 16, 32)),
    ]:
        print(f"{figure:.2f} {name}")


if __name__ == "__main__":
    main()
