#!/usr/bin/env python3
"""Compares engines' nodes a second. They take turns, so that the machine's moods fall on all alike.

An engine is a program, then any options: "target/release/shobute Threads=2". Ratios are to the last engine.
"""

import argparse
import shlex
import statistics
import subprocess
from collections.abc import Iterator
from pathlib import Path

POSITIONS = {
    "start": "lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1",
    "matsuri": "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w RGgsn5p 1",
}
OPENINGS = Path(__file__).with_name("openings.sfen")
USUAL_OPTIONS = ["Threads=1", "USI_Hash=256", "USI_OwnBook=false", "ShowDifficulty=false"]


class Engine:
    def __init__(self, description: str) -> None:
        program, *options = shlex.split(description)
        self.process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        list(self.ask("usi", "usiok"))
        settings = [
            f"setoption name {option.replace('=', ' value ', 1)}" for option in USUAL_OPTIONS + options
        ]
        list(self.ask("\n".join([*settings, "isready"]), "readyok"))

    def tell(self, commands: str) -> None:
        assert self.process.stdin
        print(commands, file=self.process.stdin, flush=True)

    def ask(self, commands: str, answer: str) -> Iterator[list[str]]:
        assert self.process.stdout
        self.tell(commands)
        for line in self.process.stdout:
            if line.startswith(answer):
                return
            yield line.split()
        raise SystemExit(f"{self.process.args!r} has quit")

    def speed(self, sfen: str, milliseconds: int) -> int:
        list(self.ask("usinewgame\nisready", "readyok"))
        lines = self.ask(f"position sfen {sfen}\ngo movetime {milliseconds}", "bestmove")
        return [int(words[words.index("nps") + 1]) for words in lines if "nps" in words][-1]


def first_openings(file: Path, count: int) -> list[str]:
    return [line.removeprefix("sfen ") for line in file.read_text().splitlines()[:count]]


def cell(speeds: list[int], peers: list[int]) -> str:
    ratios = [own / peer for own, peer in zip(speeds, peers, strict=True)]
    spread = f", {statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
    return f"{statistics.median(speeds) / 1000:.0f}" + ("" if speeds is peers else spread)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("engines", nargs="+")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--milliseconds", type=int, default=2000)
    parser.add_argument("--openings", type=Path, default=OPENINGS)
    arguments = parser.parse_args()

    openings = first_openings(arguments.openings, 3)
    engines = [Engine(description) for description in arguments.engines]
    print("| Position |", " | ".join(arguments.engines), "|")
    print("|---" * (len(engines) + 1) + "|")
    for name, sfen in (POSITIONS | {f"opening {nth}": sfen for nth, sfen in enumerate(openings, 1)}).items():
        rounds = [
            [engine.speed(sfen, arguments.milliseconds) for engine in engines]
            for _ in range(arguments.rounds)
        ]
        speeds = [list(column) for column in zip(*rounds, strict=True)]
        print("|", name, "|", " | ".join(cell(own, speeds[-1]) for own in speeds), "|", flush=True)
    for engine in engines:
        engine.process.communicate("quit\n")


if __name__ == "__main__":
    main()
