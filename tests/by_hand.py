"""A student on paper: seeded problems, each worked line by line with none of pipeworks' own physics.

pipeworks serves only to describe each problem, and to mark the lines. `python tests/by_hand.py [seeds] [kind ...]`
prints how well it marks them. The student works in m, N and s, or in ft, lbf and s. In a network, a flow or a loss is
positive along its link, and a loop's correction is positive clockwise.
"""

import math
import random
import sys
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from fluids.friction import Clamond
from scipy.optimize import brentq

import pipeworks as pw

# For each kind of quantity, the units that a student might write it in, and their sizes in the units of the working.
SI = {
    "length": {"m": 1},
    "diameter": {"m": 1, "mm": 0.001},
    "area": {"m^2": 1},
    "velocity": {"m/s": 1},
    "flow": {"m^3/s": 1, "L/s": 0.001},
    "pressure": {"kPa": 1000, "Pa": 1},
    "power": {"kW": 1000, "W": 1},
    "viscosity": {"Pa s": 1},
    "resistance": {"s^2/m^5": 1, "": 1},
    "number": {"": 1},
}
US = {
    "length": {"ft": 1},
    "diameter": {"ft": 1, "in": 1 / 12},
    "area": {"ft^2": 1},
    "velocity": {"ft/s": 1},
    "flow": {"ft^3/s": 1, "cfs": 1},
    "pressure": {"psi": 144, "lbf/ft^2": 1},
    "power": {"hp": 550},
    "viscosity": {"lbf s/ft^2": 1},
    "resistance": {"s^2/ft^5": 1, "": 1},
    "number": {"": 1},
}
# γ and ν, as a textbook's table gives them.
WATER_SI = {"10 °C": (9804, 1.307e-6), "20 °C": (9789, 1.004e-6), "30 °C": (9765, 8.009e-7)}
WATER_US = {"50 °F": (62.4, 1.407e-5), "60 °F": (62.4, 1.210e-5), "70 °F": (62.3, 1.052e-5)}
FITTINGS = {"entrance": 0.5, "elbow": 0.9, "bend": 0.3, "valve": 2.0}
OFTEN_SKIPPED = ("A", "ε/D", "L/D", "sum K", "V^2/2g", "hf", "r")


class Stuck(Exception):
    """The working has led somewhere that a student would not go on from."""


def rounded(value, figures=3):
    return float(f"{value:.{figures}g}")


class Pipe(NamedTuple):
    L: float
    D: float
    roughness: float
    name: str = ""

    @property
    def tag(self):
        """What follows a symbol to say that it is this pipe's: V1, or V_A."""
        return f"_{self.name}" if self.name.isalpha() else self.name


class Book:
    """Draws a problem's givens as a book would print them, and describes them to pipeworks."""

    def __init__(self, rng):
        self.rng, self.us = rng, rng.random() < 0.5
        self.ft, self.g, self.metre = ("ft", 32.2, 3.28) if self.us else ("m", 9.81, 1.0)
        table = WATER_US if self.us else WATER_SI
        temperature = rng.choice(list(table))
        self.gamma, self.nu = table[temperature]
        self.setting = {"g": f"{self.g} {self.ft}/s^2"} if rng.random() < 0.5 else {}
        if rng.random() < 0.5:
            self.setting["fluid"] = pw.water(temperature)
        else:
            self.use_fluid(self.gamma, self.nu)

    def use_fluid(self, gamma, nu, viscosity=None):
        self.gamma, self.nu = gamma, nu
        weight = f"{gamma} {'lbf' if self.us else 'N'}/{self.ft}^3"
        self.setting["fluid"] = pw.Fluid(specific_weight=weight, viscosity=viscosity or f"{nu} {self.ft}^2/s")

    def use_oil(self, viscosity=None):
        nu = rounded(self.rng.uniform(1e-4, 5e-4) * self.metre**2, 2)
        self.use_fluid(rounded(self.gamma * self.rng.uniform(0.85, 0.95)), nu, viscosity)

    def metres(self, low, high):
        """A length, or a speed, of between so many metres."""
        return rounded(self.rng.uniform(low, high) * self.metre)

    def pipe(self, name="", sizes=slice(None), diameters=(200, 2000)):
        bores = [inches / 12 for inches in (2, 3, 4, 6, 8, 12)] if self.us else [0.05, 0.08, 0.1, 0.15, 0.2, 0.3]
        walls = [0.00015, 0.0005, 0.00085, 0.003] if self.us else [0.000046, 0.00015, 0.00026, 0.001]
        D = self.rng.choice(bores[sizes])
        # In a smoother pipe f falls below 0.018, where two figures can be 3% out.
        roughness = self.rng.choice([wall for wall in walls if wall / D > 0.0008])
        return Pipe(rounded(D * self.rng.uniform(*diameters), 2), D, roughness, name)

    def tube(self):
        """A pipe narrow enough for oil to be laminar in it."""
        D = self.rng.choice([1 / 12, 1.5 / 12, 2 / 12] if self.us else [0.02, 0.04, 0.05])
        return Pipe(self.metres(5, 30), D, 0)

    def flow(self, pipe):
        return rounded(circle(pipe.D) * self.metres(1, 3.5))

    def fittings(self):
        return {name: FITTINGS[name] for name in self.rng.sample(list(FITTINGS), self.rng.randint(1, 3))}

    def length(self, value):
        return f"{value:.6g} {self.ft}"

    def bore(self, D):
        return f"{D * 12:.6g} in" if self.us else f"{D * 1000:.6g} mm"

    def discharge(self, Q):
        return f"{Q:.6g} {self.ft}^3/s"

    def pressure(self, p):
        return f"{p / 144:.6g} psi" if self.us else f"{p / 1000:.6g} kPa"

    def pressure_of(self, head):
        """A round pressure, near that of this head."""
        per_unit = 144 if self.us else 1000
        return rounded(self.gamma * head / per_unit) * per_unit

    def wall(self, pipe):
        return {"roughness": f"{pipe.roughness} ft" if self.us else self.bore(pipe.roughness)}

    def described(self, pipe, length=None, diameter=None, **wall):
        sizes = length or self.length(pipe.L), diameter or self.bore(pipe.D)
        return pw.Pipe(*sizes, pipe.name or None, **(wall or self.wall(pipe)))

    def level(self, z):
        return pw.Reservoir(self.length(z))

    def outlet(self, fittings, z=0):
        """A jet, or an exit into a tank, which joins `fittings`. Also the velocity heads that a jet carries off."""
        if self.rng.random() < 0.5:
            return pw.Jet(self.length(z)), 1
        fittings["exit"] = 1.0
        return self.level(z), 0

    def line(self, *elements, flow=None, **givens):
        return pw.Pipeline(*elements, flow=flow and self.discharge(flow), **givens, **self.setting)


