import itertools
from xml.etree import ElementTree

import numpy as np
import problems
import pytest
from matplotlib import pyplot
from pytest import approx

import pipeworks as pw
from pipeworks.plots.moody import draw_pencil
from pipeworks.plots.on_svg import SvgCanvas

KINDS = problems.every_kind()


def collisions(ax):
    ax.figure.canvas.draw()
    boxes = [(text.get_text(), text.get_window_extent().padded(-1.5)) for text in ax.texts if not text.get_rotation()]
    return [(a, b) for (a, one), (b, other) in itertools.combinations(boxes, 2) if one.overlaps(other)]


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_drawn_with_no_labels_colliding(kind):
    s = pw.solve(KINDS[kind])
    if isinstance(s.problem, pw.Network):
        plots = [pw.plot_network] + [pw.plot_continuity] * kind.startswith("three")
    else:
        plots = [pw.plot_grade_lines, pw.plot_losses] + [pw.plot_pump] * bool(s.state.machines)
        plots += [pw.plot_split] * any(state.branch for state in s.state.parts)
    for plot in (pw.sketch, pw.plot_moody, *plots):
        ax = plot(s)
        assert ax.lines or ax.patches
        assert collisions(ax) == [], plot.__name__


def line_named(ax, name):
    return next(line.get_xydata() for line in ax.lines if line.get_label() == name)


def test_the_moody_diagram_marks_the_passes_and_the_answer():
    _, ax = pyplot.subplots()
    assert pw.plot_moody(pw.solve(problems.rise()), ax=ax) is ax
    assert line_named(ax, "first guess")[0] == approx([79823, 0.02], rel=1e-4)
    assert line_named(ax, "passes")[0] == approx([79823, 0.024167], rel=1e-4)
    assert line_named(ax, "answer")[0] == approx([72779, 0.024366], rel=1e-4)
    assert "1" in [text.get_text() for text in ax.child_axes[0].texts]


def test_the_bare_chart_and_a_point_off_it():
    assert pw.plot_moody().get_xlim() == (600, 1e8)
    ax = pw.plot_moody(KINDS["laminar"])
    re, f = line_named(ax, "answer")[0]
    assert ax.get_xlim()[0] < re and f < ax.get_ylim()[1]


def test_grade_lines_drop_at_each_fitting():
    ax = pw.plot_grade_lines(problems.tank())
    egl, head = line_named(ax, "EGL"), 22.5786**2 / 64.4
    drops = [(a[0], a[1] - b[1]) for a, b in itertools.pairwise(egl) if a[0] == b[0] and a[1] - b[1] > 1e-6]
    assert np.array(drops) == approx(np.array([(0, 0.5 * head), (72, 0.2 * head)]), rel=1e-4)
    assert line_named(ax, "HGL")[-1] == approx([100, 64])
    assert "p < atmospheric" in [patch.get_label() for patch in ax.patches]


def test_a_plot_that_does_not_apply_leaves_no_empty_figure():
    with pytest.raises(pw.InputError, match="no Pump"):
        pw.plot_pump(problems.tank())
    assert not pyplot.get_fignums()


@pytest.mark.parametrize("name", ["<b>", "$x_1$", "a|b", r"$\oops{$", "*a*"])
def test_names_stay_text(name):
    def line(level="9 m"):
        pipe = pw.Pipe("9 m", "9 cm", name + "p", material="steel")
        parts = (
            pw.Fitting(name, K=pw.Unknown(name)),
            pipe,
            pw.Point(name, "1 m"),
            pw.Parallel(*(pw.Pipe("9 m", "9 cm", n, material="steel") for n in (name + "q", None))),
        )
        return pw.Pipeline(pw.Reservoir(level), *parts, pw.Reservoir(0), flow="9 L/s", fluid=pw.water())

    def network(level="9 m"):
        links = [pw.Link(end, name, pw.Pipe("9 m", "9 cm", name + end, f=0.02)) for end in "AB"]
        return pw.Network({"A": pw.Reservoir(level), "B": pw.Reservoir(0), name: pw.Junction()}, links, pw.water())

    for build in (line, network):
        s = pw.solve(build())
        assert name not in str(pw.working(s))
        for markup in (
            s._repr_html_(),
            pw.explore(build, level=("5 m", "20 m"))._view.value,
            pw.stepper(s)._view.value,
        ):
            assert name in "".join(ElementTree.fromstring(f"<div>{markup}</div>").itertext())
        assert "$" not in s._repr_html_()
        ax = pw.sketch(s)
        ax.figure.canvas.draw()
        assert any(name in text.get_text() and not text.get_parse_math() for text in ax.texts)


def test_a_students_own_passes_are_drawn_without_the_answer():
    canvas = SvgCanvas(610, 420)
    draw_pencil(canvas, [(0.02, 79800, 0.024), (0.024, 73300, None)], 0.0015)
    canvas.finish()
    assert "ε/D = 0.0015" in canvas.svg() and "answer" not in canvas.svg() and "0.0243" not in canvas.svg()
