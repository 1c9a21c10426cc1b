# mypy: disable-error-code="import-untyped,import-not-found"
"""Tests of the referee and the search. Run them with bench/run --self-test."""

import tempfile
import unittest
from functools import partial
from operator import ge
from pathlib import Path

import numpy as np
from scipy import sparse

from . import referee
from .files import save
from .measure import loosest


class RefereeTest(unittest.TestCase):
    """Each problem has a known optimum, and a wrong point whose gap has a closed form."""

    def setUp(self) -> None:
        self.answer = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_lasso_path_is_as_bad_as_its_worst_fit(self) -> None:
        x, y, lambdas = np.eye(2), np.array([3.0, -1.0]), np.array([2.0, 1.0])
        save(self.answer, beta=[[1, 0], [2, 0]])
        self.assertAlmostEqual(referee.lasso(x, y, lambdas, self.answer), 0)
        save(self.answer, beta=[[1, 0], [0, 0]])
        self.assertAlmostEqual(referee.lasso(x, y, lambdas, self.answer), 4 / 9)
        save(self.answer, beta=[[1, 0], [np.nan, 0]])
        self.assertFalse(referee.lasso(x, y, lambdas, self.answer) <= referee.GAP)

    def test_logistic(self) -> None:
        gap = partial(referee.logistic, np.eye(1), np.array([-1.0]), 0.25, self.answer)
        save(self.answer, beta=[-np.log(3)])
        self.assertAlmostEqual(gap(), 0)
        save(self.answer, beta=[0])
        self.assertAlmostEqual(gap(), 0.75 * np.log2(3) - 1)

    def test_completion(self) -> None:
        y = sparse.coo_matrix(np.diag([3.0, 0.5, 0.5]))
        save(self.answer, left=[4, 0, 0], right=[0.5, 0, 0])
        self.assertAlmostEqual(referee.completion(y, 1, self.answer), 0)
        save(self.answer, left=[0, 0, 0])
        self.assertAlmostEqual(referee.completion(y, 1, self.answer), 4 / 9)

    def test_table(self) -> None:
        exact = np.array([[1.0, np.nan]])
        for last, error in (np.nan, 0.5), (0, np.inf):
            save(self.answer, columns=[1, np.nan, 1.5, last])
            self.assertEqual(referee.table(exact, 4, self.answer), error)


class SearchTest(unittest.TestCase):
    def test_finds_the_loosest_from_either_side(self) -> None:
        for bound, want in (6e-7, 5e-7), (3e-3, 2e-3), (1.5e-9, 1e-9), (7, 1):
            for start in 0, 6, 12:
                got = loosest(partial(ge, bound), start)
                self.assertAlmostEqual((got or 0) / want, 1)

    def test_gives_up(self) -> None:
        self.assertIsNone(loosest(lambda _: False, 6))
