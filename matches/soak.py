#!/usr/bin/env python3
"""Has the engine play itself under cshogi.cli and ShogiArena, in mixed settings, and looks for faults.

It needs Linux. The runners forgive a late answer, so each answer is also checked in the engine's own log.
A round that has a fault keeps its files. The same command goes on with a run that was stopped.
"""

import argparse
import contextlib
import json
import os
import random
import re
import shutil
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

import cshogi  # type: ignore[import-untyped]

from engines.adapter import Words, number_after

Options = dict[str, str | int]

# Main time, increment and byoyomi, in milliseconds. Seven, so that they meet every other setting in turn.
CLOCKS = [(0, 0, 100), (2000, 50, 0), (0, 0, 100), (10_000, 0, 0), (0, 0, 100), (2000, 50, 0), (0, 0, 100)]
HANDICAPS = ["lnsgkgsn1/1r5b1", "lnsgkgsnl/1r7", "lnsgkgsnl/7b1", "lnsgkgsnl/9", "2sgkgs2/9", "4k4/9"]
LAST_MOVE = 256
SECONDS_FOR_A_GAME = 60
# How an `info string` starts when all is well. Any other is a fault:
# the engine plays on after a panic, and only says so.
ROUTINE = {"book", "difficulty", "resigning:", "Rating"}
ROUTINE |= {"gambit", "trap", "resistance", "natural", "katachizukuri"}
# Signals reach only the main thread, which passes them on through this.
INTERRUPTED = threading.Event()


@dataclass
class Tally:
    games: int
    answers: int
    declarations: int
    faults: list[str]
    # The most that an engine's memory grew after the first half of its round.
    growth_megabytes: float


