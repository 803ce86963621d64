"""Operators that a user may mean as arithmetic, where a formula joins and splits terms.

So 1/kelvin is plain kelvin, and x^2 and x*x are plain x (Wilkinson and Rogers, 1973).
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

# More products of terms than this take seconds to list, and could never be fitted.
_MOST_PRODUCTS = 100_000


class Doubt(NamedTuple):
    """Part of a formula, which is not what was meant if any of these factors is a number."""

    text: str
    factors: set[str]


def doubts(formula: str) -> Iterator[Doubt]:
    """The inner ones first."""
    from formulaic.parser import DefaultFormulaParser

    nodes: list[Any] = [DefaultFormulaParser(include_intercept=False).get_ast(formula)]
    for node in nodes:
        nodes += getattr(node, "args", ())
    for node in reversed(nodes):
        if _symbol(node) not in ("", "+", "~", "|") and (factors := _at_risk(node)):
            yield Doubt(_text(node), factors)


def _at_risk(node: Any) -> set[str]:
    symbol, operands = _symbol(node), [set(one.to_terms()) for one in node.args]
    left, right = operands[0], operands[-1]
    if symbol == "-":
        return _factors(right - left if len(operands) == 2 else right) - {"1"}
    if symbol in ("/", "in"):
        return _factors(left if symbol == "/" else right)
    numbers = {expr for expr in _factors(left) if expr[0] in "0123456789."}
    if symbol in ("^", "**"):
        power = min(_factors(right), default="")
        _check_products(len(left) ** min(int(power), 64) if power.isdigit() else 0)
        return _factors(left) if len(left) == 1 else numbers
    _check_products(len(left) * len(right))
    shared = _factors(left) & _factors(right)
    return shared | {e for e in _factors(left | right) if e[0] in "0123456789." and symbol == "*"}


def _check_products(count: int) -> None:
    if count > _MOST_PRODUCTS:
        raise ValueError(f"it has more than {_MOST_PRODUCTS:,} products of terms")


def _factors(terms: set[Any]) -> set[str]:
    return {factor.expr for term in terms for factor in term.factors}


def _symbol(node: Any) -> str:
    return node.operator.symbol if hasattr(node, "operator") else ""


def _text(node: Any, *, whole: bool = True) -> str:
    """As Python's arithmetic."""
    if not (symbol := _symbol(node)):
        return node.token
    args = list(node.args)
    while whole and symbol == "-" and len(args) == 2 and _symbol(args[0]) == "+":
        args[0] = args[0].args[-1]
    parts = [_text(one, whole=False) for one in args]
    symbol = {"^": "**", ":": "*", "in": "/"}.get(symbol, symbol)
    text = f" {symbol} ".join(parts) if len(parts) == 2 else symbol + parts[0]
    return text if whole else f"({text})"
