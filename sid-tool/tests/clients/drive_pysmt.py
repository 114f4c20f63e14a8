"""Drives the solver whose command line is given as arguments through pySMT's generic wrapper."""

import itertools
import random
import sys

from pysmt.logics import QF_UFLIA
from pysmt.shortcuts import AllDifferent, And, Bool, Equals, Iff, Implies, Int, Ite, Not, Or, Solver, Symbol, get_env
from pysmt.typing import INT

get_env().factory.add_generic_solver("sid", sys.argv[1:], [QF_UFLIA])
FLAGS = [Symbol(name) for name in "pq"]
NUMBERS = [Symbol(name, INT) for name in "mn"]


def formula(depth):
    if depth == 0:
        return random.choice(FLAGS + [Equals(*random.sample(NUMBERS + [Int(0), Int(-1)], 2))])
    connective, arity = random.choice([(Not, 1), (And, 2), (Or, 2), (Implies, 2), (Iff, 2), (Ite, 3)])
    return connective(*(formula(depth - 1) for _ in range(arity)))


def is_satisfiable(assertion):
    """Two values besides the literals are enough for two unknowns."""
    rows = itertools.product(*[[Bool(False), Bool(True)]] * 2, *[[Int(n) for n in range(-1, 3)]] * 2)
    return any(assertion.substitute(dict(zip(FLAGS + NUMBERS, row))).simplify().is_true() for row in rows)


random.seed(1)
with Solver(name="sid", logic=QF_UFLIA, random_seed=1) as solver:
    verdicts = []
    for _ in range(60):
        assertion = And(formula(2) for _ in range(4))
        verdicts.append(solver.is_sat(assertion))
        assert verdicts[-1] == is_satisfiable(assertion), assertion.serialize()
    assert 10 < sum(verdicts) < 50, sum(verdicts)

# pySMT writes this as a chain of more than 1,500 `let`s.
with Solver(name="sid", logic=QF_UFLIA) as solver:
    many = [Symbol(f"x{number}", INT) for number in range(40)]
    solver.add_assertion(AllDifferent(many))
    assert not solver.is_sat(Equals(many[0], many[-1]))
    solver.add_assertion(Equals(many[7], Int(-3)))
    assert solver.solve()
    values = [solver.get_py_value(symbol) for symbol in many]
    assert len(set(values)) == len(many) and values[7] == -3, values
