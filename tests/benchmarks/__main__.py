"""Each figure beside its peer, in one run: python tests/benchmarks [NAME ...]

The names are friction, network, kernel, tutor, start, memory, lab and site.
`start=PATH` times that notebook for lesson 4.
"""

import importlib
import sys
from pathlib import Path

import matplotlib

sys.path.append(str(Path(__file__).resolve().parents[1]))
matplotlib.use("Agg")

for argument in sys.argv[1:] or ["friction", "network", "kernel", "tutor", "start", "memory", "lab", "site"]:
    name, *options = argument.split("=", 1)
    module = importlib.import_module(f"bench_{name}")
    print(f"\n{module.__doc__}", flush=True)
    module.main(*options)
