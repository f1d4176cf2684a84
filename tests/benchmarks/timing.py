import statistics
import time


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def median(action, repeats=5):
    action()
    return statistics.median(seconds(action) for _ in range(repeats))