def minor(fittings, *, at_exit=False):
    """The fittings before a pipe, or the exit after it."""
    return [pw.Fitting(name, K=K) for name, K in fittings.items() if (name == "exit") == at_exit]


def fitted(pipe, fittings):
    return [*minor(fittings), pipe, *minor(fittings, at_exit=True)]


def circle(D):
    return math.pi * D**2 / 4


class Paper:
    """One student's habits, and the lines that they write. `slips` maps a line's index to the factor it is out by."""

    def __init__(self, book, rng, slips):
        self.book, self.rng, self.slips = book, rng, slips
        self.figures, self.carries_rounded = rng.choice([3, 4]), rng.random() < 0.5
        self.units = {kind: rng.choice(list(units.items())) for kind, units in (US if book.us else SI).items()}
        self.skips = {name for name in OFTEN_SKIPPED if rng.random() < 0.4}
        self.roughness_first = rng.random() < 0.5
        self.spelling = {"ε/D": rng.choice(["ε/D", "eps/D", "e/D", "ks/D"])}
        self.lines, self.worked, self.slipped = [], [], []

    def write(self, name, value, kind="number", tag="", *, figures=None, guess=False, needed=False):
        """Write one line, unless this student skips it, and return the value that they go on with."""
        if name in self.skips and not needed:
            return value
        index = len(self.lines)
        if not guess and value:
            self.worked.append(index)
            if index in self.slips:
                value *= self.slips[index]
                self.slipped.append(index)
        unit, size = self.units[kind]
        shown = rounded(value / size, figures or self.figures)
        self.lines.append(f"{self.spelling.get(name, name)}{tag} = {shown:.10g} {unit}".strip())
        return shown * size if self.carries_rounded or figures or guess else value

    def guess_f(self, pipe):
        return self.write("f", self.rng.choice([0.02, 0.02, 0.025, 0.03]), tag=pipe.tag, guess=True)

    def area(self, pipe):
        return self.write("A", circle(pipe.D), "area", pipe.tag)

    def velocity(self, pipe, Q, A=None):
        return self.write("V", Q / (A or self.area(pipe)), "velocity", pipe.tag)

    def relative(self, pipe):
        return self.write("ε/D", pipe.roughness / pipe.D, tag=pipe.tag)

    def reynolds(self, pipe, V):
        return self.write("Re", abs(V) * pipe.D / self.book.nu, tag=pipe.tag)

    def chart(self, pipe, Re, relative):
        if 0 < Re < 2000:
            return self.write("f", 64 / Re, tag=pipe.tag)
        if Re < 4000 or relative > 0.05:
            raise Stuck("off the chart's curves")
        return self.write("f", Clamond(Re, relative), tag=pipe.tag, figures=2)

    def friction_factor(self, pipe, V):
        """Re and ε/D in either order, and then f."""
        if self.roughness_first:
            relative, Re = self.relative(pipe), self.reynolds(pipe, V)
        else:
            Re, relative = self.reynolds(pipe, V), self.relative(pipe)
        return self.chart(pipe, Re, relative)

    def slenderness(self, pipe):
        return self.write("L/D", pipe.L / pipe.D, tag=pipe.tag)

    def velocity_head(self, V):
        return self.write("V^2/2g", V**2 / (2 * self.book.g), "length")

    def sum_K(self, fittings):
        return self.write("sum K", sum(fittings.values())) if fittings else 0

    def losses(self, pipe, V, fittings):
        """From a known velocity: all the losses, and the velocity head."""
        f = self.friction_factor(pipe, V)
        if self.rng.random() < 0.5:
            slenderness, K, head = self.slenderness(pipe), self.sum_K(fittings), self.velocity_head(V)
        else:
            head, slenderness, K = self.velocity_head(V), self.slenderness(pipe), self.sum_K(fittings)
        friction = self.write("hf", f * slenderness * head, "length")
        return self.write("hL", friction + K * head, "length"), head

    def iterate(self, guesses, one_pass, settled=1e-9):
        """Repeat `one_pass(f)`, which gives its results and the new f of each pipe, until f stops changing."""
        for _ in range(15):
            results, new = one_pass(guesses)
            if all(abs(after / before - 1) <= settled for before, after in zip(guesses, new, strict=True)):
                return results, new
            guesses = new
        raise Stuck("f does not settle")

    def velocity_by_guessing(self, pipe, head, K=0, settled=1e-9):
        """The velocity, f and L/D at which `head` is used up by friction and by K velocity heads."""
        relative = self.relative(pipe) if pipe.roughness else 0
        slenderness = self.slenderness(pipe)

        def one_pass(f):
            V = self.write("V", math.sqrt(2 * self.book.g * head / (f[0] * slenderness + K)), "velocity", pipe.tag)
            return V, [self.chart(pipe, self.reynolds(pipe, V), relative)]

        V, (f,) = self.iterate([self.guess_f(pipe)], one_pass, settled)
        return V, f, slenderness

    def flow(self, pipe, V):
        return self.write("Q", V * self.area(pipe), "flow", pipe.tag)

    def resistance(self, pipe, f):
        """r, in h = r Q²."""
        return self.write("r", 8 * f * pipe.L / (math.pi**2 * self.book.g * pipe.D**5), "resistance", pipe.tag)


