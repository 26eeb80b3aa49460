from statistics import median
from time import perf_counter


def seconds(work):
    start = perf_counter()
    work()
    return perf_counter() - start


def medians(*works, repeats=5):
    """The median time of each. They take turns, so that a busy moment of the machine hits them alike."""
    times = [[seconds(work) for work in works] for _ in range(repeats)]
    return [median(column) for column in zip(*times, strict=True)]
