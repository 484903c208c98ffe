"""The bounds that need no search are kept as numbers, and each gets a record when asked."""

import numpy as np
import pytest

from mmprove.bounds.table import Table
from mmprove.certificate.publishing import publish
from mmprove.families.naming import named
from mmprove.search.closure import Closure
from tests.support.proving import shipped_table


@pytest.mark.parametrize(("name", "q"), [("trunc5", 2), ("poly4", 3)])
def test_substitution_gains_a_term_for_each_dimension(name, q, tmp_path):
    closure = Closure(Table(named(name, q)))
    theorem = publish(tmp_path / "x.mmcert", closure.table(trim=False).certificate(), 1).theorem
    assert theorem.lower == closure.lowers[-1] >= 2 * closure.atlas.problem.dimension - 1


@pytest.mark.parametrize(("name", "q"), [("2x3x2", 2), ("3x3x2", 2), ("2x2x3", 3), ("1x3x2", 2)])
def test_setting_aside_gives_a_certificate(name, q, tmp_path):
    closure = Closure(Table(named(name, q)))
    before = closure.lowers.copy()
    closure.start_setting_aside()
    table = closure.table(trim=False)
    assert table.sets_aside >= (closure.lowers > before).any()
    assert publish(tmp_path / "x.mmcert", table.certificate(), 1).theorem.lower == table.lowers[-1]


def test_a_proof_waits_for_what_it_cites_and_the_order_does_not_matter(tmp_path):
    shipped = shipped_table("f2-2x3x3-15")
    *others, last = [p for p in shipped.trimmed() if p.rule != "transport"]
    closure = Closure(Table(shipped.problem))
    closure.offer(last)
    closure.close()
    assert closure.waiting and closure.lowers[-1] < 15
    for proof in reversed(others):
        closure.offer(proof)
    closure.close()
    assert np.all(closure.lowers >= shipped.lowers)
    assert publish(tmp_path / "x.mmcert", closure.table(True).certificate(), 1).theorem.lower == 15
