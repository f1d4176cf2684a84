import re

import problems
import pytest
import slips

import pipeworks as pw

KINDS = problems.every_kind()


def test_the_true_mistake_is_named_and_the_exact_answer_never_rejected():
    counts, tried, named = slips.measure(range(80))
    assert counts["rejected"] == 0
    assert set(tried) == set(slips.NAMES)
    assert named.total() >= 0.95 * tried.total()
    assert counts["names"] < 2 * tried.total()


@pytest.mark.parametrize(
    "line, answer, at",
    [
        (problems.tank(), "17.8 cfs", None),
        (problems.tank(), "502 L/s", None),
        (problems.tank(), "502 kg/s", None),
        (problems.tank(), "22.7 ft/s", None),
        (problems.tank(), "-3.03 psi", "A"),
        (problems.tank(), "11.7 psia", "A"),
        (problems.tank(), "88.1 ft", "A"),
        (problems.tank(), 0.028, 0),
        (problems.tank(), "1.85e6", "pipe 2"),
        (KINDS["orifice"], "19.8 m/s", None),
        (problems.tower(), "146 ft", None),
        (problems.turbine(), "19.5 cfs", None),
        (problems.pumped(), "66.7 ft", "pump"),
        (problems.divided(), "107 ft", "head loss"),
        (problems.two_loops(), "-0.762 cfs", "2"),
        (problems.three_reservoirs(), "21.3 ft", "J"),
    ],
)
def test_right_answers(line, answer, at):
    assert pw.check(line, answer, at=at).correct


@pytest.mark.parametrize(
    "line, answer, at, words",
    [
        (problems.tank(), "19.7 cfs", None, "Any one of these.*first guess"),
        (problems.tank(), "11.7 psi", "A", "gauge and absolute"),
        (problems.tank(), "-429 psi", "A", "psf and psi"),
        (problems.tank(), "2.98 psi", "A", "wrong sign"),
        (problems.tank(), "0.451 psi", "A", "velocity head at A"),
        (problems.tank(), "900 cfs", None, "too high.*First check"),
        (problems.tank(), "0.5 cfs", None, "too low"),
        (problems.two_loops(), "0.762 cfs", "2", "wrong sign"),
        (problems.three_reservoirs(), "25.0 cfs", "1", "Fanning"),
    ],
)
def test_wrong_answers(line, answer, at, words):
    verdict = pw.check(line, answer, at=at)
    assert not verdict.correct
    assert re.search(words, verdict.hint)
    assert not re.search(r"\d\.\d|\d\d", verdict.hint)


@pytest.mark.parametrize("litres", range(515, 560, 6))
def test_a_mass_flow_gets_the_same_hint_as_its_volume_flow(litres):
    line = problems.tank()  # its water is 998.7 kg/m³
    assert pw.check(line, f"{litres * 0.9987} kg/s").hint == pw.check(line, f"{litres} L/s").hint


def test_a_distant_datum_does_not_widen_the_allowance():
    pipe = pw.Pipe("100 m", "10 cm", f=0.02)  # with the jet, 21 velocity heads of 0.2039 m
    line = pw.Pipeline(pw.Reservoir("1000 m"), pipe, pw.Jet(pw.Unknown("z")), fluid=pw.water(), velocity="2 m/s")
    assert pw.check(line, "996 m").correct
    assert "wrong sign on the losses" in pw.check(line, "1003.9 m").hint


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_problem_is_marked(kind):
    s = pw.solve(KINDS[kind])
    at = 0 if isinstance(s.problem, pw.Network) else None
    exact = s.pipe(0).flow if at == 0 else s[s.problem.asked.name]
    assert pw.check(s, exact * 1.019, at=at).correct
    assert not pw.check(s, exact * 1.04, at=at).correct


@pytest.mark.parametrize("blank", [None, "?", "", ...])
def test_an_unanswered_exercise_is_no_error(blank):
    verdict = pw.check(problems.tank(), blank)
    assert not verdict.correct and "Not answered" in verdict.hint


@pytest.mark.parametrize(
    "answer, at, message",
    [(17.7, None, "has no unit"), ("3 psi", None, "is a pressure, but a flow"), ("1 psi", "a", "mean 'A'")],
)
def test_an_answer_that_cannot_be_marked(answer, at, message):
    with pytest.raises(pw.InputError, match=message):
        pw.check(problems.tank(), answer, at=at)
