#!/usr/bin/env python3
"""Has the engine play itself on each kind of clock that clients send, and looks for losses on time.

The referee times each move from outside, and forgives nothing. It needs an idle machine.
"""

import argparse
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import cshogi  # type: ignore[import-untyped]

LAST_MOVE = 200


@dataclass(frozen=True)
class Clock:
    """Times are in milliseconds."""

    name: str
    # The main time that is really there for the first move.
    main: int
    increment: int = 0
    byoyomi: int = 0
    # What the client takes off the main time before it sends it, and the least that it sends.
    held_back: int = 0
    least_sent: int = -(10**9)
    # How late each answer reaches the referee. The engine is told this as NetworkDelay2.
    lag: int = 0
    # Whether the times come with ponderhit, after a bare go ponder.
    is_early_ponder: bool = False

    def fields(self, left: list[float]) -> str:
        black, white = (max(int(each) - self.held_back, self.least_sent) for each in left)
        increment = f" binc {self.increment} winc {self.increment}" if self.increment else ""
        byoyomi = f" byoyomi {self.byoyomi}" if self.byoyomi or not self.increment else ""
        return f"btime {black} wtime {white}{increment}{byoyomi}"


CLOCKS = [
    Clock("byoyomi", 0, byoyomi=100),
    Clock("main time, then byoyomi", 1000, byoyomi=100),
    Clock("sudden death", 4000),
    Clock("Fischer, sent less its increment", 1000, 60, held_back=60),
    Clock("Fischer, sent with its increment", 1000, 60),
    Clock("Fischer, sent as zero at first", 100, 100, held_back=100),
    Clock("Fischer, sent below zero at first", 60, 100, held_back=100),
    Clock("increment and byoyomi, as Lishogi-Bot", 500, 150, 100, held_back=250, least_sent=0),
    Clock("byoyomi with an early ponder", 0, byoyomi=100, is_early_ponder=True),
    Clock("byoyomi on a slow line", 500, byoyomi=500, lag=400),
]


class Engine:
    def __init__(self, program: Path, clock: Clock) -> None:
        self.process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        options = {"Threads": 1, "USI_Hash": 16, "MaxMovesToDraw": LAST_MOVE}
        if clock.lag:
            options["NetworkDelay2"] = clock.lag + 50
        for name, value in options.items():
            self.send(f"setoption name {name} value {value}")
        self.ask("isready", "readyok")

    def send(self, command: str) -> None:
        print(command, file=self.process.stdin, flush=True)

    def ask(self, command: str, answer: str) -> list[str]:
        self.send(command)
        return next(line for line in self.process.stdout or [] if line.startswith(answer)).split()


def play(program: Path, clock: Clock, opening: str) -> list[float]:
    """The milliseconds that each move had to spare. The game ends at the first that had none."""
    engines, board = [Engine(program, clock) for _ in range(2)], cshogi.Board(opening)
    left, position = [float(clock.main)] * 2, f"position sfen {opening} moves"
    spares: list[float] = []
    while board.move_number <= LAST_MOVE and min(spares, default=0) >= 0:
        engine = engines[board.turn]
        engine.send(position)
        if clock.is_early_ponder:
            engine.ask("go ponder", "info")
        started = time.monotonic()
        move = engine.ask(
            f"{'ponderhit' if clock.is_early_ponder else 'go'} {clock.fields(left)}", "bestmove"
        )[1]
        rest = left[board.turn] - 1000 * (time.monotonic() - started) - clock.lag
        spares.append(rest + clock.byoyomi)
        # No increment comes in byoyomi.
        left[board.turn] = rest + clock.increment if rest > 0 else 0
        if move in ("resign", "win"):
            break
        board.push_usi(move)
        position += f" {move}"
    for engine in engines:
        engine.process.communicate("quit\n")
    return spares


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", type=Path, default=Path("target/release/shobute"))
    parser.add_argument("--games", type=int, default=10, help="on each clock")
    arguments = parser.parse_args()

    openings = Path(__file__).with_name("openings.sfen").read_text().splitlines()[: arguments.games]
    losses = 0
    print("| Clock | Games | Moves | Lost on time | Least to spare, ms |\n|---|---|---|---|---|")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        runs = [[pool.submit(play, arguments.engine, clock, each) for each in openings] for clock in CLOCKS]
        for clock, run in zip(CLOCKS, runs, strict=True):
            games = [game.result() for game in run]
            lost, least = sum(min(game) < 0 for game in games), min(map(min, games))
            print(
                f"| {clock.name} | {len(games)} | {sum(map(len, games))} | {lost} | {least:.0f} |", flush=True
            )
            losses += lost
    sys.exit(losses > 0)


if __name__ == "__main__":
    main()
