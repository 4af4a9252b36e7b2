"""Operators with known groups, and strategies for Hypothesis. The groups are model-labelled."""

import json
from pathlib import Path

from hypothesis import strategies as st

from odegalois import Operator

_LINES = (Path(__file__).parent / "data" / "constructed.jsonl").read_text("utf-8").splitlines()
CASES = {case["id"]: case for case in map(json.loads, _LINES)}
QUINTIC = "theta^4 - 5*x*(5*theta+1)*(5*theta+2)*(5*theta+3)*(5*theta+4)"
SLOW = "(x^30000 + x + 1)*D^2 + 1"  # FLINT takes minutes to factor this, in one call


def operator(name):
    return Operator(CASES[name]["operator"])


def stated(group, expected):
    """The group's values for the keys that are expected."""
    values = {key: getattr(group, key) for key in expected}
    if "decompositions" in expected:
        values["decompositions"] = {k: group.decompositions[k] for k in expected["decompositions"]}
    return values


small = st.integers(-3, 3)
nonzero = small.filter(bool)


def polynomials(constants=("1",), degree=2):
    term = st.tuples(small, st.sampled_from(constants))
    return st.lists(term, min_size=1, max_size=degree + 1).map(
        lambda terms: "(" + " + ".join(f"({n})*{c}*x^{k}" for k, (n, c) in enumerate(terms)) + ")"
    )


@st.composite
def operators(draw, order=2, constants=("1",), least=1):
    n = draw(st.integers(least, order))
    lower = [f"{draw(polynomials(constants))}*D^{i}" for i in range(n)]
    leading = draw(st.sampled_from(["1", "x", "(x - 1)", "(x^2 + 1)", "1/(x + 2)", "x^2"]))
    return Operator(" + ".join([*lower, f"{leading}*D^{n}"]))


moebius_maps = (
    st.tuples(small, small, small, small)
    .filter(lambda m: m[0] * m[3] != m[1] * m[2])
    .map(lambda m: "(({})*x + ({}))/(({})*x + ({}))".format(*m))
)
gauge_changes = st.tuples(nonzero, small, nonzero).map(
    lambda r: "({})*x + ({}) + ({})*D".format(*r)
)
