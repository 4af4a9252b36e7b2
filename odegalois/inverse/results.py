"""The public results: a class of triples, and an equation for one."""

from __future__ import annotations

import copy
import json
from typing import Any

from ..display.inverse import construction_text, triple_text
from ..front.operator import Operator
from ..results.records import Record


class _Result:
    """One attribute for each JSON key; docs/inverse.md lists them."""

    def __init__(self, record: Record) -> None:
        self._record = record

    def to_dict(self) -> dict[str, Any]:
        return copy.deepcopy(self._record)

    def to_json(self) -> str:
        return json.dumps(self._record)

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._record:
            raise AttributeError(f"{type(self).__name__} has no attribute {key!r}")
        return copy.deepcopy(self._record[key])

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._record})

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.branch_type} class {self.number}, genus {self.genus}>"


class Triple(_Result):
    """A class of admissible triples, up to Aut(G) and permutation of 0, 1 and infinity."""

    def __str__(self) -> str:
        return triple_text(self._record)


class Construction(_Result):
    """An equation for a class of triples, or, if `status` is "partial", why there is none."""

    @property
    def operator(self) -> Operator | None:
        text = self._record["operator"]
        return None if text is None else Operator(text)

    def __str__(self) -> str:
        return construction_text(self._record)
