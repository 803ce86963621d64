"""Inspections, warranty charts and typed cells: no unit is lost, and the advice can be followed."""

import io

import pytest
from reader_support import cases, lines, read, shown

import scipy_lifedists as ld

FOUND = "0-10*2 10-20*3 20-30 30+*14"
# The file, and what the first line of its advice yields.
ADVISED = {
    "remaining": ("weeks,Risse,intakt | 10,2,18 | 20,3,15 | 30,1,14", FOUND),
    "surviving": ("hours,failed,surviving | 10,2,18 | 20,3,15 | 30,1,14", FOUND),
    "a sample size": ("hours,failures,on test | 10,2,20 | 20,3,20 | 30,1,20", FOUND),
    "a running total": ("hours,total failed,n | 10,2,20 | 20,5,20 | 30,6,20", FOUND),
    "a total and those left": ("days,dead,alive | 10,2,18 | 20,5,15 | 30,6,14", FOUND),
    "at risk at a readout": ("readout hours,at risk,failed | 10,20,2 | 20,18,3 | 30,15,1", FOUND),
    "units withdrawn": (
        "hours,failed,removed,Rest | 10,2,1,17 | 20,3,0,14 | 30,1,2,11",
        "0-10*2 10-20*3 10+ 20-30 30+*13",
    ),
    "series by lot": (
        "lot,days,failed,working | a,10,2,8 | a,20,3,5 | a,30,0,5 | b,10,0,6 | b,30,4,2",
        "0-10*2 10-20*3 10-30*4 30+*5 30+*2",
    ),
    "seen once": (
        "years,inspected,failed | 5,20,1 | 10,12,3 | 15,30,9",
        "0-5 0-10*3 0-15*9 5+*19 10+*9 15+*21",
    ),
    "numbers in other words": (
        "Age (yr),No. seen,No. rusty | 5,40,1 | 10,35,4 | 15,50,12",
        "0-5 0-10*4 0-15*12 5+*39 10+*31 15+*38",
    ),
    "an entry in other words": (
        "enter,exit,event | 1,9,1 | 6,10,0 | 11,14,1 | 14,20,1",
        "1<9 6<10+ 11<14 14<20",
    ),
    "an entry": ("t0,t,died | 3,9,1 | 0,12,0", "12+ 3<9"),
    "units in cells": ("life,failed | 36 h,1 | 2 days,0 | 12 hrs,1", "12 36 48+"),
    "a column of units": ("time,uom,failed | 1.5,days,1 | 6,h,0 | 2,h,1", "2 6+ 36"),
    "modes and blanks": ("hours,status | 4,seal | 7, | 9,shaft", "4 7+ 9"),
    "a decimal mark": ('hours,status | "1,234",1 | 800,0', "800+ 1234"),
}


def advice(content, **options):
    """The keywords of each line."""
    with pytest.raises(ValueError, match=r"works?[:,]") as caught:
        ld.read(io.StringIO(content), **options)
    return [eval(f"dict({line}\n)") for line in str(caught.value).splitlines()[2:]]


@cases(ADVISED)
def test_the_first_line_of_advice_is_right_and_all_run(case):
    content, expected = lines(case[0]), case[1]
    first, *_ = (ld.read(io.StringIO(content), **options) for options in advice(content))
    assert sorted(shown(first).split()) == sorted(expected.split())


@pytest.mark.parametrize(
    "options",
    [{"count": 2}, {"time": 1, "count": 2, "event": "none"}, {"time": 1, "event": "none"}],
)
def test_survivors_are_asked_about_whatever_was_given(options):
    content = lines(ADVISED["remaining"][0])
    first = advice(content, **options)[0]
    assert first.items() >= options.items()
    assert shown(read(content, **first).data) == FOUND