class Result(NamedTuple):
    """A problem, the student's final answer, and how to read the same thing from pipeworks' solution."""

    problem: object
    value: float
    kind: str
    exact: object
    finished: bool = True


def the_flow(solved):
    return solved.flow


def head_loss(book, paper):
    pipe, fittings = book.pipe(), book.fittings() if book.rng.random() < 0.5 else {}
    Q = book.flow(pipe)
    loss, _ = paper.losses(pipe, paper.velocity(pipe, Q), fittings)
    return Result(book.line(fitted(book.described(pipe), fittings), flow=Q), loss, "length", lambda s: s.head_loss)


def pressure_drop(book, paper):
    problem, loss, *_ = head_loss(book, paper)
    drop = paper.write("dp", book.gamma * loss, "pressure")
    return Result(problem, drop, "pressure", lambda s: s.pressure_drop)


def pressure(book, paper):
    pipe, fittings, rise = book.pipe(), book.fittings(), book.metres(1, 15)
    Q, far = book.flow(pipe), book.pressure_of(book.metres(5, 20))
    start, end = pw.Point("A", 0, pw.Unknown("pA")), pw.Point("B", book.length(rise), book.pressure(far))
    loss, _ = paper.losses(pipe, paper.velocity(pipe, Q), fittings)
    p = paper.write("pA", far + book.gamma * (rise + loss), "pressure")
    problem = book.line(start, fitted(book.described(pipe), fittings), end, flow=Q)
    return Result(problem, p, "pressure", lambda s: s["pA"])


def level(book, paper):
    pipe, fittings, low = book.pipe(), book.fittings(), book.metres(1, 5)
    Q, (end, jet), name = book.flow(pipe), book.outlet(fittings, low), book.rng.choice(["H", "z1", "h"])
    loss, head = paper.losses(pipe, paper.velocity(pipe, Q), fittings)
    z = paper.write(name, low + loss + jet * head, "length")
    problem = book.line(pw.Reservoir(pw.Unknown(name)), fitted(book.described(pipe), fittings), end, flow=Q)
    return Result(problem, z, "length", lambda s: s[name])


def pump(book, paper):
    pipe, fittings, lift = book.pipe(), book.fittings(), book.metres(5, 40)
    Q, (end, jet), efficiency = book.flow(pipe), book.outlet(fittings, lift), book.rng.choice([0.6, 0.75, 0.8])
    duty = book.rng.choice([{"head": pw.Unknown("hp")}, {"power": pw.Unknown("P")}])
    loss, head = paper.losses(pipe, paper.velocity(pipe, Q), fittings)
    hp = paper.write("hp", lift + loss + jet * head, "length")
    power = paper.write("P", book.gamma * Q * hp / efficiency, "power")
    machine = pw.Pump(**duty, efficiency=efficiency)
    problem = book.line(book.level(0), machine, fitted(book.described(pipe), fittings), end, flow=Q)
    return Result(problem, power, "power", lambda s: s.pump().power)


