import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capp.errors import InputError
from capp.standards.drills import drill_name
from capp.standards.threads import probable_thread, thread


@pytest.mark.parametrize(
    ("written", "designation", "major", "minor", "tap_drill"),
    [
        ("M6", "M6x1", 6, 4.917, 5),
        ("m8 × 1,25 - 6H", "M8x1.25", 8, 6.647, 6.8),
        ("M40x1.5-LH", "M40x1.5 LH", 40, 38.376, 38.5),
        ("1/4-20", "1/4-20 UNC", 6.35, 0.1959 * 25.4, 0.201 * 25.4),
        (".250-20 UNC-2B", "1/4-20 UNC", 6.35, 0.1959 * 25.4, 0.201 * 25.4),
        ("10-32", "#10-32 UNF", 4.826, 0.1562 * 25.4, 0.159 * 25.4),
        ("3/8 UNF", "3/8-24 UNF", 9.525, 0.3299 * 25.4, 0.332 * 25.4),
        ("1-8", "1-8 UNC", 25.4, 0.8647 * 25.4, 0.875 * 25.4),
    ],
)
def test_published_threads(written, designation, major, minor, tap_drill):
    found = thread(written)
    assert found.designation == designation
    assert (found.major, found.minor, found.tap_drill) == pytest.approx((major, minor, tap_drill), abs=0.002)
    assert thread(designation) == found


@pytest.mark.parametrize("written", ["", "M", "M6x0", "M6x9", "M6.3", "G1/4", "1/4", "1/4-0", "1/4-18 NPT"])
def test_other_text_is_refused(written):
    with pytest.raises(InputError):
        thread(written)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text('M0123489x.-/# UNCF"', max_size=10))
def test_any_text_is_a_sane_thread_or_refused(written):
    with contextlib.suppress(InputError):
        found = thread(written)
        assert 0 < found.minor < found.major and 0 < found.tap_drill <= found.major


@pytest.mark.parametrize(("diameter", "designation"), [(5, "M6x1"), (4.917, "M6x1"), (5.105, "1/4-20 UNC"), (8, None)])
def test_probable_thread(diameter, designation):
    found = probable_thread(diameter)
    assert (found and found.designation) == designation


@pytest.mark.parametrize(
    ("inches", "name"),
    [(0.1285, "#30"), (0.238, "B"), (0.28125, "9/32"), (0.25, "1/4"), (1.125, "1 1/8"), (0.2362, None)],
)
def test_drill_names(inches, name):
    assert drill_name(inches * 25.4) == name
