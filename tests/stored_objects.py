"""Everything that a user can pickle, and what to ask of each. Public names only.

    python -c "import stored_objects; stored_objects.write('format_2.pickle.xz')"

writes them with whichever scipy_lifedists is on the path, each beside that version's answers; a
second argument names another collection than `everything`, such as `later_features`. Use the
oldest NumPy, SciPy and pandas supported: theirs cannot read all that later ones write.
"""

import functools
import inspect
import io
import lzma
import math
import pickle
import warnings

import numpy as np
import pandas as pd
from scipy import special, stats

import scipy_lifedists as ld

NAMED = [
    "beta_weibull",
    "hlmoxg",
    "inverted_modified_lindley",
    "mo_weibull",
    "mo_xgamma",
    "nadarajah_haghighi",
    "new_log_weibull",
    "poisson_half_logistic",
    "quasi_lindley",
    "xgamma",
]
AGES = np.array([0.3, 1.1, 2.5])


class UsersLaw(stats.rv_continuous):
    def _pdf(self, x, k):
        return k * (1 + x) ** (-k - 1)

    def _cdf(self, x, k):
        return -np.expm1(-k * np.log1p(x))


def distributions():
    own, seeded = UsersLaw(a=0, name="users_law"), ld.quasi_lindley(1.6, scale=2)
    seeded.random_state = np.random.default_rng(5)
    labelled = ld.marshall_olkin_family(stats.gamma)
    labelled.name, labelled.note = "pumps", "batch 7"
    left = ld.residual_life(ld.hlmoxg(1.2, 1.8, 0.4), 2.0)
    second = ld.order_statistic(ld.mo_weibull(0.4, 1.5, scale=2), 2, 5)
    found = {name: getattr(ld, name) for name in NAMED}
    for family in (ld.new_log_family, ld.marshall_olkin_family, ld.half_logistic_family):
        for baseline in (stats.weibull_min, stats.lognorm, ld.xgamma):
            found[f"{family.__name__} of {baseline.name}"] = family(baseline)
    for baseline in (*map(found.get, NAMED), stats.exponweib, stats.norm, own):
        found[f"family of {baseline.name}"] = ld.half_logistic_family(baseline)
    return found | {
        "nested families": ld.new_log_family(ld.marshall_olkin_family(ld.quasi_lindley)),
        "labelled": labelled,
        "frozen": ld.poisson_half_logistic(7.0, loc=0.1, scale=0.8),
        "frozen by keyword": ld.mo_xgamma(tau=2.0, gamma=0.7),
        "frozen arrays": ld.nadarajah_haghighi([[0.5], [2.0]], scale=3),
        "frozen family": ld.marshall_olkin_family(stats.gamma)(3.0, 2.0, scale=0.5),
        "from published": ld.new_log_weibull.from_published(alpha=1, beta=2, theta=1.5, gamma=0.3),
        "own generator": seeded,
        "residual life": left,
        "residual life, scipy": ld.residual_life(stats.gamma(2.5, loc=1, scale=3), 7.0),
        "residual life, from new": ld.residual_life(stats.expon(scale=2), 0.0),
        "reversed residual life": ld.reversed_residual_life(ld.xgamma(0.8, scale=2), 3.0),
        "reversed residual life, scipy": ld.reversed_residual_life(stats.norm(1, 2), -0.5),
        "residual life twice": ld.residual_life(left, 0.5),
        "residual life of an order statistic": ld.residual_life(second, 0.4),
        "order statistic": second,
        "order statistic, user's law": ld.order_statistic(own(2.0), 3, 3),
        "order statistic of residual life": ld.order_statistic(left, 1, 4),
    }


def data_sets():
    times, inf = [1.0, 2.5, 3.0, 4.5, 7.0], np.inf
    return {
        "complete data": ld.LifeData(times),
        "censored data": ld.LifeData(times, [1, 0, 1, 1, 0], counts=[1, 2, 0, 3, 9]),
        "truncated data": ld.LifeData(times, entry=[0, 1, 1, 0, 5]),
        "interval data": ld.LifeData.from_intervals([0, -inf, 2, 3, 6], [2, 1, 4, 3, inf]),
        "progressive data": ld.LifeData.progressive(times, [2, 0, 1, 0, 3]),
    }


