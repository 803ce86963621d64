"""Tables of covariates and formulas: what is accepted, and what is refused by name."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import scipy_lifedists as ld

WEIBULL = stats.weibull_min
WHOLE = ld.datasets.load("capacitors")
DATA = ld.LifeData(WHOLE["time"].to_numpy(), WHOLE["event"].to_numpy())
TABLE = WHOLE[["temperature", "voltage"]].assign(maker=list("abcd") * 16)


def regress(formula=None, table=TABLE, data=DATA, dist=WEIBULL, **options):
    return ld.regress(dist, data, table, formula, **options)


def with_k(*cycle):
    return {"table": TABLE.assign(k=np.resize(np.array(cycle, dtype=object), 64))}


REFUSALS = {
    "'I.2 . voltage . 1.' is collinear with 'voltage',": {"formula": "voltage + I(2*voltage + 1)"},
    r"'voltage' is collinear with 'C\(voltage\)\[T.250": {"formula": "C(voltage) + voltage"},
    "'k' is constant over": with_k(1e9 + 0.1),
    "'k' is constant: it has a single category": with_k("a"),
    "'maker.T.d.' is constant": {"data": ld.LifeData(WHOLE["time"], counts=[1, 1, 1, 0] * 16)},
    "'k': 32 values are missing, the first at position 1": with_k("a", None),
    r"'k': 32 values are missing \(blank": with_k("a", " "),
    "'k': 64 values are NaN": {"table": TABLE.assign(k=np.nan)},
    "'k': 32 values are infinite": with_k(1.0, np.inf),
    "'k': 32 values are not numeric .text, such as 'n/a'": with_k(1, "n/a"),
    "'k' holds dates": {"table": TABLE.assign(k=pd.date_range("2020", periods=64))},
    "'x0': 16 values are NaN": {"table": np.ma.masked_greater(WHOLE["voltage"].to_numpy(), 300)},
    r"'log\(voltage - 250\)': 32 values are NaN or inf": {"formula": "log(voltage - 250)"},
    "data has 64 rows and covariates has 60": {"table": TABLE[:60]},
    "index of the lifetimes differs": {"data": WHOLE["time"].set_axis(range(1, 65))},
    "index of the lifetimes differs .* position 0": {"data": ld.LifeData(WHOLE["time"][::-1])},
    "CensoredData sorts": {"data": stats.CensoredData.right_censored(DATA.lower, DATA._right)},
    "'t' is the lifetimes themselves": {"table": TABLE.assign(t=WHOLE["time"])},
    "more than one column named 'a'": {"table": TABLE.set_axis(list("aab"), axis=1)},
    "DataFrame or a 2-D array": {"table": np.ones((64, 2, 2))},
    "'id' has 1001 categories": {"data": np.ones(1001), "table": {"id": [*map(str, range(1001))]}},
    "no column 'volts'; it has 'temperature'": {"formula": "volts"},
    "name 'volts' is not defined": {"formula": "log(volts)"},
    "cannot be read": {"formula": "voltage +* "},
    "must list terms alone": {"formula": "time ~ voltage"},
    "formula must be text": {"formula": ["voltage"]},
    "scale is the intercept": {"formula": "0 + maker"},
    "has no parameter 'k'": {"formula": {"k": "voltage"}},
    "loc is where the support": {"formula": {"loc": "voltage"}},
    "theta is a rate": {"formula": {"theta": "voltage"}, "dist": ld.quasi_lindley},
    "rate is fixed while theta is free": {"dist": ld.mo_weibull, "fixed": {"gamma": 1e-3}},
    "a is a whole number": {"formula": {"a": "maker"}, "dist": stats.erlang, "fixed": {"a": 2}},
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals_name_the_cause(message):
    with pytest.raises(ValueError, match=message):
        regress(**REFUSALS[message])


def test_headings_are_never_code(tmp_path):
    made = tmp_path / "made"
    headings = [f"open({str(made)!r}, 'w')", "a b` ~ + 1", f"__import__('os').mkdir({str(made)!r})"]
    expected = regress().coef
    for formula in (None, "."):
        model = regress(formula, TABLE.set_axis(headings, axis=1))
        assert_allclose(model.coef, expected)
        assert list(model.coef.index[:3]) == [*headings[:2], f"{headings[2]}[T.b]"]
        model.given(dict(zip(headings, [150, 150, "a"], strict=True)))
    assert not made.exists()


def test_awkward_headings_in_a_formula():
    table = TABLE.set_axis(["c", "Volts (kV)", "made by"], axis=1)
    model = regress("c + log(`Volts (kV)`) + C(Q('made by'))", table)
    assert_allclose(model.coef, regress("temperature + log(voltage) + maker").coef)
    # The shape is called c as well.
    assert list(model.cov().index[:3]) == ["c", "scale", "scale: c"]


@pytest.mark.parametrize(
    "table",
    [
        TABLE.to_numpy(),
        TABLE.to_numpy().tolist(),
        TABLE.to_dict("list"),
        TABLE.convert_dtypes(),
        TABLE.astype({"temperature": "uint8", "voltage": "float32", "maker": object}),
        TABLE.assign(maker=pd.Categorical(TABLE["maker"], list("azbcd"))),
    ],
)
def test_every_form_of_a_table_gives_the_same_fit(table):
    dummies = np.column_stack([TABLE.iloc[:, :2], *(TABLE["maker"] == m for m in "bcd")])
    assert_allclose(regress(table=table).coef, regress(table=dummies.astype(float)).coef)


def test_whole_numbers_do_not_wrap_round_and_unused_columns_may_have_gaps():
    model = regress("I(voltage ** 9)", TABLE.assign(note=np.nan))
    assert_allclose(model.coef, regress(table=TABLE["voltage"].astype(float) ** 9).coef)
    assert list(model.covariates) == ["voltage"]


def test_new_rows_are_encoded_as_the_fitted_ones_were():
    model = regress({"scale": "bs(voltage, df=3) + C(temperature) + maker", "c": "scale(voltage)"})
    row = TABLE.iloc[37]
    for form in (row, row.to_dict(), TABLE.iloc[[37]], list(row), {**row, "temperature": 170.0}):
        assert_allclose(-model.given(form).logsf(DATA.lower[37]), model.residuals()[37])
    for change, message in [
        ({"maker": "z"}, r"'maker': 1 value is an unknown category \('z'\)"),
        ({"temperature": 175}, r"'temperature': 1 value is an unknown category \(175\)"),
        ({"voltage": 100}, "in bs.* beyond upper and/or lower bounds"),
        ({"voltage": None}, "'voltage': 1 value is missing"),
        ({"voltage": [200, 250]}, "one row of covariates; got 2"),
    ]:
        with pytest.raises(ValueError, match=message):
            model.given({**row, **change})


@pytest.mark.parametrize("formula", ["I(voltage - voltage.mean())", "I(voltage / np.std(voltage))"])
def test_a_transform_that_new_rows_would_change_is_refused(formula):
    with pytest.raises(ValueError, match="depends on the other rows"):
        regress(formula).given({"voltage": 150})