def turbine(book, paper):
    pipe, fittings, fall = book.pipe(sizes=slice(3, None), diameters=(200, 900)), book.fittings(), book.metres(60, 150)
    Q, (end, jet), efficiency = book.flow(pipe), book.outlet(fittings), book.rng.choice([0.8, 0.85, 0.9])
    loss, head = paper.losses(pipe, paper.velocity(pipe, Q), fittings)
    taken = paper.write("ht", positive(fall - loss - jet * head), "length")
    power = paper.write("P", efficiency * book.gamma * Q * taken, "power")
    machine = pw.Turbine(head=pw.Unknown("ht"), efficiency=efficiency)
    problem = book.line(book.level(fall), machine, fitted(book.described(pipe), fittings), end, flow=Q)
    return Result(problem, power, "power", lambda s: s.turbine().power)


def positive(value):
    if value <= 0:
        raise Stuck("a negative size")
    return value


def length(book, paper):
    pipe, fittings, fall = book.pipe(), book.fittings(), book.metres(15, 50)
    Q, (end, jet) = book.flow(pipe), book.outlet(fittings)
    V = paper.velocity(pipe, Q)
    f, head, K = paper.friction_factor(pipe, V), paper.velocity_head(V), paper.sum_K(fittings)
    friction = paper.write("hf", positive(fall - (K + jet) * head), "length")
    L = paper.write("L", friction * pipe.D / (f * head), "length")
    problem = book.line(book.level(fall), fitted(book.described(pipe, pw.Unknown("L")), fittings), end, flow=Q)
    return Result(problem, L, "length", lambda s: s["L"])


def valve(book, paper):
    pipe = book.pipe(diameters=(50, 200))
    Q = book.flow(pipe)
    fall = rounded(book.rng.uniform(25, 60) * (Q / circle(pipe.D)) ** 2 / (2 * book.g))
    V = paper.velocity(pipe, Q)
    f, head = paper.friction_factor(pipe, V), paper.velocity_head(V)
    friction = paper.write("hf", f * paper.slenderness(pipe) * head, "length")
    K = paper.write("K", positive((fall - friction) / head - 1))
    elements = book.level(fall), book.described(pipe), pw.Fitting("valve", K=pw.Unknown("K")), pw.Jet(0)
    return Result(book.line(*elements, flow=Q), K, "number", lambda s: s["K"])


def flow(book, paper):
    pipe, fittings, fall = book.pipe(), book.fittings(), book.metres(4, 30)
    end, jet = book.outlet(fittings)
    V, *_ = paper.velocity_by_guessing(pipe, fall, paper.sum_K(fittings) + jet)
    problem = book.line(book.level(fall), fitted(book.described(pipe), fittings), end)
    return Result(problem, paper.flow(pipe, V), "flow", the_flow)


def inner_point(book, paper):
    """A flow by guessing f, and then the pressure part of the way along. Both lengths of pipe share each symbol."""
    pipe, fittings, fall = book.pipe(), book.fittings(), book.metres(8, 30)
    first, height = rounded(pipe.L * book.rng.uniform(0.2, 0.5), 2), rounded(fall * book.rng.uniform(0, 0.2), 2)
    K = paper.sum_K(fittings)
    V, f, _ = paper.velocity_by_guessing(pipe, fall, K + 1)
    Q, head = paper.flow(pipe, V), paper.velocity_head(V)
    paper.write("p at B", book.gamma * (fall - height - (1 + K + f * first / pipe.D) * head), "pressure")
    before, after = (book.described(pipe._replace(L=L)) for L in (first, pipe.L - first))
    problem = book.line(book.level(fall), minor(fittings), before, pw.Point("B", book.length(height)), after, pw.Jet(0))
    return Result(problem, Q, "flow", the_flow)


def diameter(book, paper):
    pipe, fittings = book.pipe(), book.fittings() if book.rng.random() < 0.5 else {}
    Q, fall = book.flow(pipe), book.metres(3, 20)
    K = paper.sum_K(fittings)

    def one_pass(f):
        D = brentq(lambda D: (f[0] * pipe.L / D + K) * (Q / circle(D)) ** 2 / (2 * book.g) - fall, 1e-3, 100)
        sized = pipe._replace(D=paper.write("D", D, "diameter"))
        return sized.D, [paper.friction_factor(sized, paper.velocity(sized, Q))]

    D, _ = paper.iterate([paper.guess_f(pipe)], one_pass)
    unsized = book.described(pipe, diameter=pw.Unknown("D"))
    problem = book.line(book.level(fall), fitted(unsized, fittings), book.level(0), flow=Q)
    return Result(problem, D, "diameter", lambda s: s["D"])