CHART = "0-1*3 0-1*2 0-1 1-2*4 1-2*5 1+*79 2-3*6 2+*83 3+*87"
READ = {
    "a chart by months": (
        "lot,sold,2024-02,2024-03,2024-04 | 2024-01,100,3,4,6 | "
        "2024-02,90,0,2,5 | 2024-03,80,0,0,1",
        CHART,
    ),
    "returns in the month of sale": (
        "lot,sold,Jan-24,Feb-24,Mar-24 | Jan-24,100,3,4,6 | Feb-24,90,,2,5 | Mar-24,80,,,1",
        CHART,
    ),
    "a staircase with totals": (
        "lot,n,a,b,c,Total | x,100,3,4,6,13 | y,90,,2,5,7 | z,80,,,1,1",
        CHART,
    ),
    "months in service": ("lot,units,1,2,3 | x,100,3,4,6 | y,90,2,5, | z,80,1,,", CHART),
    "months as dates": (
        "lot,sold,2024-02-01,2024-03-01,2024-04-01 | 2024-01-01,100,3,4,6"
        " | 2024-02-01,90,,2,5 | 2024-03-01,80,,,1",
        CHART,
    ),
    "months without years": (
        "lot,sold,Dec,Jan,Feb | Nov,100,3,4,6 | Dec,90,,2,5 | Jan,80,,,1",
        CHART,
    ),
    "a covariate beside days": ("days,died,psa | 45,1,0.5 | 50,0,9.5 | 61,1,70.2", "45 50+ 61"),
    "hours and minutes": ("life;failed;load | 120:30;1;1,5 | 8:15:00;0;2,5", "8.25+ 120.5"),
    "a list of durations": ("120:30 | 8:45+ | 31:00", "8.75+ 31 120.5"),
    "one unit": ("life | 1.5 h | 20 hours | 31h+", "1.5 20 31+"),
}


@cases(READ)
def test_read_without_options(case):
    assert sorted(shown(read(lines(case[0])).data).split()) == sorted(case[1].split())


REFUSED = {
    "times of day": ("time,failed | 08:30,1 | 17:45,0", {}, "time of day"),
    "units that do not convert": ("life | 30 h | 12 cycles", {}, "cannot be converted"),
    "shares": ("hours,n,% failed | 10,50,2 | 20,50,8", {}, "holds shares"),
    "an unknown unit": ("time,unit | 3,days | 4,Std. | 5,Std.", {}, "cannot be converted"),
    "a total that falls": (
        "hours,a,b | 1,5,9 | 2,3,9",
        {"cumulative": 2, "tested": 3, "inspections": "none"},
        "line 3.*running total",
    ),
    "too few tested": (
        "hours,a,b | 1,5,6 | 2,3,6",
        {"count": 2, "tested": 3, "inspections": "none"},
        "too few",
    ),
    "rows out of order": (
        "hours,a,b | 2,1,9 | 1,3,6",
        {"count": 2, "remaining": 3, "inspections": "repeated"},
        "line 3.*sort",
    ),
    "early returns": (
        "lot,n,2024-02,2024-03 | 2024-01,9,1,1 | 2024-03,9,1,1",
        {},
        "before their shipment",
    ),
    "an error for an end": ("lower,upper | 1,2 | 3,#DIV/0! | 4,6", {}, "line 3.*--drop-incomplete"),
}


@cases(REFUSED)
def test_refused(case):
    text, options, message = case
    with pytest.raises(ValueError, match=message):
        read(lines(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        "hours,status | 5,failed | ,running | 8,failed | ,running",
        "hours,event | 5,1 | 6, | 8,1 | 9,",
        "hours,status,cost | 5,1,12 | 6,0, | 8,1,7 | 9,0,",
    ],
)
def test_dropping_the_survivors_is_never_advised_and_warns(text):
    keep = ["cost"] * ("cost" in text)
    with pytest.raises(ValueError, match="gives no value") as caught:
        read(lines(text), keep=keep)
    assert "drop" not in str(caught.value)
    assert "50% to 100%" in read(lines(text), keep=keep, drop_incomplete=True).warnings[0]


def test_failures_at_zero_can_be_left_censored():
    content = lines("hours,status | 0,1 | 0,0 | 3,1")
    assert "--zero-before 3" in " ".join(read(content).notes)
    assert shown(read(content, zero_before=0.5).data) == "0-0.5 0+ 3"
