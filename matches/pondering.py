#!/usr/bin/env python3
"""Has the engine play itself with pondering and gambits, and looks for late answers.

The giver of a handicap is behind from the start and takes its opponent for a person, so it looks for a gambit
on every move. Neither side resigns, so many searches end while they ponder. It needs an idle machine.
"""

import argparse
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cshogi  # type: ignore[import-untyped]

from clocks import LAST_MOVE, Clock, Engine

CLOCK = Clock("byoyomi", 0, byoyomi=100)
CAMPS = ["lnsgkgsnl", "1nsgkgsn1", "2sgkgs2", "3gkg3"]
OPTIONS = {"USI_Ponder": "true", "Gambit": "true", "OpponentRating": 1500, "Resign": "Never"}


def play(program: Path, camp: str) -> list[tuple[float, bool]]:
    """The milliseconds that each answer took, and whether it followed a ponderhit."""
    start = f"{camp}/9/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1"
    engines, board = [Engine(program, CLOCK) for _ in range(2)], cshogi.Board(start)
    for engine in engines:
        for name, value in OPTIONS.items():
            engine.send(f"setoption name {name} value {value}")
        engine.ask("isready", "readyok")
    position, times = f"position sfen {start} moves", CLOCK.fields([0, 0])
    guesses: list[str | None] = [None, None]
    answers: list[tuple[float, bool]] = []
    move = ""
    while board.move_number <= LAST_MOVE:
        engine, guess = engines[board.turn], guesses[board.turn]
        # The clock runs while a wrong guess is stopped.
        started, is_hit = time.monotonic(), guess == move
        if guess and not is_hit:
            engine.ask("stop", "bestmove")
        _, move, *rest = engine.ask("ponderhit" if is_hit else f"{position}\ngo {times}", "bestmove")
        answers.append((1000 * (time.monotonic() - started), is_hit))
        if move in ("resign", "win"):
            break
        position += f" {move}"
        guesses[board.turn] = rest[1] if rest else None
        if rest:
            engine.send(f"{position} {rest[1]}\ngo ponder {times}")
        board.push_usi(move)
    for engine in engines:
        engine.process.communicate("quit\n")
    return answers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--engine", type=Path, default=Path("target/release/shobute"))
    parser.add_argument("--games", type=int, default=200)
    arguments = parser.parse_args()

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        games = [
            pool.submit(play, arguments.engine, CAMPS[nth % len(CAMPS)]) for nth in range(arguments.games)
        ]
        answers = [answer for game in games for answer in game.result()]
    late, hits = sum(spent > CLOCK.byoyomi for spent, _ in answers), sum(is_hit for _, is_hit in answers)
    print(f"{len(games)} games, {len(answers)} answers, {hits} after a ponderhit, {late} late")
    print(f"the slowest took {max(answers)[0]:.0f} ms of {CLOCK.byoyomi}")
    sys.exit(late > 0)


if __name__ == "__main__":
    main()
