"""The defining formulas in mpmath, and the package's errors against them.

A law here returns F, S and the density. mpmath's exponents are unbounded, so S = exp(-1e200) is an
ordinary number; the working precision absorbs the cancellation that is left in the formulas.
"""

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 400


def poisson_half_logistic(x, lam):
    below, above = mp.tanh(x / 2), 2 / (1 + mp.exp(x))
    slope = above * (1 + below) / 2
    if lam == 0:
        return below, above, slope
    norm, grown = mp.expm1(lam), mp.exp(lam * below)
    sf = grown * mp.expm1(lam * above) / norm
    return mp.expm1(lam * below) / norm, sf, lam * grown * slope / norm


def quasi_lindley(x, alpha):
    decay = mp.exp(-x)
    sf = (1 + x / (1 + alpha)) * decay
    return 1 - sf, sf, (alpha + x) / (1 + alpha) * decay


def nadarajah_haghighi(x, alpha):
    power = (1 + x) ** alpha
    sf = mp.exp(1 - power)
    return 1 - sf, sf, alpha * power / (1 + x) * sf


def inverted_modified_lindley(x, theta):
    t = theta / x
    decay = mp.exp(-t)
    cdf = decay + t * decay**2 / (1 + theta)
    return cdf, 1 - cdf, (decay + (2 * t - 1) * decay**2 / (1 + theta)) * t / x


def xgamma(x, gamma):
    u = gamma * x
    decay = mp.exp(-u)
    sf = (1 + (u + u**2 / 2) / (1 + gamma)) * decay
    return 1 - sf, sf, gamma**2 / (1 + gamma) * (1 + gamma * x**2 / 2) * decay


def weibull(x, theta):
    power = x**theta
    sf = mp.exp(-power)
    return -mp.expm1(-power), sf, theta * power / x * sf


def _log_of(p, complement):
    return mp.log(p) if p < 0.5 else mp.log1p(-complement)


def new_log(baseline, alpha, beta):
    cdf, sf, pdf = baseline
    log_power = beta * _log_of(cdf, sf)
    power, rest = mp.exp(log_power), -mp.expm1(log_power)
    slope = beta * power / cdf * pdf
    if alpha == 0:
        return power, rest, slope
    factor = mp.expm1(alpha)
    inner = 1 + factor * power
    upper = mp.log1p(factor * rest / inner)
    return mp.log1p(factor * power) / alpha, upper / alpha, factor * slope / inner / alpha


def marshall_olkin(baseline, tau):
    cdf, sf, pdf = baseline
    total = cdf + tau * sf
    return cdf / total, tau * sf / total, tau * pdf / total**2


def half_logistic(baseline, alpha):
    cdf, sf, pdf = baseline
    log_power = alpha * _log_of(sf, cdf)
    power = mp.exp(log_power)
    total = 1 + power
    return -mp.expm1(log_power) / total, 2 * power / total, 2 * alpha * power * pdf / sf / total**2


def beta(baseline, a, b):
    cdf, sf, pdf = baseline
    with mp.workdps(60):
        log_norm = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)
    kernel = mp.exp(a * _log_of(cdf, sf) + b * _log_of(sf, cdf) - log_norm)
    density = kernel * pdf / (cdf * sf)
    if cdf < (a + 1) / (a + b + 2):
        below = kernel * _beta_fraction(cdf, a, b) / a
        return below, 1 - below, density
    above = kernel * _beta_fraction(sf, b, a) / b
    return 1 - above, above, density


def _beta_fraction(x, a, b):
    """DLMF 8.17.22. mpmath's own betainc does not converge for shapes in the thousands."""
    with mp.workdps(60):
        numerators, denominators, m = (mp.zero, mp.one), (mp.one, mp.one), 0
        while True:
            odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
            m += 1
            even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
            for d in (odd, even):
                numerators = numerators[1], numerators[1] + d * numerators[0]
                denominators = denominators[1], denominators[1] + d * denominators[0]
            before, now = (p / q for p, q in zip(numerators, denominators, strict=True))
            if abs(now / before - 1) < 1e-32:
                return now


LAWS = {
    "poisson_half_logistic": poisson_half_logistic,
    "quasi_lindley": quasi_lindley,
    "nadarajah_haghighi": nadarajah_haghighi,
    "new_log_weibull": lambda x, alpha, beta, theta: new_log(weibull(x, theta), alpha, beta),
    "inverted_modified_lindley": inverted_modified_lindley,
    "hlmoxg": lambda x, g, tau, alpha: half_logistic(marshall_olkin(xgamma(x, g), tau), alpha),
    "xgamma": xgamma,
    "mo_xgamma": lambda x, gamma, tau: marshall_olkin(xgamma(x, gamma), tau),
    "mo_weibull": lambda x, tau, theta: marshall_olkin(weibull(x, theta), tau),
    "beta_weibull": lambda x, a, b, theta: beta(weibull(x, theta), a, b),
}

