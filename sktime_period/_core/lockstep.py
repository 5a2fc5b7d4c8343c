"""Run the searches of many series in step, so that one NumPy call does the same work for all.

On a short series a call costs more than its arithmetic. So a search is a coroutine that makes
its own decisions and awaits its arithmetic, from kernels that take a list of jobs. A kernel's
answer to a job must not depend on the other jobs, to the last digit: see `_signal/stacks.py`.
"""

import types
from collections.abc import Callable, Coroutine, Generator, Hashable, Sequence
from contextlib import closing
from typing import Any, TypeVar

Shared = TypeVar("Shared", bound=Hashable)
Job = TypeVar("Job")
Answer = TypeVar("Answer")
Kernel = Callable[[Shared, Sequence[Job]], Sequence[Answer]]


@types.coroutine
def answers(
    kernel: Kernel[Shared, Job, Answer], shared: Shared, jobs: list[Job]
) -> Generator[Any, list[Answer], list[Answer]]:
    """Await `kernel(shared, jobs)`, computed with the jobs of all who ask with the same two."""
    return (yield (kernel, shared), jobs) if jobs else []


async def answer(kernel: Kernel[Shared, Job, Answer], shared: Shared, job: Job) -> Answer:
    """Await the answer to one job."""
    return (await answers(kernel, shared, [job]))[0]


async def together(tasks: Sequence[Coroutine[Any, Any, Answer]]) -> list[Answer]:
    """Await what each task returns. Those that wait for one kernel are served by one call."""
    if len(tasks) == 1:
        return [await tasks[0]]
    results: dict[int, Answer] = {}
    queues: dict[Any, tuple[list[Any], list[tuple[int, slice]]]] = {}

    def resume(place: int, given: Any) -> None:
        try:
            wanted, asked = tasks[place].send(given)
        except StopIteration as end:
            results[place] = end.value
        else:
            jobs, askers = queues.setdefault(wanted, ([], []))
            askers.append((place, slice(len(jobs), len(jobs) + len(asked))))
            jobs += asked

    try:
        for place in range(len(tasks)):
            resume(place, None)
        while queues:
            # While the longest queue is served, the short ones grow.
            kernel, shared = max(queues, key=lambda wanted: len(queues[wanted][1]))
            jobs, askers = queues.pop((kernel, shared))
            found = await answers(kernel, shared, jobs)
            for place, own in askers:
                resume(place, found[own])
    finally:
        for task in tasks:
            task.close()
    return [results[place] for place in range(len(tasks))]


def run(task: Coroutine[Any, Any, Answer], most_jobs: int) -> Answer:
    """Return what the task returns; a kernel gets up to `most_jobs` at a time."""
    found: Any = None
    with closing(task):
        while True:
            try:
                (kernel, shared), jobs = task.send(found)
            except StopIteration as end:
                result: Answer = end.value
                return result
            found = []
            for first in range(0, len(jobs), most_jobs):
                found += kernel(shared, jobs[first : first + most_jobs])
