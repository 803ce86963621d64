"""Tables of covariates and formulas: what is accepted, and what is refused by name."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.interpolate import CubicSpline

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
    "each stratum its own shape": {"formula": "voltage + strata(maker)"},
    "an offset must be a term of its own": {"formula": "voltage:offset(temperature)"},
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


@pytest.mark.parametrize(
    ("formula", "written_out"),
    [
        ("I(voltage - voltage.mean())", "I(voltage - 275)"),
        ("I(voltage > voltage.median())", "I(voltage > 275)"),
        ("C(np.digitize(voltage, np.quantile(voltage, [0.5])))", "I(voltage > 275)"),
        ("I((voltage > 200) + (voltage > 300))", "I(1 * (voltage > 200) + 1 * (voltage > 300))"),
        ("exp10(voltage / 100)", "I(10 ** (voltage / 100))"),
        ("factor(temperature) + I(2 * voltage^2)", "C(temperature) + I(voltage * voltage)"),
        ("VOLTAGE + log(Temperature)", "voltage + log(temperature)"),
    ],
)
def test_a_prediction_depends_on_its_own_row_alone(formula, written_out):
    model, expected = regress(formula), regress(written_out)
    for voltages in ([270], [270, 100, 100, 100], [280, 900, 900]):
        rows = {"voltage": voltages, "temperature": [170] * len(voltages)}
        assert_allclose(*(m.predict("ppf", 0.5, rows, method="wald") for m in (model, expected)))


@pytest.mark.parametrize(
    "formula",
    [
        "I(voltage.rank())",
        "I(voltage.rank(pct=True) > 0.5)",
        "I(voltage.cumsum())",
        "I(voltage - voltage.groupby(temperature).transform('mean'))",
    ],
)
def test_a_transform_that_new_rows_would_change_is_refused(formula):
    model = regress(formula)
    assert len(model.predict("ppf", 0.5, method="wald")) == 64
    with pytest.raises(ValueError, match="depends on the other rows"):
        model.given({"voltage": 150, "temperature": 170})


@pytest.mark.parametrize(
    ("formula", "meant"),
    [
        ("1/voltage", "I(1 / voltage)"),
        ("maker + 11605/(temperature + 273.15)", "I(11605 / (temperature + 273.15))"),
        ("voltage/temperature", "I(voltage / temperature)"),
        ("voltage + voltage^2", "I(voltage ** 2)"),
        ("log(voltage)**2", "I(log(voltage) ** 2)"),
        ("voltage^0.5", "I(voltage ** 0.5)"),
        ("voltage*voltage", "I(voltage * voltage)"),
        ("2*voltage", "I(2 * voltage)"),
        ("maker + voltage - temperature", "I(voltage - temperature)"),
        ("-voltage", "I(-voltage)"),
    ],
)
def test_an_operator_that_is_not_arithmetic_is_refused_with_the_form_that_is(formula, meant):
    with pytest.raises(ValueError, match=f"write {re.escape(meant)}$"):
        regress(formula)


def test_operators_between_terms_keep_their_meaning():
    both = ["voltage", "temperature"]
    assert list(regress("(voltage + temperature)^2").coef.index) == [*both, "voltage:temperature"]
    assert list(regress("voltage*temperature - voltage:temperature").coef.index) == both
    assert len(regress("maker/voltage").coef) == 7
    assert list(regress(". - maker").coef.index) == both[::-1]


def test_headings_may_be_typed_as_they_are():
    table = TABLE.set_axis(["Temp (°C)", "volts.dc", "C"], axis=1)
    model = regress("Temp (°C) + log(volts.dc) + C(C)", table)
    assert_allclose(model.coef, regress("temperature + log(voltage) + maker").coef)
    assert list(model.coef.index[:3]) == ["Temp (°C)", "log(volts.dc)", "C(C)[T.b]"]


@pytest.mark.parametrize("formula", ["scale({0}) + scale({1})", "I({0} * {1})"])
def test_headings_that_differ_only_in_punctuation_stay_apart(formula):
    table = TABLE.set_axis(["stress (+)", "stress (-)", "maker"], axis=1)
    model = pickle.loads(
        pickle.dumps(regress(formula.format("`stress (+)`", "`stress (-)`"), table))
    )
    expected = regress(formula.format("temperature", "voltage"))
    assert_allclose(model.coef, expected.coef)
    assert_allclose(model.given(table.iloc[9]).median(), expected.given(TABLE.iloc[9]).median())


def test_ns_spans_the_natural_cubic_splines_with_knots_at_quantiles():
    x = np.random.default_rng(0).integers(1, 9, 64) ** 2.0
    knots = np.quantile(x, np.linspace(0, 1, 4))
    basis = CubicSpline(knots, np.eye(4), bc_type="natural")(x)[:, 1:]
    assert_allclose(regress("ns(x0, df=3)", x).loglik, regress(table=basis).loglik)


class Foreign:
    """A table of another library: it has headings, and is an array by position too."""

    def __init__(self, frame):
        self.frame, self.columns = frame, list(frame)

    def __getitem__(self, heading):
        return self.frame[heading].tolist()

    def __array__(self, *args, **options):
        return self.frame.to_numpy()


def test_any_table_with_headings_is_read_by_them():
    model, expected = regress(table=Foreign(TABLE)), regress()
    assert list(model.coef.index) == list(expected.coef.index)
    row = TABLE.iloc[[9], ::-1]
    record = next(row.itertuples(index=False))
    for form in (Foreign(row), record, [record], row.to_records(index=False)[0]):
        assert_allclose(model.given(form).median(), expected.given(row).median())


def test_a_polars_enumeration_keeps_its_order():
    polars = pytest.importorskip("polars")
    table = polars.DataFrame({"maker": TABLE["maker"].tolist()}, {"maker": polars.Enum([*"dcba"])})
    assert list(regress(table=table).coef.index) == [f"maker[T.{m}]" for m in "cba"]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("C(x0) * C(x1)", "3,599 columns"),
        ("C(x0) * bs(x1, df=30)", "1,859 columns or more for 120,000 rows"),
        ("bs(x0, df=100000)", "100,000 columns are more than the limit of 2,000"),
        ("poly(x0, 5000)", "5,000 columns"),
        ("(x0 + x1)^40", "products of terms"),
    ],
)
def test_a_design_too_large_is_refused_before_it_is_made(formula, message):
    with pytest.raises(ValueError, match=message):
        regress(formula, np.random.default_rng(0).integers(60, size=(120_000, 2)), np.ones(120_000))
