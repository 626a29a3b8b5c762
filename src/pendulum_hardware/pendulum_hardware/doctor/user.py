"""The person at the rig."""

import sys
from collections.abc import Sequence
from typing import Protocol

from pendulum_common.errors import InputError
from pendulum_common.interruption import signals_interrupt


class User(Protocol):
    def tell(self, text: str) -> None: ...

    def choose(self, question: str, answers: Sequence[str]) -> str:
        """One of `answers`, whose first letters differ."""


class Terminal:
    """Talks on stderr, so that stdout holds only the result."""

    def tell(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    def choose(self, question: str, answers: Sequence[str]) -> str:
        # No default: a stray Enter must not start a motor.
        while True:
            print(f"\n{question}\n[{'/'.join(answers)}] ", end="", file=sys.stderr, flush=True)
            with signals_interrupt():
                line = sys.stdin.readline()
            if not line:
                raise InputError("The input ended, and this needs answers. Run it in a terminal, at the rig.")
            typed = line.strip().lower()
            for answer in answers:
                if typed and answer.startswith(typed):
                    return answer
            self.tell(f"Type one of: {', '.join(answers)}. The first letter is enough.")
