"""Wrong answers as students reach them, worked out with none of pipeworks' own physics.

`python tests/slips.py` prints how often `check` names the true mistake.
"""

import math
import random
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
    "no minor losses": "leaving out the minor losses",
    "no valve": "leaving out the valve",
    "outlet dropped": ("dropping the outlet's", "dropping the exit"),
    "outlet twice": "twice",
    "radius": "radius and diameter",
    "small bore unit": ("inches as feet", "millimetres as metres"),
    "small roughness unit": "millimetres as metres",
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


def by_hand(p, slip=None):
    """The answer in the book's units, with one mistake or none."""
    g = ((9.81 if p.us else 32.2) if slip == "other g" else p.g) * 1.0
    rise = -p.rise if slip == "sign" else p.rise
    roughness = p.roughness / (1 if p.us or slip == "small roughness unit" else 1000)
    K = sum(K for name, K in p.K.items() if slip != "no minor losses" and (name, slip) != ("valve", "no valve"))
    K += {"outlet dropped": 0, "outlet twice": 2}.get(slip, 0 if slip == "no minor losses" and not p.jet else 1)

    def needed(Q, D):
        D = D / 2 if slip == "radius" else D
        V = Q / (math.pi * D**2 / 4)
        Re = V * D / p.nu
        f = 64 / Re if slip == "laminar" else Clamond(Re, 0 if slip == "smooth" else roughness / D)
        f = {"fanning": f / 4, "first guess": 0.02}.get(slip, f)
        if Re < 4000 and not searching:
            raise ValueError("not turbulent")
        return rise + (f * p.length / D + K) * V**2 / (2 * g)

    D = p.bore / (1 if slip == "small bore unit" else p.small)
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


def measure(seeds):
    """Counts of problems, of exact answers rejected, and by mistake of cases tried and named; and of names offered."""
    counts, tried, named = Counter(), Counter(), Counter()
    for seed in seeds:
        p = statement(seed)
        exact = by_hand(p)
        line, unit = described(p)
        solution = pw.solve(line)
        counts["problems"] += 1
        counts["rejected"] += not pw.check(solution, f"{exact:.3g} {unit}").correct
        for slip, words in NAMES.items():
            try:
                wrong = by_hand(p, slip)
            except ValueError:  # the mistake leaves no answer, which a student would notice
                continue
            if abs(wrong / exact - 1) > 0.05:
                hint = pw.check(solution, f"{wrong:.3g} {unit}").hint
                tried[slip] += 1
                named[slip] += any(word in hint for word in ([words] if isinstance(words, str) else words))
                counts["names"] += 1 + hint.count("; or ")
    return counts, tried, named


if __name__ == "__main__":
    counts, tried, named = measure(range(1000, 1500))
    for slip in NAMES:
        print(f"{slip:22} {named[slip]:4} of {tried[slip]}")
    print(f"named {named.total()} of {tried.total()} ({named.total() / tried.total():.1%})")
    print(f"{counts['names'] / tried.total():.2f} mistakes offered in a hint, on average")
    print(f"exact answers rejected: {counts['rejected']} of {counts['problems']}")
