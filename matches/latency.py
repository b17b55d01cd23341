#!/usr/bin/env python3
"""Measures how long engines take to answer `stop`, at a random moment of each kind of search.

An engine is a program, then any options: "target/release/shobute USI_Hash=4096".
"""

import argparse
import random
import statistics
import time

from speed import OPENINGS, POSITIONS, Engine, first_openings

SEARCHES = ["go infinite", "go ponder btime 0 wtime 0 byoyomi 60000", "go btime 0 wtime 0 byoyomi 60000"]
# Sente can check for a very long time.
HARD_PROBLEM = "4k4/9/9/9/9/9/9/9/9 b RB2G2S2N2L9Prb2g2s2n2l9p 1"


def latency(engine: Engine, sfen: str, go: str, seconds: float) -> float:
    """In milliseconds."""
    list(engine.ask("isready", "readyok"))
    engine.tell(f"position sfen {sfen}\n{go}")
    time.sleep(seconds)
    start = time.perf_counter()
    list(engine.ask("stop", "checkmate" if "mate" in go else "bestmove"))
    return 1000 * (time.perf_counter() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("engines", nargs="+")
    parser.add_argument("--stops", type=int, default=300)
    parser.add_argument("--longest", type=float, default=0.3, help="the longest search, in seconds")
    parser.add_argument("--mate", action="store_true", help="stop mate searches")
    arguments = parser.parse_args()

    sfens = [*POSITIONS.values(), *first_openings(OPENINGS, 8)]
    sfens, searches = ([HARD_PROBLEM], ["go mate infinite"]) if arguments.mate else (sfens, SEARCHES)
    print("| Engine | Median, ms | 99th percentile | Slowest |\n|---|---|---|---|")
    for description in arguments.engines:
        engine, rng = Engine(description), random.Random(1)
        times = [
            latency(engine, rng.choice(sfens), rng.choice(searches), rng.uniform(0, arguments.longest))
            for _ in range(arguments.stops)
        ]
        percentiles = statistics.quantiles(times, n=100, method="inclusive")
        print(
            f"| {description} | {percentiles[49]:.1f} | {percentiles[98]:.1f} | {max(times):.1f} |",
            flush=True,
        )
        engine.process.communicate("quit\n")


if __name__ == "__main__":
    main()
