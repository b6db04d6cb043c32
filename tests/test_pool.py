"""Finished work survives a dead worker and Ctrl-C."""

import os

import pytest

from platecli.study.pool import Workers, run_all


def square_or_die(number):
    if number == 13:
        os._exit(1)
    return number * number


def test_a_dead_worker_loses_only_its_own_task():
    done = run_all(square_or_die, range(20), Workers(2), lambda _, why: why)
    assert "worker died" in done[13]
    assert done[:13] + done[14:] == [number * number for number in range(20) if number != 13]


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_interrupt_keeps_what_is_finished(jobs):
    def interrupt(finished, _):
        if finished == 3:
            raise KeyboardInterrupt

    done = run_all(square_or_die, range(10), Workers(jobs, interrupt), lambda _, why: why)
    assert done.count("it was interrupted") == 7
    assert all(each in (index * index, "it was interrupted") for index, each in enumerate(done))
