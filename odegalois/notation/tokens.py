"""Splitting operator text into tokens, and pointing at a place in it."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..errors import InputError

MAX_CHARACTERS = 5_000_000
CONTEXT = 30  # characters shown on each side of a mistake

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[A-Za-z_][A-Za-z0-9_]*)|(?P<sign>\*\*|[-+*/^(),])|(?P<other>\S)"
)


class Token(NamedTuple):
    kind: str  # "number", "name", "end", or the sign itself
    text: str
    position: int


def error_at(text: str, position: int, cause: str) -> InputError:
    """An error that gives the cause, then the text around `position` with a caret under it."""
    start, stop = max(0, position - CONTEXT), position + CONTEXT
    before = "..." * (start > 0) + text[start:position]
    line = before + text[position:stop] + "..." * (stop < len(text))
    shown = "".join(c if c.isprintable() else " " for c in line)
    return InputError(f"{cause} (at character {position + 1})\n  {shown}\n  {' ' * len(before)}^")


def tokenize(text: str) -> list[Token]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the text has {len(text):,} characters; the limit is {MAX_CHARACTERS:,}")
    tokens = []
    for match in _TOKEN.finditer(text):
        kind, word = str(match.lastgroup), match.group()
        if kind == "other":
            cause = f"unexpected character {word!r}; write an operator such as x*D^2 + D - 1"
            raise error_at(text, match.start(), cause)
        if kind == "sign":
            kind = "^" if word == "**" else word
        tokens.append(Token(kind, word, match.start()))
    return [*tokens, Token("end", "", len(text.rstrip()))]