def results():
    fibre, fans = ld.datasets.load("carbon_fibre")[::2], ld.datasets.load("generator_fans")
    censored = stats.CensoredData([1.0, 2.0, -0.5], left=[0.5], right=[3.0], interval=[[0, 1.5]])
    fits = {name: ld.fit(getattr(ld, name), fibre) for name in NAMED}
    fits |= {name: ld.fit(stats.weibull_min, data) for name, data in data_sets().items()}
    fits |= {method: ld.fit(ld.xgamma, fibre, method) for method in ("ls", "ad", "mps")}
    fits |= {
        "scipy": ld.fit(stats.gamma, fans),
        "exponweib": ld.fit(stats.exponweib, fibre),
        "CensoredData": ld.fit(stats.norm, censored),
        "user's law": ld.fit(UsersLaw(a=0, name="users_law"), fans, fixed={"k": 3}),
        "family": ld.fit(ld.half_logistic_family(stats.expon), fibre),
        "penalized": ld.fit(ld.quasi_lindley, fibre, "penalized", eta=0.5),
        # These two laws hold a table of the penalty afterwards.
        "penalized family": ld.fit(ld.marshall_olkin_family(stats.expon), fibre, "penalized"),
        "penalized scipy": ld.fit(stats.gamma, fibre, "penalized"),
        "other optima": ld.fit(ld.mo_weibull, ld.datasets.load("bladder_remission")),
        "fixed rate": ld.fit(ld.mo_weibull, fibre, fixed={"gamma": 0.05}),
        "free loc": ld.fit(stats.weibull_min, fibre, free=["loc"]),
        "degenerate": ld.fit(stats.gamma, [1, 1.1, 1.3, 2, 9, 30], free=["loc"]),
    }
    fit = fits["poisson_half_logistic"]
    return {f"fit: {name}": result for name, result in fits.items()} | {
        "family of a cached law": ld.half_logistic_family(stats.gamma),
        "fitted law": fit.frozen,
        "fitted family": fits["penalized family"].frozen,
        "params": fit.params,
        "summary": fit.summary(),
        "intervals": fit.conf_int(method="wald"),
        "comparison": ld.compare(fibre, [ld.xgamma, stats.lognorm, ld.quasi_lindley]),
        "many fits": ld.fit_many(ld.xgamma, [[1, 2, 4], [2, 3, 9], [1, -1, 2]]),
        "eta": ld.select_eta(ld.quasi_lindley(1.5), 20, [0.5, 1], 10, rng=1),
        "method of a result": fit.predict,
    }


def called_laws():
    """Formulas that cannot be traced, and so are stored as bytecode."""
    fans = ld.datasets.load("generator_fans")
    by_math = ld.define("by_math", sf=lambda x, a, b: math.exp(-math.pow(x / b, a)))
    by_scipy = ld.define("by_scipy", cdf=lambda x, a, b: stats.fisk.cdf(x, a, scale=b))
    table = ld.datasets.load("capacitors")
    return {
        "law by math": by_math,
        "law by scipy.stats": by_scipy,
        "family of a called law": ld.marshall_olkin_family(by_scipy),
        "fit by math": ld.fit(by_math, fans),
        "fit by scipy.stats": ld.fit(by_scipy, fans),
        "fit by spacings": ld.fit(by_scipy, ld.datasets.load("toy_prices"), "mps"),
        "regression by scipy.stats": ld.regress(by_scipy, table, table, {"b": "voltage"}),
    }


def later_features():
    """What format 1 did not have: defined laws, regressions, files and flagged intervals."""
    fans, load = ld.datasets.load("generator_fans"), ld.datasets.load
    lindley = ld.define("lindley", sf=lambda x, a, b: (1 + b * x**a / (b + 1)) * np.exp(-b * x**a))
    normal = ld.define(
        "typed_lognormal",
        cdf=lambda x, mu, s: special.ndtr((np.log(x) - mu) / s),
        ranges={"mu": (-np.inf, np.inf)},
    )
    pieces = ld.define(
        "pieces", cumulative_hazard=lambda x, a, b: a * np.minimum(x, 3) + b * np.maximum(x - 3, 0)
    )
    larynx, parts = load("larynx_cancer"), load("capacitors")
    parts["lot"], parts["heat (C)"] = ["a", "b", "c", "b"] * 16, parts["temperature"]
    spared = ld.LifeData(larynx["time"], larynx["event"] * (larynx["stage"] > 1))
    regressions = {
        "Arrhenius": (
            stats.weibull_min,
            parts,
            parts,
            "I(1/(temperature + 273.15)) + log(voltage)",
        ),
        "categories": (stats.lognorm, larynx, larynx, "C(stage) * center(age)"),
        "text": (stats.gamma, parts, parts, "lot + scale(`heat (C)`)"),
        "spline": (stats.fisk, larynx, larynx, "bs(age, df=4) + poly(stage, 2)"),
        "operators": (stats.expon, parts, parts, "1/temperature + voltage^2"),
        "shape": (stats.weibull_min, parts, parts, {"scale": "voltage", "c": "temperature"}),
        "no scale": (ld.xgamma, larynx, larynx, "age"),
        "arcsinh link": (normal, parts, parts, {"mu": "voltage"}),
        "real shape": (ld.poisson_half_logistic, larynx, larynx, {"lam": "stage"}),
        "gengamma": (stats.gengamma, larynx, larynx, "stage"),
        "array": (ld.mo_weibull, larynx, larynx[["age", "stage"]].to_numpy()),
        "separated": (stats.weibull_min, spared, larynx, "C(stage)"),
        "no terms": (stats.weibull_min, larynx, larynx, "1"),
    }
    found = {f"regression: {name}": ld.regress(*given) for name, given in regressions.items()}
    flagged, gengamma = ld.fit(ld.hlmoxg, fans), ld.fit(stats.gengamma, load("disk_failures"))
    return (
        called_laws()
        | found
        | {
            "traced law": lindley,
            "traced law with ranges": normal,
            "traced law in pieces": pieces,
            "frozen traced law": lindley(0.8, 0.3, scale=2),
            "family of a traced law": ld.new_log_family(lindley),
            "fit: traced law": ld.fit(lindley, load("bladder_remission")),
            "fit: boundary": flagged,
            "fit: gengamma": gengamma,
            "law given covariates": found["regression: no scale"].given({"age": 60}),
            "regression summary": found["regression: Arrhenius"].summary(),
            "flagged intervals": flagged.conf_int(),
            "data from a file": ld.read(io.StringIO("hours,failed\n5,1\n8,0\n13,1\n")),
            "study": ld.simulate(ld.xgamma(1.0), 10, replicates=20, rng=1),
        }
    )


