"""Reading a finite group: a name, a file of matrices, or permutations in cycle notation."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from itertools import count, islice
from math import lcm
from pathlib import Path

from flint import fmpz, nmod_poly

from ..arithmetic.constants import common_field
from ..arithmetic.extensions import Embedding
from ..arithmetic.fields import RATIONALS, NumberField, Scalar, field_of
from ..arithmetic.linear import Matrix
from ..arithmetic.printing import root_text
from ..errors import InputError
from ..groups.catalogue import stored
from ..groups.cyclotomic import field_degree
from ..groups.exact import weil_restriction
from ..groups.families import finite_primitive_group
from ..groups.finite import FiniteGroup
from ..groups.matrices import MatrixGroup
from ..groups.reductive import cyclotomic_field
from .limits import MAX_FIELD_DEGREE
from .parser import parse
from .tokens import MAX_CHARACTERS, error_at

MAX_POINT = 100_000
MAX_SIZE = 24  # above it, the orders in GL(n) outgrow the primes of one machine word
MAX_CONDUCTOR = 240  # the largest whose field has degree at most MAX_FIELD_DEGREE
SPLITTING_TESTS = 12  # primes at which a conductor is tried before it is checked exactly

_CYCLE = re.compile(r"\s*\(([^()]*)\)\s*")
_ROW = r"\[([^\[\]]*)\]"
_MATRIX = re.compile(rf"\[\s*{_ROW}(?:\s*,\s*{_ROW})*\s*\]")
_ROOT_OF_UNITY = re.compile(
    r"\bE\((?P<gap>[0-9]{1,9})\)|\bexp\((?P<sign>-?)(?:(?P<left>[0-9]{1,9})\*)?(?:pi\*I|I\*pi)"
    r"(?:\*(?P<right>[0-9]{1,9}))?/(?P<denominator>[0-9]{1,9})\)"
)


def group_names() -> list[str]:
    return [record["name"] for record in stored("generators")["groups"]]


def is_cycle_notation(text: str) -> bool:
    return text.lstrip().startswith("(")


def read_group(text: str) -> FiniteGroup:
    """The group that a GROUP argument denotes, with its generators in the order given.

    A name gives a `MatrixGroup`, and so do matrices over a cyclotomic field. They stand in a file
    or in the text itself. Permutations, and matrices over other fields, give an abstract group.
    """
    text = text.strip()
    if is_cycle_notation(text):
        from ..groups.permutations import PermutationGroup

        return PermutationGroup(read_permutations(text)).listed()
    if text in group_names():
        exact = finite_primitive_group(text)
        return MatrixGroup(exact.conductor, [generator.matrix for generator in exact.generators])
    if text.startswith("["):
        return matrix_group(matrix_entries(text))
    if not os.path.exists(text):
        raise InputError(
            f"{text[:60]!r} is not the name of a group or of a file. Give a file of matrices, "
            f'permutations such as "(1,2,3,4);(1,2)", or one of {", ".join(group_names())}'
        )
    return matrix_group(matrix_entries(_contents(text)))


def _contents(path: str) -> str:
    try:
        with Path(path).open(encoding="utf-8-sig", errors="replace") as file:
            text = file.read(MAX_CHARACTERS + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{path} passes the limit of {MAX_CHARACTERS:,} characters")
    return text


def read_permutations(text: str) -> list[list[int]]:
    """The images of 0, 1, ... under permutations of 1, 2, ... such as "(1,2,3)(4,5);(1,2)"."""
    moves: list[dict[int, int]] = []
    start = 0
    for part in text.rstrip().removesuffix(";").split(";"):
        moves.append(_cycles(text, start, start + len(part)))
        start += len(part) + 1
    degree = max((point for move in moves for point in move), default=0) + 1
    return [[move.get(point, point) for point in range(degree)] for move in moves]


def _cycles(text: str, position: int, stop: int) -> dict[int, int]:
    moves: dict[int, int] = {}
    while True:
        if not (match := _CYCLE.match(text, position, stop)):
            cause = "expected a cycle such as (1,2,3); semicolons separate the permutations"
            raise error_at(text, position, cause)
        words = re.split(r"\s*,\s*|\s+", match[1].strip()) if match[1].strip() else []
        if not all(re.fullmatch(r"[0-9]{1,9}", w) and 0 < int(w) <= MAX_POINT for w in words):
            raise error_at(text, position, f"a cycle lists integers from 1 to {MAX_POINT}")
        points = [int(word) - 1 for word in words]
        for point, image in zip(points, points[1:] + points[:1]):
            if point in moves:
                cause = f"the point {point + 1} occurs twice in one permutation"
                raise error_at(text, position, cause)
            moves[point] = image
        if (position := match.end()) == stop:
            return moves


def matrix_entries(text: str) -> list[list[list[str]]]:
    """The texts of the entries of matrices that are written as [[0, -1], [1, 0]].

    A JSON object holds them under "matrices" or "generators"; if it has a "conductor", then z
    stands for exp(2*pi*I/conductor).
    """
    text = re.sub(r"#.*", "", text).strip()
    if text.startswith("{"):
        try:
            record = json.loads(text, parse_float=str, parse_int=str)
        except (ValueError, RecursionError):
            raise InputError("the file of matrices is not one valid JSON object") from None
        text = json.dumps(record.get("matrices", record.get("generators", [])))
        if "conductor" in record:
            if not re.fullmatch(r"[0-9]{1,9}", conductor := str(record["conductor"])):
                raise InputError("the conductor must be a positive integer")
            text = re.sub(r"\bz\b", f"E({conductor})", text)
    text = text.replace('"', "")
    matrices = [
        [re.split(r",(?![^()]*\))", row) for row in re.findall(_ROW, match[0])]
        for match in _MATRIX.finditer(text)
    ]
    rest = _MATRIX.sub("", text)
    if not matrices or not re.fullmatch(r"[\s,;]*|\[[\s,]*\]", rest):
        raise InputError("write each matrix as a list of rows, such as [[0, -1], [1, 0]]")
    return matrices


def read_number(text: str) -> Scalar:
    """An algebraic number in the notation of operators, or with E(n) or exp(2*pi*I/n) in it."""
    turns = [_turn(match) for match in _ROOT_OF_UNITY.finditer(text)]
    order = lcm(*(n for _, n in turns))
    if not order or field_degree(order) > MAX_FIELD_DEGREE:
        raise InputError(
            f"the roots of unity in {text.strip()[:60]!r} need a positive order, and a field of "
            f"degree at most {MAX_FIELD_DEGREE}"
        )
    field, powers = cyclotomic_field(order), (k * order // n % order for k, n in turns)
    root = root_text(field.modulus, field.root_index)
    try:
        value = parse(_ROOT_OF_UNITY.sub(lambda _: f"({root}^{next(powers)})", text))
    except InputError as error:
        cause = str(error) if text.strip() else "it is empty"
        raise InputError(f"{text.strip()[:60]!r} is not an algebraic number: {cause}") from None
    if value.order > 0 or value[0].degree() > 0:
        raise InputError(f"{text.strip()[:60]!r} is not a constant")
    return value[0].numerator[0]


def _turn(match: re.Match[str]) -> tuple[int, int]:
    if match["gap"]:
        return 1, int(match["gap"])
    k, n = int(match["sign"] + (match["left"] or "1")), 2 * int(match["denominator"])
    k *= int(match["right"] or 1)
    return (k // 2, n // 2) if k % 2 == 0 else (k, n)


def matrix_group(entries: Sequence[Sequence[Sequence[str]]]) -> FiniteGroup:
    """The finite group that the matrices with these entries generate."""
    size = len(entries[0]) if entries else 0
    if not size or any(len(m) != size or any(len(row) != size for row in m) for m in entries):
        raise InputError("a matrix group needs one or more square matrices of the same size")
    texts = dict.fromkeys(text for matrix in entries for row in matrix for text in row)
    values = {text: read_number(text) for text in texts}
    fields = {_key(field_of(value)): field_of(value) for value in values.values()}
    conductors = [_conductor(field) for field in fields.values()]
    conductor = lcm(*conductors)
    cyclotomic = conductor > 0 and field_degree(conductor) <= MAX_FIELD_DEGREE
    field, inclusions = _compositum(cyclotomic_field(conductor if cyclotomic else 1), fields)
    values = {text: inclusions[_key(field_of(v))](v) for text, v in values.items()}
    matrices: list[Matrix] = [[[values[text] for text in row] for row in m] for m in entries]
    if cyclotomic and field is cyclotomic_field(conductor):
        _check_size(size)
        return MatrixGroup(conductor, matrices)
    _check_size(size * field.degree)
    rational = MatrixGroup(1, [weil_restriction(field, matrix).tolist() for matrix in matrices])
    return FiniteGroup(
        [rational.products(range(rational.order), g) for g in rational.generators], [0]
    )


def _check_size(size: int) -> None:
    if size > MAX_SIZE:
        raise InputError(
            f"the matrices have size {size} over a cyclotomic field, and the limit is {MAX_SIZE}; "
            f"give the group by permutations"
        )


def _key(field: NumberField) -> str:
    return f"{field.modulus}, {field.root_index}"


def _compositum(
    field: NumberField, parts: dict[str, NumberField]
) -> tuple[NumberField, dict[str, Embedding]]:
    inclusions: dict[str, Embedding] = {}
    for key, part in parts.items():
        if field.degree * part.degree > MAX_FIELD_DEGREE**2:
            raise InputError(f"the entries generate a field of degree above {MAX_FIELD_DEGREE}")
        step, inclusion = common_field(field, part)
        inclusions = {k: e.then(step) for k, e in inclusions.items()} | {key: inclusion}
        field = step.target
    return field, inclusions


def _conductor(field: NumberField) -> int:
    """A guess at the least cyclotomic field above this one, from the primes that split; else 0."""
    if field is RATIONALS:
        return 1
    modulus = field.modulus.numer()
    bad = modulus.discriminant() * modulus.leading_coefficient()
    for n in range(3, MAX_CONDUCTOR + 1):
        if field_degree(n) % field.degree == 0:
            primes = (p for p in count(n + 1, n) if fmpz(p).is_prime() and bad % p)
            roots = (nmod_poly(modulus, p).roots() for p in islice(primes, SPLITTING_TESTS))
            if all(len(found) == field.degree for found in roots):
                return n
    return 0
