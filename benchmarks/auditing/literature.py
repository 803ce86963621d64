"""Survival functions from the literature, typed as their papers print them.

Each shape is positive unless `RANGES` says otherwise. `ONE_UNIT` lists the families that a change
of the unit of time does not map onto themselves.
"""

from numpy import arctan, exp, log, pi, sin, sqrt
from scipy.special import ndtr

SURVIVAL = {
    # Xie and Lai (1996); Almalki and Yuan (2013); Sarhan and Zaindin (2009)
    "additive_weibull": lambda x, a, b, c, d: exp(-a * x**b - c * x**d),
    "new_modified_weibull": lambda x, a, b, c, d, e: exp(-a * x**b - c * x**d * exp(e * x)),
    "sarhan_zaindin": lambda x, a, b, c: exp(-a * x - b * x**c),
    # Lai, Xie and Murthy (2003); Carrasco, Ortega and Cordeiro (2008)
    "modified_weibull": lambda x, a, b, c: exp(-a * x**b * exp(c * x)),
    "generalized_modified_weibull": lambda x, a, b, c, d: (
        1 - (1 - exp(-a * x**b * exp(c * x))) ** d
    ),
    # Chen (2000); Xie, Tang and Goh (2002); Smith and Bain (1975)
    "chen": lambda x, a, b: exp(a * (1 - exp(x**b))),
    "weibull_extension": lambda x, a, b, c: exp(c * a * (1 - exp((x / a) ** b))),
    "exponential_power": lambda x, a, b: exp(1 - exp((x / a) ** b)),
    # Bebbington, Lai and Zitikis (2007); Hjorth (1980); Bain (1974)
    "flexible_weibull": lambda x, a, b: exp(-exp(a * x - b / x)),
    "hjorth": lambda x, a, b, c: exp(-a * x**2 / 2) / (1 + b * x) ** (c / b),
    "linear_failure_rate": lambda x, a, b: exp(-a * x - b * x**2 / 2),
    # Gompertz (1825); Makeham (1860); El-Gohary, Alshamrani and Al-Otaibi (2013)
    "gompertz": lambda x, a, b: exp(-a / b * (exp(b * x) - 1)),
    "makeham": lambda x, a, b, c: exp(-c * x - a / b * (exp(b * x) - 1)),
    "generalized_gompertz": lambda x, a, b, c: 1 - (1 - exp(-a / b * (exp(b * x) - 1))) ** c,
    # Gupta and Kundu (1999); Surles and Padgett (2001); Mudholkar and Srivastava (1993)
    "generalized_exponential": lambda x, a, b: 1 - (1 - exp(-b * x)) ** a,
    "burr_x": lambda x, a, b: 1 - (1 - exp(-((b * x) ** 2))) ** a,
    "exponentiated_weibull": lambda x, a, b, c: 1 - (1 - exp(-((x / c) ** b))) ** a,
    # Bagdonavicius and Nikulin (2002); Cooray (2006); Aryal and Tsokos (2011)
    "power_generalized_weibull": lambda x, a, b, c: exp(1 - (1 + (x / c) ** b) ** a),
    "odd_weibull": lambda x, a, b, c: 1 / (1 + (exp((x / c) ** a) - 1) ** b),
    "transmuted_weibull": lambda x, lam, b, c: (
        exp(-((x / c) ** b)) * (1 - lam + lam * exp(-((x / c) ** b)))
    ),
    # Adamidis and Loukas (1998); Kus (2007); Tahmasbi and Rezaei (2008); Lan and Leemis (2008)
    "exponential_geometric": lambda x, p, b: (1 - p) * exp(-b * x) / (1 - p * exp(-b * x)),
    "exponential_poisson": lambda x, a, b: (1 - exp(a * exp(-b * x))) / (1 - exp(a)),
    "exponential_logarithmic": lambda x, p, b: log(1 - (1 - p) * exp(-b * x)) / log(p),
    "logistic_exponential": lambda x, a, b: 1 / (1 + (exp(b * x) - 1) ** a),
    # Lindley (1958); Ghitany and others (2013); Shanker (2015)
    "lindley": lambda x, a: (1 + a * x / (1 + a)) * exp(-a * x),
    "power_lindley": lambda x, a, b: (1 + b * x**a / (1 + b)) * exp(-b * x**a),
    "akash": lambda x, a: (1 + a * x * (a * x + 2) / (a**2 + 2)) * exp(-a * x),
    # Dagum (1977); Birnbaum and Saunders (1969); Kumar, Singh and Singh (2015); the half Cauchy
    "dagum": lambda x, a, b, c: 1 - (1 + b * x**-c) ** -a,
    "birnbaum_saunders": lambda x, a, b: 1 - ndtr((sqrt(x / b) - sqrt(b / x)) / a),
    "sine_exponential": lambda x, a: 1 - sin(pi / 2 * (1 - exp(-a * x))),
    "power_cauchy": lambda x, a, b: 1 - 2 / pi * arctan((x / b) ** a),
}
RANGES = {"lam": (-1, 1), "p": (0, 1)}
ONE_UNIT = {"chen", "lindley", "power_lindley", "akash"}
