#!/usr/bin/env python3
"""Debian's Fairy-Stockfish 11.1, which takes sente's clock for gote's and underuses a short byoyomi."""

from adapter import Adapter, Words, number_after


def main_time(go: Words) -> int:
    return number_after("btime", go) + number_after("wtime", go)


class Fairy(Adapter):
    def from_runner(self, words: Words) -> None:
        match words:
            case ["gameover", *_]:
                pass
            case ["setoption", "name", "USI_Hash", "value", megabytes]:
                self.to_engine("setoption name Hash value", megabytes)
            case ["go", *_] if "byoyomi" in words and not main_time(words):
                self.to_engine("go movetime", str(number_after("byoyomi", words)))
            case ["go", *_]:
                other = {"b": "w", "w": "b"}
                self.to_engine(
                    *(other[w[0]] + w[1:] if w[0] in other and w[1:] in ("time", "inc") else w for w in words)
                )
            case _:
                self.to_engine(*words)

    def from_engine(self, words: Words) -> None:
        if words[0] != "Fairy-Stockfish":
            self.to_runner(*words)


Fairy("/usr/games/fairy-stockfish").run()
