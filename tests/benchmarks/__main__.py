"""Each figure beside its peer, in one run: python tests/benchmarks [friction] [network] [kernel] [memory] [lab] [site]"""

import importlib
import sys
from pathlib import Path

import matplotlib

sys.path.append(str(Path(__file__).resolve().parents[1]))
matplotlib.use("Agg")

for name in sys.argv[1:] or ["friction", "network", "kernel", "memory", "lab", "site"]:
    module = importlib.import_module(f"bench_{name}")
    print(f"\n{module.__doc__}", flush=True)
    module.main()