def bare(book, tube):
    return pw.Pipe(book.length(tube.L), book.bore(tube.D))


def laminar_loss(book, paper):
    book.use_oil()
    tube = book.tube()
    Q = book.flow(tube)
    V = paper.velocity(tube, Q)
    f = paper.chart(tube, paper.reynolds(tube, V), 0)
    loss = paper.write("hf", f * paper.slenderness(tube) * paper.velocity_head(V), "length")
    drop = paper.write("dp", book.gamma * loss, "pressure")
    return Result(book.line(bare(book, tube), flow=Q), drop, "pressure", lambda s: s.pressure_drop)


def laminar_line(book):
    """A tube of oil under a head that drives it at a metre a second or so."""
    book.use_oil()
    tube = book.tube()
    head = rounded(32 * book.nu * tube.L * book.metres(0.5, 2) / (book.g * tube.D**2))
    return book.line(bare(book, tube), head_loss=book.length(head)), tube, head


def laminar_flow(book, paper):
    problem, tube, head = laminar_line(book)
    V = paper.write("V", head * book.g * tube.D**2 / (32 * book.nu * tube.L), "velocity")
    paper.reynolds(tube, V)
    return Result(problem, paper.flow(tube, V), "flow", the_flow)


def laminar_by_guessing(book, paper):
    problem, tube, head = laminar_line(book)
    V, *_ = paper.velocity_by_guessing(tube, head, settled=0.008)
    return Result(problem, paper.flow(tube, V), "flow", the_flow)


def viscosity(book, paper):
    book.use_oil(pw.Unknown("mu"))
    tube, density = book.tube(), book.gamma / book.g
    Q = book.flow(tube)
    drop = book.pressure_of(32 * book.nu * tube.L * Q / circle(tube.D) / (book.g * tube.D**2))
    V = paper.velocity(tube, Q)
    mu = paper.write("mu", drop * tube.D**2 / (32 * tube.L * V), "viscosity")
    paper.write("Re", density * V * tube.D / mu)
    problem = book.line(bare(book, tube), flow=Q, pressure_drop=book.pressure(drop))
    return Result(problem, mu, "viscosity", lambda s: s["mu"])


def hazen_williams(book, paper):
    pipe, C = book.pipe(), book.rng.choice([100, 120, 130, 140])
    r = (4.73 if book.us else 10.67) * pipe.L / (C**1.852 * pipe.D**4.87)
    described = book.described(pipe, hazen_williams=C)
    if book.rng.random() < 0.5:
        Q = book.flow(pipe)
        loss = paper.write("hf", r * Q**1.852, "length", needed=True)
        return Result(book.line(described, flow=Q), loss, "length", lambda s: s.head_loss)
    fall = book.metres(3, 20)
    Q = paper.write("Q", (fall / r) ** (1 / 1.852), "flow")
    paper.velocity(pipe, Q)
    return Result(book.line(book.level(fall), described, book.level(0)), Q, "flow", the_flow)


def two_pipes(book, wide=slice(3, 5), narrow=slice(1, 3)):
    names = book.rng.choice(["12", "AB"])
    return book.pipe(names[0], wide), book.pipe(names[1], narrow)


def series_loss(book, paper):
    pipes, total = two_pipes(book), 0
    Q = book.flow(pipes[1])
    for pipe in pipes:
        V = paper.velocity(pipe, Q)
        f = paper.friction_factor(pipe, V)
        total += paper.write("hf", f * pipe.L / pipe.D * V**2 / (2 * book.g), "length", pipe.tag)
    loss = paper.write("hL", total, "length")
    return Result(book.line([book.described(pipe) for pipe in pipes], flow=Q), loss, "length", lambda s: s.head_loss)


def series_flow(book, paper):
    pipes, fall = two_pipes(book), book.metres(8, 30)
    (wide, narrow), relative = pipes, [paper.relative(pipe) for pipe in pipes]
    ratio = (wide.D / narrow.D) ** 2

    def one_pass(f):
        heads = 0.5 + f[0] * wide.L / wide.D + (f[1] * narrow.L / narrow.D + 1) * ratio**2
        first = paper.write("V", math.sqrt(2 * book.g * fall / heads), "velocity", wide.tag)
        second = paper.write("V", first * ratio, "velocity", narrow.tag)
        rows = zip(pipes, (first, second), relative, strict=True)
        return first, [paper.chart(pipe, paper.reynolds(pipe, V), roughness) for pipe, V, roughness in rows]

    V, _ = paper.iterate([paper.guess_f(pipe) for pipe in pipes], one_pass)
    Q = paper.write("Q", V * paper.area(wide), "flow")
    elements = fitted([book.described(pipe) for pipe in pipes], {"entrance": 0.5, "exit": 1.0})
    return Result(book.line(book.level(fall), elements, book.level(0)), Q, "flow", the_flow)


