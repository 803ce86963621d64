"""How far a fit can be trusted, in the word that plots and reports put beside its name."""

from .._results.result import FitResult
from .._search.optima import Termination


def is_degenerate(result: FitResult | None) -> bool:
    """Whether the parameters are a point of a degenerate ridge, whose height means nothing."""
    return result is not None and bool(result._fits.found.termination[0] == Termination.DEGENERATE)


def standing(result: FitResult | None) -> str:
    """The status, with "degenerate" set apart from the other boundary fits."""
    if result is None:
        return "failed"
    return "degenerate" if is_degenerate(result) else result.status


def caveat(result: FitResult) -> str:
    """What to append to the name of a fit that is not an interior optimum."""
    word = standing(result)
    return {"converged": "", "boundary": " (boundary)"}.get(word, f"\n({word}: not an estimate)")
