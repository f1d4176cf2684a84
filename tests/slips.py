"""Wrong answers as students reach them, worked out with none of pipeworks' own physics.

`python tests/slips.py` prints how often `check` asks about the true mistake, and how often it offers a cause for an
arbitrary number.
"""

import math
import random
import re
import sys
from collections import Counter
from types import SimpleNamespace

from fluids.friction import Clamond
from scipy.optimize import brentq

import pipeworks as pw

# mistake: the words that a hint must hold to have named it
NAMES = {
    "fanning": "Fanning's f",
    "first guess": "first guess",
    "laminar": "laminar formula",
    "smooth": "as smooth",
    "fully rough": "fully rough",
    "ln": "ln for log",
    "divided again": "by D again",
    "lost exponent": "lose an exponent",
    "mu for nu": "μ where ν",
    "nu for mu": "ν where μ",
    "g for 2g": "not by 2g",
    "no friction": "leave out (the pipe's )?friction",
    "no minor losses": "leave out the minor losses",
    "no valve": "leave out the valve",
    "outlet dropped": "drop the outlet's|leave out the exit",
    "outlet twice": "twice",
    "radius": "radius and diameter",
    "inches": "inches as feet",
    "millimetres": "millimetres as metres",
    "other g": "the g of the other system",
    "gauge": "gauge and absolute",
    "psf": "psf and psi",
    "sign": "wrong sign",
    "efficiency": "efficiency the wrong way",
}


def statement(seed):
    """A problem in the numbers that a book would print."""
    rng = random.Random(seed)
    us = rng.random() < 0.5
    p = SimpleNamespace(
        us=us, find=rng.choice(["flow", "pressure", "diameter", "power", "level"]), jet=rng.random() < 0.5
    )
    p.g, p.gamma, p.nu, p.atmosphere = (32.2, 62.4, 1.2e-5, 2116.22) if us else (9.81, 9790, 1.1e-6, 101325)
    p.bore = rng.choice([1, 2, 3, 4, 6, 8, 12] if us else [25, 50, 80, 100, 150, 200, 300])
    p.small, p.per_pressure = (12, 144) if us else (1000, 1000)
    D = p.bore / p.small
    p.roughness = rng.choice([0.00015, 0.0005, 0.00085] if us else [0.046, 0.15, 0.26])
    p.length = round(D * 10 ** rng.uniform(1.3, 3.5), 2)
    p.K = {"entrance": 0.5, "valve": rng.choice([0.2, 2, 5, 10]), "bend": rng.choice([0.3, 0.9, 1.5])}
    p.flow = float(f"{math.pi * D**2 / 4 * rng.uniform(1, 5) * (3.3 if us else 1):.3g}")
    p.rise = round(rng.uniform(1, 10), 1)
    p.pressure = round(rng.uniform(5, 40) if us else rng.uniform(100, 300))  # in the closed tank, gauge
    p.efficiency = rng.choice([0.6, 0.75, 0.85])
    return p


def friction(Re, relative, D, slip):
    if slip == "laminar" or Re < 2300:
        return 64 / Re
    if slip == "ln":
        return 0.25 / math.log(relative / 3.7 + 5.74 / Re**0.9) ** 2
    if slip == "lost exponent":
        return (-1.8 * math.log10(relative / 3.7 + 6.9 / Re)) ** -2
    if slip == "fully rough":
        return (2 * math.log10(3.7 / relative)) ** -2
    f = Clamond(Re, {"smooth": 0, "divided again": relative / D}.get(slip, relative))
    return {"fanning": f / 4, "first guess": 0.02, "no friction": 0}.get(slip, f)


