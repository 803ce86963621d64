"""A few cases of the audit for each law that is made from laws."""

import pytest
from auditing.composite import COMPOSITE
from auditing.run import CHECKS, audit


@pytest.mark.parametrize(("seed", "law"), list(enumerate([*COMPOSITE] * 2)))
def test_fits(seed, law):
    report = audit(seed, law, [name for name in CHECKS if name != "intervals"])
    assert [found for _, found in report.violations if not found.flagged] == []
