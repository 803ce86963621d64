"""The addresses that pickles hold: public ones in format 2, and those of format 1's layout.

Format 1 named private classes and stored their attributes. Each of its addresses leads here to
today's object, or to a stand-in that reads the old attributes and rebuilds the object as format 2
would. What those objects had cached is left behind.
"""

import inspect
import sys
import weakref
from collections.abc import Callable, Mapping
from types import ModuleType
from typing import Any

from scipy.interpolate import PPoly

from ._results.parameters import named_parameters
from ._results.storage import causes, composite, regression, results  # noqa: F401  (they register)
from ._results.storage.distributions import DERIVED_ATTRIBUTES
from ._results.storage.format import restore
from ._results.summary import Summary
from ._simulation.many import ManyFits
from ._simulation.simulate import EtaChoice

_PACKAGE = __name__.rpartition(".")[0]
_PUBLIC = {
    "_data.lifedata": "LifeData",
    "_distributions.families": "half_logistic_family marshall_olkin_family new_log_family",
    "_distributions.reliability": "mgf order_statistic residual_life reversed_residual_life",
    "_fitting.verdict": "FitWarning",
    "_inference.compare": "compare",
    "_inference.fit": "fit",
    "_inference.information": "fisher_information observed_information",
    "_inference.many": "fit_many",
    "_inference.result": "FitResult",
    "_inference.simulate": "select_eta simulate",
    "_presentation.plots": "plot_comparison",
    "_presentation.study_plot": "plot_study",
}
# Their attributes are public, so the old ones still fit.
_MOVED: dict[str, Any] = {
    "_inference.many": ManyFits,
    "_inference.parameters": named_parameters,
    "_inference.simulate": EtaChoice,
    "_inference.summary": Summary,
}
_ROOTS = "inverted_modified_lindley nadarajah_haghighi poisson_half_logistic quasi_lindley xgamma"
_GENERATORS = {
    "beta": "order_statistic",
    "half_logistic": "half_logistic_family",
    "marshall_olkin": "marshall_olkin_family",
    "new_log": "new_log_family",
}
_OTHER_PARTS = "exponentiated hazard_window law mirrored residual_life scipy_law weibull"
_TERMINATIONS = ("interior", "limit", "degenerate", "penalty_pole", "unfinished", "not_found")


def publish(public: Mapping[str, Any]) -> None:
    """Give the public objects their public address, and make format 1's addresses lead to them."""
    for it in public.values():
        if inspect.isfunction(it) or inspect.isclass(it):
            # doctest finds a class's methods only in the class's own module.
            for member in (it, *vars(it).values()):
                member = getattr(member, "__func__", member)
                if member is it or inspect.isfunction(member):
                    member.__module__ = _PACKAGE

    for module, names in _PUBLIC.items():
        vars(_module(module)).update({name: public[name] for name in names.split()})
    for module, moved in _MOVED.items():
        setattr(_module(module), moved.__name__, moved)
    for part in f"{_ROOTS} {' '.join(_GENERATORS)} {_OTHER_PARTS}".split():
        name = "Shape" if part == "law" else part.title().replace("_", "")
        setattr(_module(f"_models.{part}"), name, type(name, (_OldLaw,), {"part": part}))
    _upgrade("_distributions.families", "DerivedDistribution", _distribution)
    _upgrade("_distributions.reliability", "ShapelessDistribution", _distribution)
    _upgrade("_inference.result", "FitResult", _result)


class _OldLaw:
    """Holds the attributes of a law of format 1, until its distribution is rebuilt."""

    _splines: Any

    def __new__(cls) -> "_OldLaw":
        law = super().__new__(cls)
        law._splines = _OldSplines.current() or _OldSplines()
        return law


class _OldSplines:
    """While one of these lives, SciPy opens the splines that an earlier SciPy stored.

    A law of format 1 cached its penalty as a `PPoly`. pickle must build that before it can be
    discarded, and SciPy 1.18 raises on the old form. So the repair lasts as long as the old laws.
    """

    current: Callable[[], Any] = staticmethod(lambda: None)

    def __init__(self) -> None:
        _OldSplines.current = weakref.ref(self)
        own = vars(PPoly).get("__setstate__")

        def set_state(spline: Any, state: Any) -> None:
            if isinstance(state, tuple):
                old = {name.lstrip("_"): value for name, value in state[1].items()}
                new = PPoly.construct_fast(old["c"], old["x"], old["extrapolate"], old["axis"])
                state = new.__getstate__()
            own(spline, state)  # type: ignore[misc]

        if own:
            PPoly.__setstate__ = set_state  # type: ignore[attr-defined]
            weakref.finalize(self, setattr, PPoly, "__setstate__", own)


def _module(path: str) -> ModuleType:
    """A module of format 1: today's of that name, or else an empty one that import will find."""
    if "." in path:
        _module(path.rpartition(".")[0])
    name = f"{_PACKAGE}.{path}"
    return sys.modules.setdefault(name, ModuleType(name))


def _upgrade(module: str, name: str, rebuild: Callable[[dict[str, Any]], Any]) -> None:
    # pickle has handed out the instance before its state arrives, so it must change in place.
    def become(self: Any, state: dict[str, Any]) -> None:
        new = rebuild(state)
        self.__class__ = type(new)
        # A copy: Python 3.13.0 empties a shared dict when its first owner is collected.
        vars(self).update(vars(new))

    vars(_module(module)).setdefault(name, type(name, (), {})).__setstate__ = become


def _rebuilt(kind: str, **fields: Any) -> Any:
    return restore(2, kind, fields)


def _law(old: Any) -> Any:
    if old.part == "scipy_law":
        return _rebuilt("law", of=old.dist)
    if old.part == "residual_life":
        backwards = old.life.part == "mirrored"
        life, age = (old.life.original, -old.age) if backwards else (old.life, old.age)
        shapes = old.life_shapes
        return _rebuilt(
            "residual_life", law=_law(life), shapes=shapes, age=age, backwards=backwards
        )
    # A family may bear a named law's name, but only the named law has published parameters.
    if old.part in _GENERATORS and "published" not in vars(old):
        return _rebuilt(_GENERATORS[old.part], baseline=_law(old.baseline))
    return _rebuilt("law", of=getattr(old, "name", old.part))


def _distribution(state: dict[str, Any]) -> Any:
    return _rebuilt(
        "distribution",
        law=_law(state["_law"]),
        random_state=state["_random_state"],
        attributes={k: v for k, v in state.items() if k[0] != "_" and k not in DERIVED_ATTRIBUTES},
    )


def _result(state: dict[str, Any]) -> Any:
    def words(codes: Any) -> list[str]:
        return [_TERMINATIONS[code] for code in codes]

    old, others = state["optimum"], state["optimum"]["others"]
    return _rebuilt(
        "fit_result",
        **{name: state[name] for name in ("dist", "data", "message")},
        model=dict(zip(("held", "method", "eta", "rate_fixed"), state["model"], strict=True)),
        optimum={
            "params": old["params"],
            "value": old["value"],
            "termination": words(old["kind"]),
            "divergence": old["drift"],
            "others": others and (*others[:2], words(others[2])),
        },
    )
