from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest
from scipy import sparse

from callrm.errors import SolveError
from callrm.numerics.highs import LinearProgram


def ours():
    matrix, free = sparse.csr_array([[1.0, 1.0]]), np.array([-np.inf])
    return (
        LinearProgram(np.array([-3.0, -2.0]), np.ones(2), matrix, free, np.array([1.5]))
        .solve()
        .cost
    )


def theirs():
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 2)
    solver.minimize(-solver.addVariable(0, 4))
    return solver.getObjectiveValue()


@pytest.mark.parametrize("order", [(ours, theirs, ours), (theirs, ours, theirs)])
def test_a_users_own_programs_on_two_threads_do_not_clash_with_ours(order):
    # A new thread stands for a new script: HiGHS has not yet fixed its number of threads there.
    with ThreadPoolExecutor(1) as script:
        assert script.submit(lambda: [solve() for solve in order]).result() == pytest.approx(
            [-4] * 3
        )


def test_what_highs_rejects_is_an_error():
    one = np.ones(1)
    with pytest.raises(SolveError, match="HiGHS refused a linear program"):
        LinearProgram(one, one, sparse.csr_array([[np.inf]]), one, one)
    program = LinearProgram(one, one, sparse.csr_array([[1.0]]), one, one)
    with pytest.raises(SolveError, match="HiGHS refused the limits"):
        program.solve_each(np.array([[np.inf]]), np.array([[np.inf]]), lambda: program.cost)