def parallel_split(book, paper):
    pipes = two_pipes(book, narrow=slice(2, 4))
    Q, relative = book.flow(pipes[0]), [paper.relative(pipe) for pipe in pipes]
    areas = [paper.area(pipe) for pipe in pipes]

    def one_pass(f):
        ease = [A * math.sqrt(pipe.D / (factor * pipe.L)) for pipe, A, factor in zip(pipes, areas, f, strict=True)]
        speeds, new = [], []
        for pipe, A, share, roughness in zip(pipes, areas, ease, relative, strict=True):
            speeds.append(paper.velocity(pipe, paper.write("Q", Q * share / sum(ease), "flow", pipe.tag), A))
            new.append(paper.chart(pipe, paper.reynolds(pipe, speeds[-1]), roughness))
        return speeds[0], new

    V, f = paper.iterate([paper.guess_f(pipe) for pipe in pipes], one_pass)
    loss = paper.write("hL", f[0] * pipes[0].L / pipes[0].D * V**2 / (2 * book.g), "length")
    return Result(book.line(pw.Parallel(*map(book.described, pipes)), flow=Q), loss, "length", lambda s: s.head_loss)


def parallel_flow(book, paper):
    pipes, fall = two_pipes(book), book.metres(4, 25)
    flows = [paper.flow(pipe, paper.velocity_by_guessing(pipe, fall)[0]) for pipe in pipes]
    problem = book.line(book.level(fall), pw.Parallel(*map(book.described, pipes)), book.level(0))
    return Result(problem, paper.write("Q", sum(flows), "flow"), "flow", the_flow)


def duct(book, paper):
    like = book.pipe()
    height, width = like.D, like.D * book.rng.choice([1, 1.5, 2, 3])
    Q, hydraulic = book.flow(like), like._replace(D=2 * width * height / (width + height))
    V = paper.velocity(hydraulic, Q, paper.write("A", width * height, "area"))
    loss, _ = paper.losses(hydraulic, V, {})
    described = pw.Duct(book.length(like.L), book.bore(width), book.bore(height), **book.wall(like))
    return Result(book.line(described, flow=Q), loss, "length", lambda s: s.head_loss)


def pump_curve(book, paper):
    """The pump gives h = a − b Q², which meets the system's curve."""
    pipe, fittings, lift = book.pipe(), book.fittings(), book.metres(5, 20)
    (end, jet), most, a = book.outlet(fittings, lift), rounded(2 * book.flow(pipe), 2), book.metres(30, 50)
    b = 0.8 * a / most**2
    A, relative, K = paper.area(pipe), paper.relative(pipe), paper.sum_K(fittings)
    slenderness = paper.slenderness(pipe)

    def one_pass(f):
        Q = paper.write("Q", math.sqrt((a - lift) / (b + (f[0] * slenderness + K + jet) / (2 * book.g * A**2))), "flow")
        return Q, [paper.chart(pipe, paper.reynolds(pipe, paper.velocity(pipe, Q, A)), relative)]

    Q, _ = paper.iterate([paper.guess_f(pipe)], one_pass)
    paper.write("hp", positive(a - b * Q**2), "length")
    points = [(book.discharge(q), book.length(a - b * q**2)) for q in (0, most / 2, most)]
    machine = pw.Pump(curve=pw.PumpCurve(points, fit="parabola"))
    return Result(book.line(book.level(0), machine, fitted(book.described(pipe), fittings), end), Q, "flow", the_flow)


def meter(book, paper):
    wide = book.pipe("1")
    throat = wide._replace(D=wide.D * book.rng.choice([0.4, 0.5, 0.75]), name="2")
    (name, Cd), reading = book.rng.choice([("venturi", 0.98), ("orifice", 0.61)]), book.metres(0.05, 0.4)
    drop = paper.write("dp", (13.6 * (62.4 if book.us else 9810) - book.gamma) * reading, "pressure")
    ideal = math.sqrt(2 * book.g * drop / book.gamma / (1 - (throat.D / wide.D) ** 4))
    V = paper.write("V", Cd * ideal, "velocity", throat.tag)
    Q = paper.write("Q", V * paper.area(throat), "flow")
    parts = pw.Pipe(0, book.bore(wide.D), "1"), pw.Fitting(name, Cd=Cd), pw.Pipe(0, book.bore(throat.D), "2")
    gauge = pw.manometer(book.length(reading), specific_gravity=13.6)
    return Result(book.line(parts, pressure_drop=gauge), Q, "flow", the_flow)


def network_pipes(book, count):
    """Pipes named from 1, the f of each if the problem gives it, and their descriptions."""
    pipes = [book.pipe(str(number + 1), slice(3, None), (1000, 4000)) for number in range(count)]
    if book.rng.random() < 0.5:
        return pipes, None, [book.described(pipe) for pipe in pipes]
    given = [book.rng.choice([0.018, 0.02, 0.025]) for _ in pipes]
    return pipes, given, [book.described(pipe, f=f) for pipe, f in zip(pipes, given, strict=True)]


