"""Stands between a match runner and an engine whose USI needs correcting."""

import asyncio
import sys
import tempfile
import threading

Words = list[str]

# ShogiArena starts no game with an engine that lacks this option.
MOVE_LIMIT = "MaxMovesToDraw"


def number_after(key: str, words: Words) -> int:
    return int(words[words.index(key) + 1]) if key in words else 0


class Adapter:
    """Passes lines both ways. A subclass changes those that its engine gets wrong."""

    def __init__(self, *command: str) -> None:
        self.command = command
        self.engine: asyncio.subprocess.Process

    def to_engine(self, *words: str) -> None:
        assert self.engine.stdin
        self.engine.stdin.write(" ".join(words).encode() + b"\n")

    def to_runner(self, *words: str) -> None:
        print(*words, flush=True)

    def from_runner(self, words: Words) -> None:
        self.to_engine(*words)

    def from_engine(self, words: Words) -> None:
        self.to_runner(*words)

    def run(self) -> None:
        try:
            with tempfile.TemporaryDirectory() as folder:
                sys.exit(asyncio.run(self._relay(folder)))
        except FileNotFoundError:
            sys.exit(f"{self.command[0]} is not installed")

    async def _relay(self, folder: str) -> int:
        pipe = asyncio.subprocess.PIPE
        self.engine = await asyncio.create_subprocess_exec(
            *self.command, cwd=folder, stdin=pipe, stdout=pipe, stderr=asyncio.subprocess.DEVNULL
        )
        threading.Thread(target=self._listen, args=[asyncio.get_running_loop()], daemon=True).start()
        assert self.engine.stdout
        async for line in self.engine.stdout:
            words = line.decode(errors="replace").split()
            if words == ["usiok"]:
                self.to_runner(f"option name {MOVE_LIMIT} type spin default 0 min 0 max 100000")
            if words:
                self.from_engine(words)
        return await self.engine.wait()

    def _listen(self, loop: asyncio.AbstractEventLoop) -> None:
        for words in map(str.split, iter(sys.stdin.readline, "")):
            if words == ["quit"]:
                break
            if words and MOVE_LIMIT not in words:
                loop.call_soon_threadsafe(self.from_runner, words)
        loop.call_soon_threadsafe(self.engine.terminate)
