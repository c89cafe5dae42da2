from types import SimpleNamespace

import pytest

from capp.features.requirement import Requirements
from capp.job.binding import bind
from capp.job.reading import read_job
from capp.recognition.recognise import recognise
from tests.shapes import as_part, box, cut, cylinder, moved, rounded_box

HOLES = ((8, 10, 10), (8, 10, 30), (5, 70, 20))


@pytest.fixture(scope="session")
def make_plate():
    """80 x 40 x 12, with a pocket of 30 x 20 x 5 and through holes given as (diameter, x, y)."""

    def make(holes=HOLES, shift=(0, 0, 0)):
        drills = (cylinder(diameter, 12, (x, y, 0)) for diameter, x, y in holes)
        shape = cut(box((80, 40, 12)), rounded_box((30, 20, 6), 3, (25, 10, 7)), *drills)
        part = as_part(moved(shape, shift=shift))
        features = recognise(part)

        def hole(x, y):
            rounds = [face for face in part.faces if face.surface.kind == "cylinder"]
            (wall,) = (face.number for face in rounds if face.surface.origin[:2] == pytest.approx((x, y)))
            return next(feature for feature in features if wall in feature.faces)

        return SimpleNamespace(part=part, features=features, hole=hole)

    return make


@pytest.fixture(scope="session")
def plate(make_plate):
    return make_plate()


@pytest.fixture
def job_from(tmp_path):
    def read(text):
        (tmp_path / "job.yaml").write_text(text, encoding="utf-8")
        return read_job(tmp_path / "job.yaml")

    return read


@pytest.fixture
def bound(job_from, plate):
    def run(text, model=plate, pmi=None):
        return bind(job_from(text), model.part, model.features, pmi or Requirements())

    return run
