"""A progress bar on standard error, if that is a terminal, below the results as they come."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ..errors import InputError


class Progress:
    """`items` are counted, for the length of the bar, only if there is a bar."""

    def __init__(self, items: Iterable[Any] | None) -> None:
        self.is_shown, self._bar = sys.stderr.isatty(), None
        if self.is_shown:
            from tqdm import tqdm

            total = None
            with suppress(InputError):  # the batch reports it, after the results before it
                total = None if items is None else sum(1 for _ in items)
            self._bar = tqdm(total=total, unit=" operators", leave=False, dynamic_ncols=True)

    def write(self, text: str, done: int = 0) -> None:
        covers = self._bar if self._bar is not None and text and sys.stdout.isatty() else None
        if covers is not None:
            covers.clear()
        print(text, end="", flush=True)
        if self._bar is not None:
            self._bar.update(done)
        if covers is not None:
            covers.refresh()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