def three_reservoirs(book, paper):
    """Guess the junction's head until the flows balance. Pipe 1 runs to the junction, and 2 and 3 run from it."""
    pipes, given, described = network_pipes(book, 3)
    levels, inward = [book.metres(60, 90), book.metres(25, 45), book.metres(2, 15)], (1, -1, -1)
    f = given or [paper.guess_f(pipe) for pipe in pipes]
    relative = [] if given else [paper.relative(pipe) for pipe in pipes]
    r = [paper.resistance(pipe, factor) for pipe, factor in zip(pipes, f, strict=True)]

    def flows_at(head):
        falls = [sign * (z - head) for sign, z in zip(inward, levels, strict=True)]
        return [math.copysign(math.sqrt(abs(h) / resistance), h) for h, resistance in zip(falls, r, strict=True)]

    def surplus(flows):
        return flows[0] - flows[1] - flows[2]

    head = rounded(book.rng.uniform(levels[1] * 1.1, levels[0] * 0.9), 2)
    for trial in range(8):
        head = paper.write("H_J", head, "length", figures=4, guess=True)
        flows = [paper.write("Q", Q, "flow", pipe.tag) for pipe, Q in zip(pipes, flows_at(head), strict=True)]
        before = list(f)
        for i, pipe in enumerate([] if given else pipes):
            f[i] = paper.chart(pipe, paper.reynolds(pipe, flows[i] / circle(pipe.D)), relative[i])
            r[i] = r[i] if f[i] == before[i] else paper.resistance(pipe, f[i])
        if f == before and abs(surplus(flows)) < 0.005 * max(map(abs, flows)):
            break
        # A plot of the surplus against the head shows where to try next, roughly at first.
        balanced = brentq(lambda head: surplus(flows_at(head)), levels[2], levels[0])
        head = rounded(balanced, 4 if trial else 2)
    else:
        raise Stuck("the flows do not balance")
    nodes = {**{name: book.level(z) for name, z in zip("ABC", levels, strict=True)}, "J": pw.Junction()}
    links = [pw.Link(*ends, pipe) for ends, pipe in zip(("AJ", "JB", "JC"), described, strict=True)]
    return Result(pw.Network(nodes, links, **book.setting), flows[0], "flow", lambda s: s.pipe("1").flow)


# Each link's ends and its share of the supply in a first guess; each node's share drawn off; each loop, clockwise.
ONE_LOOP = {"AB": 0.6, "BC": 0.3, "AC": 0.4}, {"B": 0.3, "C": 0.7}, [{0: 1, 1: 1, 2: -1}]
TWO_LOOPS = (
    {"AB": 0.6, "BC": 0.1, "AC": 0.4, "BD": 0.3, "CD": 0.2},
    {"B": 0.2, "C": 0.3, "D": 0.5},
    [{0: 1, 1: 1, 2: -1}, {3: 1, 4: -1, 1: -1}],
)


def hardy_cross(book, paper):
    """One or two passes are written. The rest are made on scrap paper, for an answer to compare with pipeworks'."""
    shares, demands, loops = book.rng.choice([ONE_LOOP, TWO_LOOPS])
    pipes, given, described = network_pipes(book, len(shares))
    supply, written = rounded(book.flow(pipes[0]) * 1.5, 1), book.rng.choice([1, 2])
    flows = [
        paper.write("Q", supply * share, "flow", pipe.tag, guess=True)
        for pipe, share in zip(pipes, shares.values(), strict=True)
    ]
    r = [paper.resistance(pipe, f) for pipe, f in zip(pipes, given, strict=True)] if given else [0] * len(pipes)
    relative = [] if given else [paper.relative(pipe) for pipe in pipes]
    scrap = Paper(book, random.Random(0), {})
    scrap.carries_rounded = False
    for number in range(30):
        sheet, losses = paper if number < written else scrap, []
        for i, (pipe, Q) in enumerate(zip(pipes, flows, strict=True)):
            if not given:
                r[i] = sheet.resistance(pipe, sheet.chart(pipe, sheet.reynolds(pipe, Q / circle(pipe.D)), relative[i]))
            losses.append(sheet.write("h", r[i] * Q * abs(Q), "length", pipe.tag))
        if not all(flows):
            raise Stuck("h/Q has no value")
        changes = [0.0] * len(pipes)
        for index, loop in enumerate(loops, 1):
            error = sum(sign * losses[i] for i, sign in loop.items())
            dQ = sheet.write("dQ", -error / sum(2 * abs(losses[i] / flows[i]) for i in loop), "flow", str(index))
            for i, sign in loop.items():
                changes[i] += sign * dQ
        flows = [sheet.write("Q", Q + dQ, "flow", pipe.tag) for pipe, Q, dQ in zip(pipes, flows, changes, strict=True)]
    nodes = {"A": book.level(book.metres(60, 90))}
    nodes |= {name: pw.Junction(demand=book.discharge(supply * share)) for name, share in demands.items()}
    links = [pw.Link(*ends, pipe) for ends, pipe in zip(shares, described, strict=True)]
    return Result(pw.Network(nodes, links, **book.setting), flows[0], "flow", lambda s: s.pipe("1").flow, False)


