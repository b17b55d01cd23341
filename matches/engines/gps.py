#!/usr/bin/env python3
"""Debian's GPS Shogi 0.7 on one thread. Its own clock has only whole seconds, so it is timed from outside."""

import asyncio

from adapter import Adapter, Words, number_after

# It resigns if it is stopped before it has a move, so that is believed only after a search this long.
BELIEVED_MS = 800


class Gps(Adapter):
    alarm: asyncio.TimerHandle | None = None
    allowed_ms = 0

    def think(self, milliseconds: int) -> None:
        self.allowed_ms = milliseconds
        self.to_engine("go infinite")
        self.alarm = asyncio.get_running_loop().call_later(milliseconds / 1000, self.to_engine, "stop")

    def from_runner(self, words: Words) -> None:
        if words[0] != "go":
            self.to_engine(*words)
        elif milliseconds := number_after("byoyomi", words) or number_after("movetime", words):
            self.think(milliseconds)
        else:
            self.to_runner("info string this adapter needs a byoyomi or a movetime")
            self.engine.terminate()

    def from_engine(self, words: Words) -> None:
        if words[0] == "bestmove" and self.alarm:
            self.alarm.cancel()
        if words == ["bestmove", "resign"] and self.allowed_ms < BELIEVED_MS:
            self.think(2 * self.allowed_ms)
        elif words[0] != "info" or ("score" in words and "resign" not in words):
            self.to_runner(*words)


Gps("/usr/games/gpsusi", "-N", "1", "--memory-use-percent", "10").run()