def others():
    public = {name: getattr(ld, name) for name in ld.__all__}
    return {
        "data set info": ld.datasets.info("carbon_fibre"),
        "warning": ld.FitWarning("no interior optimum"),
        "fit method": ld.xgamma.fit,
        "frozen method": ld.xgamma(2.0).pdf,
        "class method": ld.LifeData.from_intervals,
        "partial": functools.partial(ld.fit, ld.xgamma),
        "functions": [it for it in public.values() if inspect.isfunction(it)],
        "classes": [ld.FitWarning, ld.LifeData],
    }


def answers(it):
    """What an object says, as plain values. Drawing from a distribution moves its random state."""
    if isinstance(it, stats.rv_continuous):
        shapes = [1.3 + 0.2 * i for i in range(it.numargs)]
        drawn = it.rvs(*shapes, size=2)
        return [it.name, it.shapes, getattr(it, "note", None), it.hazard(AGES, *shapes), drawn]
    if isinstance(it, stats.distributions.rv_frozen):
        values = [it.sf(AGES), it.hazard(AGES), it.ppf(0.3), it.rvs(), it.support()]
        return [it.dist.name, it.args, it.kwds, *values]
    if isinstance(it, ld.LifeData):
        return [repr(it), it.lower, it.upper, it.entry, it.counts, it._removals]
    if isinstance(it, ld.FitResult):
        said = [it.dist.name, it.status, it.message, it.method, it.eta, it.n_params, it.published]
        numbers = [it.params._asdict(), it.loglik, it.aicc, it.bic, it.frozen.cdf(AGES)]
        return [*said, *numbers, answers(it.data), answers(it.other_optima)]
    if isinstance(it, getattr(ld, "RegressionResult", ())):
        row = it.covariates.iloc[:1]
        said = [it.dist.name, it.status, it.message, it.formula, it.n_params, answers(it.data)]
        numbers = [it.params._asdict(), it.coef.to_dict(), it.loglik, it.aic]
        return [*said, *numbers, it.residuals().to_numpy(), it.given(row).ppf(0.1)]
    if isinstance(it, pd.DataFrame):
        return [list(it.index), it.attrs, {name: list(map(answers, it[name])) for name in it}]
    if inspect.isfunction(it) or inspect.isclass(it):
        return [it.__name__, it is getattr(ld, it.__name__)]
    if inspect.ismethod(it):
        return [it.__name__, answers(it.__self__)]
    if isinstance(it, functools.partial):
        return [answers(it.func), answers(list(it.args))]
    if isinstance(it, list):
        return list(map(answers, it))
    if isinstance(it, Warning):
        return [answers(type(it)), it.args]
    if hasattr(it, "_asdict"):
        return {name: answers(value) for name, value in it._asdict().items()}
    if hasattr(it, "_repr_html_"):
        return [repr(it), it._repr_html_()]
    return [repr(it), it.params, it.loglik, it.status, it.names] if hasattr(it, "names") else it


def everything():
    return distributions() | data_sets() | results() | others()


def write(path, collection="everything"):
    """Each object has a pickle of its own, so that each must open alone."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        objects = globals()[collection]()
        entries = {name: (pickle.dumps(it, 4), answers(it)) for name, it in objects.items()}
    with lzma.open(path, "wb") as file:
        pickle.dump(entries, file, 4)
