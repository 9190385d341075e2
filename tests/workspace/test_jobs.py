import time

import pytest

from hgap.model import InputError
from hgap.workspace.jobs import JobQueue


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.005)


def wait_for_stop(job):
    return job.stop.wait()


def test_jobs_beyond_the_cores_wait_in_order_and_know_their_place():
    queue = JobQueue(2)
    jobs = [queue.submit(wait_for_stop) for _ in range(5)]
    assert [job.place for job in jobs] == [0, 0, 1, 2, 3]
    assert [job.threads for job in jobs[:2]] == [2, 1]
    jobs[3].cancel()
    assert (jobs[3].state, jobs[3].result, jobs[4].place) == ("done", None, 2)
    jobs[0].cancel()
    until(lambda: jobs[2].state == "running")
    assert (jobs[0].state, jobs[0].result, jobs[4].place) == ("done", True, 1)
    for job in jobs:
        job.cancel()
    until(lambda: not any(job.active for job in jobs))


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (InputError("Set a depot."), "Set a depot."),
        (MemoryError(), "out of memory"),
        (KeyError("x"), "a fault in HGAP (KeyError"),
    ],
)
def test_a_failure_becomes_a_message_and_frees_the_core(error, message):
    def fail(job):
        raise error

    queue = JobQueue(1)
    failed, following = queue.submit(fail), queue.submit(lambda job: 7)
    until(lambda: not following.active)
    assert (failed.state, following.result) == ("failed", 7)
    assert message in failed.error


def test_long_jobs_wait_for_each_other_and_never_hold_up_a_short_one():
    queue = JobQueue(1)
    first, second = (queue.submit(wait_for_stop, owner, 3600) for owner in "ab")
    short = queue.submit(lambda job: 7, "c", 10)
    until(lambda: not short.active)
    assert (first.state, second.place, short.result) == ("running", 1, 7)
    first.cancel()
    until(lambda: second.state == "running")
    second.cancel()


def test_a_job_that_turns_out_long_lets_the_next_one_start():
    queue = JobQueue(1, long_seconds=0.05)
    endless, short = queue.submit(wait_for_stop), queue.submit(lambda job: 7)
    until(lambda: not short.active)
    assert endless.active
    endless.cancel()


def test_an_owner_with_nothing_running_goes_first():
    queue = JobQueue(2)
    jobs = [queue.submit(wait_for_stop, owner) for owner in "aaab"]
    assert [job.place for job in jobs] == [0, 0, 2, 1]
    jobs[0].cancel()
    until(lambda: jobs[3].state == "running")
    assert jobs[2].place == 1
    for job in jobs:
        job.cancel()
