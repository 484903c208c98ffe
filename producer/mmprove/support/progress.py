"""Tells the user how a run is going: milestones always, and a live line on a terminal."""

import sys
import time

from mmcheck.errors import printable


class Progress:
    def __init__(self, quiet: bool = False, verbose: bool = False) -> None:
        self.quiet, self.verbose = quiet, verbose
        self.started = time.monotonic()

    def stamped(self, text: str) -> str:
        return f"[{time.monotonic() - self.started:6.1f} s] {printable(text)}"

    def show(self, text: str) -> None:
        if not self.quiet and sys.stderr.isatty():
            print(f"\r\x1b[K{text and self.stamped(text)}", end="", file=sys.stderr, flush=True)

    def say(self, text: str) -> None:
        self.show("")
        if not self.quiet:
            print(self.stamped(text), file=sys.stderr, flush=True)

    def stage(self, name: str) -> None:
        if self.verbose and name:
            self.say(name)
        self.show(name)
