"""The kernel's cost of marking one typed line, against writing out the same problem's working"""

import statistics
from functools import partial

import by_hand
from timing import median, seconds

import pipeworks as pw


def main():
    lines, workings = [], []
    for kind in by_hand.KINDS:
        for slips in (0, 1):
            work = by_hand.solution(0, kind, slips)
            tutor = pw.tutor(work.problem)
            lines += [seconds(partial(tutor.write, line)) for line in work.lines]
        workings.append(median(lambda problem=work.problem: str(pw.working(problem)), repeats=1))
    ours, peer = statistics.median(lines), statistics.median(workings)
    print(
        f"{len(lines)} lines: median {ours * 1e3:.1f} ms, worst {max(lines) * 1e3:.0f} ms, "
        f"{sum(cost > 0.1 for cost in lines)} over 0.1 s; a working {peer * 1e3:.1f} ms: {ours / peer:.2f} times"
    )