def by_hand(p, slip=None, figures=12):
    """The answer in the book's units, with one mistake or none, and with f to so many figures."""
    g = ((9.81 if p.us else 32.2) if slip == "other g" else p.g) * 1.0
    g /= 2 if slip == "g for 2g" else 1
    nu = p.nu * (p.gamma / p.g) ** {"mu for nu": 1, "nu for mu": -1}.get(slip, 0)
    rise = -p.rise if slip == "sign" else p.rise
    roughness = p.roughness / (1 if p.us or slip == "millimetres" else 1000)
    K = sum(K for name, K in p.K.items() if slip != "no minor losses" and (name, slip) != ("valve", "no valve"))
    K += {"outlet dropped": 0, "outlet twice": 2}.get(slip, 0 if slip == "no minor losses" and not p.jet else 1)

    def needed(Q, D):
        D = D / 2 if slip == "radius" else D
        V = Q / (math.pi * D**2 / 4)
        Re = V * D / nu
        if 2000 < Re < 4000 and not searching:
            raise ValueError("books differ on f here")
        f = float(f"{friction(Re, roughness / D, D, slip):.{figures}g}")
        return rise + (f * p.length / D + K) * V**2 / (2 * g)

    D = p.bore / (1 if slip == "inches" and p.us else p.small)
    tank = (p.pressure * (1 if slip == "psf" and p.us else p.per_pressure) + p.atmosphere * (slip == "gauge")) / p.gamma
    searching = p.find in ("flow", "diameter")
    if p.find == "flow":
        Q = brentq(lambda Q: needed(Q, D) - tank, 100 * p.nu * D, 1e4 * D**2)
        searching = False
        return Q + 0 * needed(Q, D)
    if p.find == "diameter":
        return brentq(lambda D: needed(p.flow, D) - tank, max(4 * roughness, 1e-3), 10) * p.small
    head = needed(p.flow, D)
    if p.find == "level":
        return head - tank
    if p.find == "pressure":
        return (head * p.gamma + p.atmosphere * (slip == "gauge")) / (1 if slip == "psf" and p.us else p.per_pressure)
    return p.gamma * p.flow * head * p.efficiency ** (1 if slip == "efficiency" else -1) / (550 if p.us else 1000)


def described(p):
    """The same problem for pipeworks, and the unit of its answer."""
    ft, inch, eps, psi, hp = ("ft", "in", "ft", "psi", "hp") if p.us else ("m", "mm", "mm", "kPa", "kW")
    x = pw.Unknown("x")
    pressure = {"pressure": x, "power": 0}.get(p.find, f"{p.pressure} {psi}")
    line = pw.Pipeline(
        pw.Reservoir(x if p.find == "level" else 0, pressure),
        [pw.Pump(power=x, efficiency=p.efficiency)] * (p.find == "power"),
        [pw.Fitting(name, K=K) for name, K in p.K.items()],
        pw.Pipe(
            f"{p.length} {ft}", x if p.find == "diameter" else f"{p.bore} {inch}", roughness=f"{p.roughness} {eps}"
        ),
        [pw.Jet(f"{p.rise} {ft}")] if p.jet else [pw.Fitting("exit"), pw.Reservoir(f"{p.rise} {ft}")],
        flow=None if p.find == "flow" else f"{p.flow} {ft}^3/s",
        fluid=pw.Fluid(specific_weight=f"{p.gamma} {'lbf' if p.us else 'N'}/{ft}^3", viscosity=f"{p.nu} {ft}^2/s"),
        g=f"{p.g} {ft}/s^2",
    )
    return line, {"flow": f"{ft}^3/s", "pressure": psi, "diameter": inch, "power": hp, "level": ft}[p.find]


def measure(seeds, arbitrary=10):
    """Counts of cases by label: those `tried`, and those that were `hits`."""
    tried, hits = Counter(), Counter()

    def count(label, hit):
        tried[label] += 1
        hits[label] += bool(hit)

    for seed in seeds:
        p, rng = statement(seed), random.Random(f"arbitrary {seed}")
        exact = by_hand(p)
        line, unit = described(p)
        solution = pw.solve(line)
        count("exact answers rejected", not pw.check(solution, f"{exact:.3g} {unit}").correct)
        for slip, words in NAMES.items():
            if slip == "first guess" and p.find not in ("flow", "diameter"):
                continue
            try:
                wrong, rough = by_hand(p, slip), by_hand(p, slip, figures=2)
            except ValueError:  # the mistake leaves no answer, which a student would notice
                continue
            if abs(wrong / exact - 1) > 0.05:
                named = re.search(words, pw.check(solution, f"{wrong:.3g} {unit}").hint)
                count(slip, named)
                count("true mistake named", named)
                named = re.search(words, pw.check(solution, f"{rough:.3g} {unit}").hint)
                count("true mistake named, f to two figures", named)
        for _ in range(arbitrary):
            factors = {"a factor of 3": 3 ** rng.uniform(-1, 1), "a third": rng.uniform(2 / 3, 4 / 3)}
            for within, factor in factors.items():
                verdict = pw.check(solution, f"{exact * factor:.3g} {unit}")
                if not verdict.correct:
                    count(f"cause offered within {within}", verdict.causes)
    return tried, hits


if __name__ == "__main__":
    tried, hits = measure(range(1000, 1000 + int(sys.argv[1] if sys.argv[1:] else 300)))
    for label in [*NAMES, *sorted(tried.keys() - NAMES.keys())]:
        print(f"{label:36} {hits[label]:5} of {tried[label]:5}  {hits[label] / (tried[label] or 1):6.1%}")
