"""The distributions that the tests of the distribution side run over."""

import numpy as np
from scipy import stats

import scipy_lifedists as ld


class UserWeibull(stats.rv_continuous):
    """As a user would write it: two hooks, no quantiles, and tails that round away."""

    def _pdf(self, x, k):
        return k * x ** (k - 1) * np.exp(-(x**k))

    def _cdf(self, x, k):
        return 1 - np.exp(-(x**k))


user_weibull = UserWeibull(a=0, name="user_weibull")

NAMED = {
    "poisson_half_logistic": (7.25,),
    "quasi_lindley": (1.5,),
    "nadarajah_haghighi": (0.75,),
    "new_log_weibull": (1.75, 1.25, 1.5),
    "inverted_modified_lindley": (2.25,),
    "hlmoxg": (2.0, 0.75, 1.5),
    "xgamma": (0.25,),
    "mo_xgamma": (0.5, 5.25),
    "mo_weibull": (0.375, 1.75),
    "beta_weibull": (1.75, 0.5, 1.125),
}

FAMILIES = {
    "on_ours": (ld.new_log_family(ld.quasi_lindley), (1.5, 2.0, 0.5)),
    "on_the_real_line": (ld.marshall_olkin_family(stats.norm), (3.0,)),
    "on_an_interval": (ld.half_logistic_family(stats.beta), (1.5, 2.0, 3.0)),
    "on_a_moving_support": (ld.marshall_olkin_family(stats.genpareto), (2.0, -0.25)),
    "on_a_subclass": (ld.half_logistic_family(user_weibull), (0.75, 2.0)),
    "on_a_family": (ld.new_log_family(ld.half_logistic_family(stats.expon)), (2.0, 1.5, 0.75)),
}

EVERY = {name: (getattr(ld, name), shapes) for name, shapes in NAMED.items()} | FAMILIES
