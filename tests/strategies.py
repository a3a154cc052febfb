from hypothesis import strategies as st

shares = st.integers(0, 20).map(lambda n: n / 20)


def weights(most):
    """Those of a small demand distribution on 0, 1, 2 ..."""
    return st.lists(st.integers(0, 5), min_size=2, max_size=most + 1).filter(any)
