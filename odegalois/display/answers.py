"""A classification as a short answer: the group, what it means for the solutions, and why."""

from __future__ import annotations

import textwrap
from typing import Any

from ..arithmetic.printing import scalar_text
from ..results.records import Record

WIDTH = 100
MAX_OPERATOR_LENGTH = 400
LIOUVILLIAN = "Liouvillian (built from integrals, exponentials and algebraic functions)"


def answer_text(record: Record) -> str:
    if record["status"] == "error":
        return f"Error: {record['reason']}"
    lines = [f"Galois group: {record['name'] or 'not fully determined'}"]
    lines += _indented(_facts(record))
    if record["reason"]:
        lines += ["Not decided", *_indented([_sentence(record["reason"])])]
    if record.get("candidates"):
        lines += _indented([f"Still possible, up to scalars: {', '.join(record['candidates'])}."])
    if meaning := _meaning(record):
        lines += ["Solutions", *_indented(meaning)]
    if record.get("decompositions"):
        powers = record["decompositions"].items()
        lines += ["Decompositions"]
        lines += _indented([f"{k} = {' + '.join(map(str, parts)) or 0}" for k, parts in powers])
    if record["proof"]:
        lines += ["Why"]
        lines += _indented([f"{k}. {step}" for k, step in enumerate(record["proof"], 1)])
    if record["operator"]:
        lines += ["Read as", f"  {_shortened(record['operator'], MAX_OPERATOR_LENGTH)}"]
    return "\n".join(lines)


def summary_line(record: Record, position: int) -> str:
    """One line of a batch's text output."""
    label = position if record["id"] is None else record["id"]
    if record["status"] == "complete":
        answer = f"{record['name']}  ({_size(record)})"
    else:
        answer = f"{record['status']}: {record['reason'].splitlines()[0]}"
    if record["status"] == "partial" and (facts := _facts(record)):
        answer += f"  ({'; '.join(facts)})"
    powers = (record.get("decompositions") or {}).items()
    answer += "".join(f"  {k} = {'+'.join(map(str, parts)) or 0}" for k, parts in powers)
    return printable(f"{label}: {answer}")


def printable(text: Any) -> str:
    """Users' text with control characters blanked, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() else " " for c in str(text))


def _shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[:length]} ... ({len(text):,} characters)"


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _indented(paragraphs: list[str]) -> list[str]:
    style = textwrap.TextWrapper(
        WIDTH, "  ", "     ", break_long_words=False, break_on_hyphens=False
    )
    return [line for paragraph in paragraphs for line in style.wrap(paragraph)]


def _size(record: Record, prefix: str = "") -> str | None:
    dimension, components = record[prefix + "dimension"], record[prefix + "components"]
    if dimension is None:
        return None
    if components is None:
        return f"dimension {dimension}" if dimension else "finite"
    count = scalar_text(components)
    if dimension == 0:
        return f"finite of order {count}"
    return f"dimension {dimension}, " + (f"{count} components" if components > 1 else "connected")


def _facts(record: Record) -> list[str]:
    facts = [_size(record) or ("infinite" if record["finite"] is False else None)]
    if (projective := _size(record, "projective_")) and projective != facts[0]:
        facts.append(f"in PGL({record['order']}): {projective}")
    orders = record["factor_orders"] or []
    if len(orders) > 1:
        facts.append(f"reducible, with factors of orders {', '.join(map(str, orders))}")
    elif orders and record["order"] > 1:
        details = [
            record["kind"],
            record["label"] and f"Blichfeldt's group {record['label']}",
            record["permutation_image"] and f"permutes lines as {record['permutation_image']}",
            record["block_type"] and f"permutes two planes, of type {record['block_type']}",
        ]
        facts.append(", ".join(["irreducible", *filter(None, details)]))
    return [fact for fact in facts if fact]


def _meaning(record: Record) -> list[str]:
    if record["finite"]:
        degree = record["components"]
        field = (
            f" They generate a field of degree {scalar_text(degree)} over Qbar(x)."
            if degree
            else ""
        )
        return [
            "All solutions are rational." if degree == 1 else f"All solutions are algebraic.{field}"
        ]
    sentences = []
    if record["liouvillian"]:
        algebraic = ", but not all are algebraic" if record["finite"] is False else ""
        sentences.append(f"All solutions are {LIOUVILLIAN}{algebraic}.")
    elif record["liouvillian"] is False:
        some = (
            "Not all solutions are" if record["kind"] == "reducible" else "No non-zero solution is"
        )
        sentences.append(f"{some} {LIOUVILLIAN}.")
        if (lower := record["solvable_by_lower_order"]) is not None:
            sentences.append(
                f"The equation {'can' if lower else 'cannot'} be solved by equations of lower order."
            )
    elif record["finite"] is False:
        sentences.append("Not all solutions are algebraic.")
    if record["dimension"]:
        sentences.append(
            f"The solutions and their derivatives have transcendence degree "
            f"{record['dimension']} over Qbar(x)."
        )
    return sentences