class Round:
    def __init__(self, number: int, arguments: argparse.Namespace) -> None:
        self.folder: Path = arguments.folder.resolve() / f"round-{number}"
        self.engine, self.games = str(arguments.engine.resolve()), int(arguments.games)
        self.is_arena, self.has_handicaps = number % 2 == 1, number % 4 == 1
        self.ponders, self.threads = number % 9 == 2, 2 if number % 9 == 6 else 1
        self.clock = CLOCKS[number % len(CLOCKS)]
        rng = random.Random(number)
        self.options = [self.draw_options(rng), self.draw_options(rng)]

    def draw_options(self, rng: random.Random) -> Options:
        return {
            "Threads": self.threads,
            "USI_Hash": 64,
            "USI_Ponder": str(self.ponders).lower(),
            "MaxMovesToDraw": LAST_MOVE,
            "Style": rng.choice(["Strongest", "Strongest", "Strongest", "Human", "Entertain"]),
            "Rating": rng.randrange(0, 2601, 200),
            "Gambit": rng.choice(["true", "false"]),
            "Resign": rng.choice(["Cautious", "Master", "Never"]),
            "DebugLogFile": str(self.folder / "engines.log"),
        }

    def cshogi_command(self) -> Words:
        main, increment, byoyomi = self.clock
        command = [sys.executable, "-m", "cshogi.cli", self.engine, self.engine]
        command += f"--games {self.games} --draw {LAST_MOVE}".split()
        # cshogi hangs with both: see docs/tournament.md.
        command += ["--ponder" if self.ponders else "--keep-process"]
        command += (f"--byoyomi {byoyomi}" if byoyomi else f"--time {main} --inc {increment}").split()
        for nth, options in enumerate(self.options, 1):
            command += [f"--options{nth}", ",".join(f"{name}:{value}" for name, value in options.items())]
        return command

    def arena_command(self) -> Words:
        starts = Path(__file__).resolve().with_name("openings.sfen")
        if self.has_handicaps:
            starts = self.folder / "handicaps.sfen"
            starts.write_text(
                "".join(f"sfen {top}/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL w - 1\n" for top in HANDICAPS)
            )
        for name, options in zip("ab", self.options, strict=True):
            (self.folder / f"{name}.yaml").write_text(
                json.dumps({"name": name, "engine_path": self.engine, "options": options})
            )
        keys = ["time_ms", "increment_ms", "byoyomi_ms"]
        clock = {key: value for key, value in zip(keys, self.clock, strict=True) if value}
        match = {
            "experiment_name": "soak",
            "engines": [{"name": name, "engine_path": f"{name}.yaml"} for name in "ab"],
            "tournament": {"games_per_pair": self.games, "num_parallel": 1},
            "rules": {
                "time_control": {"time_ms": 0} | clock,
                "initial_positions": {"type": "file", "source": str(starts)},
                "adjudication": {"max_plies": LAST_MOVE},
                "repetition_occurrences_to_draw": 4,
            },
            "dashboard": {"enabled": False},
        }
        (self.folder / "match.yaml").write_text(json.dumps(match))
        return ["shogiarena", "run", "tournament", "match.yaml", "--run-dir", str(self.folder / "run")]

    def verdicts(self) -> list[str]:
        """How the runner says that each game ended."""
        if not self.is_arena:
            return re.findall(r"^まで\d+手で(.*)$", (self.folder / "runner.log").read_text(), re.MULTILINE)
        if not (self.folder / "run/game.db").exists():
            return []
        with contextlib.closing(sqlite3.connect(self.folder / "run/game.db")) as games:
            return [result for (result,) in games.execute("select game_result from game")]

    def watch(self, runner: subprocess.Popen[bytes]) -> float:
        """Waits for the runner, and returns how much an engine's memory grew."""
        sizes: dict[Path, list[float]] = defaultdict(list)
        deadline = time.monotonic() + SECONDS_FOR_A_GAME * self.games
        while runner.poll() is None:
            if time.monotonic() > deadline:
                os.killpg(runner.pid, signal.SIGKILL)
            for process in children_of(runner.pid):
                with contextlib.suppress(OSError):
                    sizes[process].append(
                        int((process / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
                    )
            if INTERRUPTED.wait(1):
                raise InterruptedError
        return max(
            (max(series) - max(series[: len(series) // 2 + 1]) for series in sizes.values()), default=0
        )

    def play(self) -> Tally:
        saved = self.folder.with_suffix(".json")
        if saved.exists():
            return Tally(**json.loads(saved.read_text()))
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(parents=True)
        command = self.arena_command() if self.is_arena else self.cshogi_command()
        with (self.folder / "runner.log").open("w") as output:
            runner = subprocess.Popen(command, cwd=self.folder, stdout=output, stderr=output, process_group=0)
            try:
                growth = self.watch(runner)
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(runner.pid, signal.SIGKILL)
        log = (self.folder / "engines.log").read_text()
        verdicts, faults = self.verdicts(), list(audit(log))
        faults += [
            verdict
            for verdict in verdicts
            if re.search("反則|切れ|ILLEGAL|TIMEOUT|FORFEIT|ERROR|INVALID", verdict)
        ]
        if runner.returncode != 0 or len(verdicts) != self.games:
            faults.append(f"the runner ended with status {runner.returncode} after {len(verdicts)} games")
        faults = [f"{self.folder.name}: {fault}" for fault in faults]
        tally = Tally(len(verdicts), log.count("< bestmove "), log.count("< bestmove win"), faults, growth)
        saved.write_text(json.dumps(asdict(tally)))
        if not faults:
            shutil.rmtree(self.folder)
        return tally


def children_of(pid: int) -> Iterator[Path]:
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        with contextlib.suppress(OSError):
            yield from (Path(f"/proc/{child}") for child in children.read_text().split())


def audit(log: str) -> Iterator[str]:
    """The faults that the engines' log shows."""
    positions: dict[str, str] = {}
    searches: dict[str, tuple[Words, str]] = {}
    started: dict[str, float] = {}
    for stamp, process, *words in (line.split() for line in log.splitlines() if line[:1].isdigit()):
        match words:
            case [">", "position", *position]:
                positions[process] = " ".join(position)
            case [">", "go", *limits]:
                searches[process] = (limits, positions[process])
                if "ponder" not in limits:
                    started[process] = float(stamp)
            case [">", "ponderhit", *_]:
                started[process] = float(stamp)
            case ["<", "bestmove", answer, *_]:
                spent = float(stamp) - started.pop(process, float(stamp))
                if fault := fault_in(answer, round(1000 * spent), *searches.pop(process)):
                    yield fault
            case ["<", "info", "string", first, *rest] if first not in ROUTINE:
                yield " ".join([first, *rest])
    yield from (f"no answer in {position}" for _, position in searches.values())


def fault_in(answer: str, milliseconds: int, limits: Words, position: str) -> str | None:
    board = cshogi.Board()
    board.set_position(position)
    allowed = sum(
        number_after(key, limits) for key in ["bw"[board.turn] + "time", "bw"[board.turn] + "inc", "byoyomi"]
    )
    if milliseconds > allowed:
        return f"{milliseconds} ms for go {' '.join(limits)}"
    if answer == "win":
        return None if board.is_nyugyoku() else f"a false declaration in {position}"
    if answer != "resign" and answer not in map(cshogi.move_to_usi, board.legal_moves):
        return f"the illegal move {answer} in {position}"
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the run's files")
    parser.add_argument("--engine", type=Path, default=Path("target/release/shobute"))
    parser.add_argument("--rounds", type=int, default=50)
    parser.add_argument("--games", type=int, default=20, help="in each round")
    arguments = parser.parse_args()

    for interruption in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(interruption, lambda *_: INTERRUPTED.set())
    rounds = [Round(number, arguments) for number in range(arguments.rounds)]
    tallies: list[Tally] = []
    for cores in (1, 2):
        with ThreadPoolExecutor(max(1, (os.cpu_count() or 1) // cores)) as pool:
            try:
                tallies += pool.map(
                    Round.play, [each for each in rounds if each.threads + each.ponders == cores]
                )
            except InterruptedError:
                sys.exit("stopped: the same command goes on from here")
    faults = [fault for tally in tallies for fault in tally.faults]
    print(*faults, sep="\n")
    counts = [
        f"{sum(getattr(tally, kind) for tally in tallies)} {kind}"
        for kind in ("games", "answers", "declarations")
    ]
    print(*counts, f"{len(faults)} faults", sep=", ")
    print(f"memory grew by {max(tally.growth_megabytes for tally in tallies):.1f} MB at most")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