KINDS = {
    work.__name__.replace("_", " "): work
    for work in (
        *(head_loss, pressure_drop, pressure, level, pump, turbine, length, valve, flow, inner_point, diameter),
        *(laminar_loss, laminar_flow, laminar_by_guessing, viscosity, hazen_williams, series_loss, series_flow),
        *(parallel_split, parallel_flow, duct, pump_curve, meter, three_reservoirs, hardy_cross),
    )
}


@dataclass
class Solution:
    seed: int
    kind: str
    problem: object = field(repr=False)
    lines: list
    slipped: list  # the indexes of the lines that hold a slip
    finished: bool
    answer: float  # the final one, in `unit`
    unit: str
    exact: object = field(repr=False)  # reads the same thing from pipeworks' solution

    @property
    def text(self):
        return "\n".join(self.lines)


def _attempt(key, kind, slips):
    book = Book(random.Random(f"book {key}"))
    paper = Paper(book, random.Random(f"student {key}"), slips)
    return KINDS[kind](book, paper), paper


def _factor(rng):
    """Mostly within a factor of 3, and always at least 20% from 1."""
    size = rng.choice([10, 12, 32.2]) if rng.random() < 0.15 else 1.25 * 2.4 ** rng.random()
    return rng.choice([size, 1 / size]) if rng.random() < 0.95 else 1.2


def solution(seed, kind, slips=0):
    """A problem of this kind, worked with so many slips. Where it can, a seed keeps its problem whatever the slips."""
    rng = random.Random(f"slips {kind} {seed}")
    for draw in range(200):
        key, planted = f"{kind} {seed} {draw // 10}", {}
        try:
            result, paper = _attempt(key, kind, planted)
            for _ in range(slips):  # a slip may change how many passes follow, so the next is placed after it
                later = [index for index in paper.worked if index > max(planted, default=-1)]
                if not later:
                    raise Stuck("no line is left to slip in")
                planted[rng.choice(later)] = _factor(rng)
                result, paper = _attempt(key, kind, planted)
        except Stuck:
            continue
        unit, size = paper.units[result.kind]
        answer = result.value / size
        return Solution(
            seed, kind, result.problem, paper.lines, paper.slipped, result.finished, answer, unit, result.exact
        )
    raise Stuck(f"no {kind} problem could be worked with {slips} slips")


class Failure(NamedTuple):
    solution: Solution
    marks: tuple
    hint: str

    def __str__(self):
        work = self.solution
        rows = [f"solution({work.seed}, {work.kind!r}, slips={len(work.slipped)}): {self.hint}"]
        for index, line in enumerate(work.lines):
            mark = self.marks[index] if index < len(self.marks) else ""
            rows.append(f"    {line:32} {mark:8}{'← slip' if index in work.slipped else ''}")
        return "\n".join(rows)


def failure(work):
    """None if `check` marks these lines as it should."""
    try:
        verdict = pw.check(work.problem, work.text)
    except pw.PipeworksError as error:
        return Failure(work, (), str(error))
    marks = verdict.marks
    if work.slipped:
        good = [index for index, mark in enumerate(marks) if mark == "wrong"] == work.slipped
    else:
        good = set(marks) == {"right"} and (verdict.correct or not work.finished)
    return None if good and len(marks) == len(work.lines) else Failure(work, marks, verdict.hint)


def measure(seeds, kinds=KINDS):
    """By kind, the shares marked as they should be with no slip, one slip and two; and the cases that were not."""
    seeds, missed, failures = list(seeds), Counter(), []
    for kind in kinds:
        for slips in (0, 1, 2):
            for seed in seeds:
                if found := failure(solution(seed, kind, slips)):
                    failures.append(found)
                    missed[kind, slips] += 1
    return {kind: [1 - missed[kind, slips] / len(seeds) for slips in (0, 1, 2)] for kind in kinds}, failures


if __name__ == "__main__":
    shares, failures = measure(range(int(sys.argv[1]) if sys.argv[1:] else 40), sys.argv[2:] or KINDS)
    examples = {(found.solution.kind, len(found.solution.slipped)): found for found in reversed(failures)}
    for found in reversed(examples.values()):
        print(found, end="\n\n")
    shares["all"] = [sum(column) / len(shares) for column in zip(*shares.values(), strict=True)]
    print(f"{'':20}{'sound':>10}{'one slip':>10}{'two slips':>10}")
    for kind, row in shares.items():
        print(f"{kind:20}" + "".join(f"{share:10.1%}" for share in row))
