"""The compiled loops."""

from platecli.solvers.numerics.compiled import compiled


def test_a_function_runs_where_it_cannot_be_cached():
    """As in a container that can write to no folder: one that has no file has no place for its cache either."""
    assert compiled(eval("lambda x: 2 * x"))(21) == 42