# The decimal exponents between which each shape is drawn.
DECADES = {
    "poisson_half_logistic": [(-12, 50)],
    "quasi_lindley": [(-15, 15)],
    "nadarajah_haghighi": [(-4, 14)],
    # Past alpha = 1e3, rounding x or theta by one unit can move logsf by more than its tolerance.
    "new_log_weibull": [(-10, 3), (-4, 10), (-2, 3)],
    "inverted_modified_lindley": [(-14, 14)],
    "hlmoxg": [(-12, 12), (-14, 14), (-6, 8)],
    "xgamma": [(-14, 14)],
    "mo_xgamma": [(-12, 12), (-30, 30)],
    "mo_weibull": [(-30, 30), (-2, 3)],
    # The same holds for logcdf and logsf as both a and b near 1e6.
    "beta_weibull": [(-4, 5), (-4, 5), (-2, 3)],
}

TOLERANCES = {
    "logpdf": 1e-11,
    "logcdf": 1e-11,
    "logsf": 1e-11,
    "hazard": 1e-10,
    "ppf": 1e-9,
    "isf": 1e-9,
}

_SMALLEST, _LARGEST = 1e-300, 1e300


def draw_shapes(name, rng):
    """Each shape is extreme two times in three, and otherwise within two decades of 1."""
    shapes = [
        10.0 ** rng.uniform(*(decades if rng.random() < 2 / 3 else (-2, 2)))
        for decades in DECADES[name]
    ]
    if name == "poisson_half_logistic":
        shapes[0] *= rng.choice([-1.0, 1.0])
    return tuple(float(shape) for shape in shapes)


def draw_points(frozen, rng):
    """Points from F = exp(-600) to S = exp(-1e9), and some anywhere in the range of floats."""
    tails = np.array([-600, -rng.uniform(40, 600), -rng.uniform(4, 40), *rng.uniform(-4, 0, 2)])
    beyond = [rng.uniform(600, 800), rng.uniform(800, 5000), 5000, 10 ** rng.uniform(4, 9)]
    odds = np.concatenate([tails, -tails, beyond])
    with np.errstate(all="ignore"):
        x = frozen.dist._law.quantile(odds, *np.array(frozen.args, dtype=float))
    x = np.concatenate([x, 10.0 ** rng.uniform([-300, -20, 0, 20], [-20, 0, 20, 300])])
    return x[(x > _SMALLEST) & (x < _LARGEST)]


def exact(law, x, shapes):
    """The law's values at one point, rounded to floats."""
    cdf, sf, pdf = law(mp.mpf(float(x)), *map(mp.mpf, shapes))
    with mp.workdps(30):
        values = {
            "logpdf": mp.log(pdf),
            "logcdf": _log_of(cdf, sf),
            "logsf": _log_of(sf, cdf),
            "hazard": pdf / sf,
            "cdf": cdf,
            "sf": sf,
        }
    return {name: float(value) for name, value in values.items()}


def errors(frozen, law, x):
    """The relative error of each method at each point; for a logpdf below 1, the absolute one."""
    # Beyond this even mpmath cannot hold S.
    x = x[frozen.logsf(x) > -_LARGEST]
    rows = [exact(law, point, frozen.args) for point in x]
    true = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    found = {}
    for name in ("logpdf", "logcdf", "logsf", "hazard"):
        floor = 1.0 if name == "logpdf" else _SMALLEST
        found[name] = _relative(getattr(frozen, name)(x), true[name], floor)
    for name, q in (("ppf", true["cdf"]), ("isf", true["sf"])):
        # A probability near 1 has rounded away what fixes x.
        known = (q > _SMALLEST) & (q < 0.9)
        found[name] = np.where(known, _relative(getattr(frozen, name)(q), x, _SMALLEST), 0.0)
    return x, found


def _relative(value, true, floor):
    with np.errstate(all="ignore"):
        error = np.abs(value - true) / np.maximum(np.abs(true), floor)
    return np.where(value == true, 0.0, np.where(np.isnan(error), np.inf, error))


def worst_errors(dist, draws, seed=0):
    """For each method: the worst error over random shapes, with its shapes and point."""
    rng = np.random.default_rng(seed)
    worst = dict.fromkeys(TOLERANCES, (0.0, (), np.nan))
    for _ in range(draws):
        frozen = dist(*draw_shapes(dist.name, rng))
        x, found = errors(frozen, LAWS[dist.name], draw_points(frozen, rng))
        for name, error in found.items():
            worst[name] = max(worst[name], (error.max(), frozen.args, x[error.argmax()]))
    return worst
