"""The named laws. Five of them are compositions of the generators that users get."""

from .classical.weibull import Weibull
from .generators.beta import Beta
from .generators.half_logistic import HalfLogistic
from .generators.marshall_olkin import MarshallOlkin
from .generators.new_log import NewLog
from .named.inverted_modified_lindley import InvertedModifiedLindley
from .named.nadarajah_haghighi import NadarajahHaghighi
from .named.poisson_half_logistic import PoissonHalfLogistic
from .named.quasi_lindley import QuasiLindley
from .named.xgamma import Xgamma

POISSON_HALF_LOGISTIC = PoissonHalfLogistic()
QUASI_LINDLEY = QuasiLindley()
NADARAJAH_HAGHIGHI = NadarajahHaghighi()
INVERTED_MODIFIED_LINDLEY = InvertedModifiedLindley()
XGAMMA = Xgamma()

NEW_LOG_WEIBULL = NewLog(Weibull()).named(
    "new_log_weibull",
    published={"alpha": "alpha", "beta": "beta", "theta": "theta", "gamma": "rate"},
    limits={
        ("alpha", -1): "the exponentiated Weibull law",
        ("beta", 1): "the new logarithmic law on a Frechet baseline",
    },
)
MO_WEIBULL = MarshallOlkin(Weibull()).named(
    "mo_weibull",
    published={"alpha": "tau", "theta": "theta", "gamma": "rate"},
    limits={("tau", -1): "a log-logistic law", ("tau", 1): "a log-logistic law"},
)
BETA_WEIBULL = Beta(Weibull()).named(
    "beta_weibull",
    published={"alpha": "a", "beta": "b", "theta": "theta", "gamma": "rate"},
    limits={("b", 1): "a generalised gamma law"},
)
MO_XGAMMA = MarshallOlkin(XGAMMA, own_last=True).named(
    "mo_xgamma", published={"gamma": "gamma", "tau": "tau"}, limits={}
)
HLMOXG = HalfLogistic(MO_XGAMMA, own_last=True).named(
    "hlmoxg", published={"gamma": "gamma", "tau": "tau", "alpha": "alpha"}, limits={}
)
