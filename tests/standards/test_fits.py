import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capp.errors import InputError
from capp.standards.fits import fit_limits, grade_of, grade_width
from capp.standards.general import general_tolerance
from capp.standards.tables import table

# Limit deviations in micrometres, as ISO 286-2 prints them.
PUBLISHED = [
    (8, "H7", 0, 15), (40, "H6", 0, 16), (25, "g6", -20, -7), (50, "s6", 43, 59), (10, "D8", 40, 62),
    (25, "f7", -41, -20), (25, "k6", 2, 15), (25, "k8", 0, 33), (25, "j6", -4, 9), (25, "js6", -6.5, 6.5),
    (25, "J7", -9, 12), (25, "K7", -15, 6), (25, "K8", -23, 10), (25, "M7", -21, 0), (25, "N7", -28, -7),
    (25, "N9", -52, 0), (25, "P7", -35, -14), (25, "P9", -74, -22), (25, "S7", -48, -27), (20, "U7", -54, -33),
    (2, "K7", -10, 0), (2, "N9", -29, -4), (2, "P7", -16, -6), (300, "M6", -41, -9), (300, "M7", -52, 0),
    (100, "c11", -390, -170), (100, "C11", 170, 390), (30, "h13", -330, 0), (600, "H7", 0, 70),
    (600, "P7", -148, -78), (3150, "h11", -1350, 0), (10, "H7", 0, 15), (10.001, "H7", 0, 18),
]  # fmt: skip


@pytest.mark.parametrize(("size", "fit", "lower", "upper"), PUBLISHED)
def test_published_limits(size, fit, lower, upper):
    assert fit_limits(size, fit) == pytest.approx((lower / 1000, upper / 1000))


@pytest.mark.parametrize(
    ("size", "fit"),
    [(8, "H"), (8, "Q7"), (8, "H0"), (8, "H19"), (0, "H7"), (4000, "H7"), (10, "t6"), (600, "a11"), (25, "j9"),
     (0.8, "a11"), (float("nan"), "H7"), (8, "H7/g6")],
)  # fmt: skip
def test_what_the_standard_lacks_is_refused(size, fit):
    with pytest.raises(InputError):
        fit_limits(size, fit)


def test_widths_follow_the_standards_formula():
    """IT6 to IT11 are multiples of a unit that grows with the step's mean size; the printed values are rounded."""
    steps = table("fits")["steps"]
    for low, high in zip(steps, steps[1:], strict=False):
        mean = (low * high) ** 0.5
        unit = 0.45 * mean ** (1 / 3) + 0.001 * mean if high <= 500 else 0.004 * mean + 2.1
        for grade, multiple in {6: 10, 7: 16, 8: 25, 9: 40, 10: 64, 11: 100}.items():
            assert grade_width(high, grade) * 1000 == pytest.approx(unit * multiple, rel=0.1)


def test_a_zone_between_grades_needs_the_finer():
    assert [grade_of(8, width) for width in (0.0001, 0.015, 0.021, 0.022, 99)] == [1, 7, 7, 8, 18]


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.floats(3.1, 500), st.sampled_from(["p", "r", "s", "u", "x", "z", "n", "k"]))
def test_a_shaft_basis_fit_is_as_tight_as_its_hole_basis_twin(size, letter):
    most_on_hole_basis = fit_limits(size, f"{letter}6")[1] - fit_limits(size, "H7")[0]
    most_on_shaft_basis = fit_limits(size, "h6")[1] - fit_limits(size, f"{letter.upper()}7")[0]
    assert most_on_hole_basis == pytest.approx(most_on_shaft_basis)


@pytest.mark.parametrize(
    ("size", "name", "deviation"),
    [
        (6, "ISO 2768-m", 0.1),
        (6.1, "m", 0.2),
        (100, "ISO 2768-fH", 0.15),
        (500, "2768 c", 2),
        (2, "v", 0.5),
        (9000, "m", 2),
    ],
)
def test_general_tolerances(size, name, deviation):
    assert general_tolerance(size, name) == deviation


def test_an_unknown_general_class_is_refused():
    with pytest.raises(InputError, match="use ISO 2768-f"):
        general_tolerance(10, "ISO 2768-x")
