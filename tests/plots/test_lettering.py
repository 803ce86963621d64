"""What the plots write: parameters, numbers at risk, and users' own labels."""

import itertools

import numpy as np
import pytest
from scipy import stats

import scipy_lifedists as ld

pytest.importorskip("matplotlib")

LARYNX = ld.datasets.load("larynx_cancer")


def texts(ax):
    return [text.get_text() for text in ax.texts]


def overlap(labels):
    labels[0].figure.canvas.draw()
    boxes = [label.get_window_extent() for label in labels]
    return any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_the_probability_plot_states_the_parameters_of_each_fit():
    fans = ld.datasets.load("generator_fans")
    ax = ld.fit(stats.weibull_min, fans).plot("probability", level=None)
    ld.fit(stats.expon, [1000, 3000]).plot("probability", ax=ax, level=None)
    # The first are R's survreg's.
    assert texts(ax) == ["c = 1.0584, scale = 26297", "scale = 2000"]
    assert not overlap(ax.texts)


def test_each_sample_has_its_numbers_at_risk_and_a_curve_over_all_the_ages():
    early = ld.LifeData([1, 2, 2, 5], [1, 1, 0, 1], counts=[1, 1, 3, 1])
    late = ld.LifeData([3, 7, 9.5], entry=[0, 2, 5])
    ax = ld.fit(stats.expon, early).plot("survival", level=None, label="early")
    ld.fit(stats.expon, late).plot("survival", ax=ax, level=None, label="late")
    assert [text.xy[0] for text in ax.texts[2:7]] == [0, 2, 4, 6, 8]
    assert texts(ax) == ["at risk", "early", *"65100", "late", *"11121"]
    ages, curve = next(line for line in ax.lines if line.get_label() == "early").get_data()
    assert ages[-1] > 9.5 and curve == pytest.approx(np.exp(-3 * ages / 14), rel=1e-4)


def test_inspected_units_have_no_numbers_at_risk():
    data = ld.LifeData.from_intervals([0, 2, 4], [2, 4, np.inf])
    assert not ld.fit(stats.expon, data).plot("survival", level=None).texts


@pytest.mark.parametrize("count", [2, 4, 30])
def test_long_names_of_categories_stay_apart_and_distinct(count):
    names = [f"Consolidated Bearing Works, northern plant, line {i % count}" for i in range(90)]
    model = ld.regress(stats.expon, LARYNX["time"], {"maker": names})
    labels = model.plot("life", level=None).get_xticklabels()
    assert not overlap(labels)
    assert len({label.get_text() for label in labels}) == len(labels) >= min(count, 15)


def test_letters_that_the_font_lacks_give_one_note():
    maker = np.where(LARYNX["stage"] > 2, "\u7532\u793e", "\u4e59\u793e")
    model = ld.regress(stats.expon, LARYNX, {"maker": maker})
    with pytest.warns(UserWarning, match="font lacks some letters") as notes:
        probability, life, _ = model.plot(level=None)
        probability.figure.canvas.draw()
    assert [note.filename for note in notes] == [__file__]
    assert life.get_xticklabels()[0].get_text() == r"\u4e59\u793e"
