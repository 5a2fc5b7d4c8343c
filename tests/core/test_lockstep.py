import pytest

from sktime_period._core.lockstep import answer, answers, run, together


async def steps_to_one(kernel, number):
    steps = 0
    while number > 1:
        number, steps = await answer(kernel, number % 2, number), steps + 1
    return steps


@pytest.mark.parametrize("most_jobs", [1, 3, 100])
def test_tasks_on_different_paths_get_their_own_answers(most_jobs):
    sizes = []

    def collatz(is_odd, numbers):
        sizes.append(len(numbers))
        return [3 * n + 1 if is_odd else n // 2 for n in numbers]

    async def pair(first):
        assert await answers(collatz, 0, []) == []
        return await together([steps_to_one(collatz, n) for n in (first, first + 1)])

    found = run(together([pair(first) for first in (1, 3, 5, 7, 9)]), most_jobs)
    assert found == [[0, 1], [7, 2], [5, 8], [16, 3], [19, 6]]
    assert sum(sizes) == 67
    assert max(sizes) == most_jobs if most_jobs < 100 else len(sizes) < 40


def test_a_kernels_error_is_raised_and_ends_every_task():
    tasks = [steps_to_one(lambda _, numbers: [1 // 0], n) for n in (2, 3, 4)]
    with pytest.raises(ZeroDivisionError):
        run(together(tasks), 10)
    assert all(task.cr_frame is None for task in tasks)
