"""The columns that ``--covariates`` reads, and the values that ``--at`` gives them."""

import re
from argparse import Namespace
from typing import Any

from .._data.covariates.formula import Formula
from .._data.covariates.regressors import Regressors
from .._data.covariates.table import listed


def columns_of(arguments: Namespace, headings: list[str]) -> list[str]:
    """The headings that a regression reads, for the reader to keep."""
    used = Formula(arguments.covariates, headings).variables
    if len(headings) > 1 and set(used) == set(headings):
        raise ValueError("--covariates must name its columns, and leave those of the lifetimes")
    if unknown := [name for name in used if name not in headings]:
        raise ValueError(
            f"--covariates: there is no column {unknown[0]!r} among {listed(headings)}; put a "
            "heading that has spaces or brackets in `backticks`"
        )
    return list(dict.fromkeys([*used, *sampling_columns(arguments, headings).values()]))


def labels_of(arguments: Namespace, headings: list[str]) -> list[str]:
    """The columns whose values name things, so that 1.1 is not 1.10."""
    found = [name for name in (arguments.group, arguments.causes) if name is not None]
    if arguments.covariates is not None:
        formula = Formula(arguments.covariates, headings)
        found += filter(formula.names_categories, formula.variables)
        found += [v for k, v in sampling_columns(arguments, headings).items() if k == "cluster"]
    return found


def sampling_columns(arguments: Namespace, headings: list[str]) -> dict[str, str]:
    """The headings of --weights and --cluster. A column's number is replaced by its heading."""
    found = {}
    for option in ("weights", "cluster"):
        if (given := getattr(arguments, option)) is not None:
            found[option] = _spelled_as(given, headings)
            if given.isdecimal() and given not in headings and 0 < int(given) <= len(headings):
                found[option] = headings[int(given) - 1]
            if found[option] not in headings:
                raise ValueError(
                    f"--{option}: there is no column {given!r} among {listed(headings)}"
                )
            setattr(arguments, option, found[option])
    return found


def setting_of(text: str, regressors: Regressors) -> dict[str, Any]:
    """The values in "temperature=150, maker=A", once the formula has accepted them."""
    table = regressors.table
    headings = "|".join(map(re.escape, table.columns))
    before, *parts = re.split(rf"(?:^|[,;\s])\s*`?({headings})`?\s*=", text, flags=re.IGNORECASE)
    names = [_spelled_as(name, table.columns) for name in parts[::2]]
    if before.strip() or sorted(names) != sorted(table.columns):
        example = ",".join(f"{heading}=VALUE" for heading in table.columns)
        raise ValueError(f'--at needs each covariate once, as in "{example}"; got {text!r}')
    setting: dict[str, Any] = {}
    for name, value in zip(names, (part.strip(" ,;") for part in parts[1::2]), strict=True):
        try:
            numeric = table.is_numeric(name)
            # The file's cells may have had a unit, as in 85C.
            number = re.sub(r"(?<=\d) ?(\u00b0? ?[^\W\d_]+|%)$", "", value)
            setting[name] = float(number) if numeric else _spelled_as(value, table.columns[name])
        except ValueError:
            raise ValueError(f"--at: {name} must be a number; got {value!r}") from None
    try:
        regressors.encode(regressors.new_table(setting))
    except ValueError as reason:
        raise ValueError(f"--at {text}: {reason}") from None
    return setting


def _spelled_as(word: str, known: Any) -> str:
    """The word; or the only one among `known` that differs from it in case alone."""
    alike = {one for one in set(known) if str(one).casefold() == word.casefold()}
    return alike.pop() if len(alike) == 1 else word
