"""Hazen-Williams grids, against EPANET through wntr with its file traffic"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import epanet
import problems
from timing import median, seconds

import pipeworks as pw

PEAK = """
import psutil, problems, pipeworks as pw
repr(pw.solve(problems.grid({side})))
if psutil.LINUX:
    print(next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmHWM")) * 1024)
else:
    print(psutil.Process().memory_info().rss)
"""


def solve(network):
    """With every pipe's results worked out, as EPANET's are."""
    solution = pw.solve(network)
    return solution, solution.warnings


def main():
    times = []
    with tempfile.TemporaryDirectory() as scratch:
        for side in (23, 71):
            problems.grid(2)
            build, network = seconds(partial(problems.grid, side)), problems.grid(side)
            peer = partial(epanet.flows, epanet.model(network), Path(scratch))
            ours, theirs = median(partial(solve, network)), median(peer)
            flows = solve(network)[0].state.flows
            peak = int(
                subprocess.check_output(
                    [sys.executable, "-c", PEAK.format(side=side)], cwd=Path(problems.__file__).parent
                )
            )
            print(
                f"{len(flows):6} pipes: solve {ours:.3f} s against {theirs:.3f} s, {theirs / ours:.1f} times as fast; "
                f"build {build:.3f} s; peak {peak / 1e6:.0f} MB; "
                f"flows differ by {abs(flows - peer()).max() / abs(flows).max():.0e}"
            )
            times.append(ours)
        print(f"ten times the pipes takes {times[1] / times[0]:.1f} times as long")
        network = problems.grid(23, hazen=False)
        flows, theirs = pw.solve(network).state.flows, epanet.flows(epanet.model(network, "D-W"), Path(scratch))
        print(
            "with roughness, Colebrook against EPANET's Swamee-Jain: "
            f"flows differ by {abs(flows - theirs).max() / abs(flows).max():.2%}"
        )
