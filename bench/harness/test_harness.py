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
from .variation import lower_bound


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

    def test_validation_needs_the_curve_and_the_gap(self) -> None:
        y, grid, curve = np.array([[3.0, -1.0], [2.0, 1.0], [2.0, 4.0]])
        judge = partial(referee.validation, np.eye(2), y, grid, curve, self.answer)
        save(self.answer, beta=[2, 0], lambdas=1, grid=grid, mean=[2, 4.02])
        self.assertAlmostEqual(judge(), 0)
        save(self.answer, beta=[0, 0])
        self.assertAlmostEqual(judge(), 4 / 9)
        save(self.answer, beta=[2, 0], mean=[2, 4.1])
        self.assertEqual(judge(), np.inf)
        save(self.answer, grid=[2, 1.5], mean=[2, 3])
        self.assertEqual(judge(), np.inf)

    def test_sparse_pca(self) -> None:
        s = np.array([[2.0, 1.0], [1.0, 2.0]])
        judge = partial(referee.sparse_pca, s, 1, 0.5, self.answer)
        save(self.answer, matrix=np.full(4, 0.5), dual=np.full(4, 0.5))
        self.assertAlmostEqual(judge(), 0)
        save(self.answer, matrix=[1, 0, 0, 0], dual=np.full(4, 0.9))
        self.assertAlmostEqual(judge(), 0.5 / 3)
        save(self.answer, matrix=[0.5, 0.6, 0.6, 0.5])
        self.assertEqual(judge(), np.inf)

    def test_image(self) -> None:
        y = np.array([[0.0, 0.0], [1.0, 1.0]])  # each side of the edge moves by λ
        bound = lower_bound(y, 0.25, 2000)
        self.assertAlmostEqual(bound, 0.375)
        save(self.answer, matrix=y)
        self.assertAlmostEqual(referee.image(y, 0.25, bound, self.answer), 0.25)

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
