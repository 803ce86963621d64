"""Each layout is read rightly, asked about or warned of, in any case and order of columns."""

import re

import pytest
from reader_support import cases, lines, read, shown, spellings


def events(heading, failed, censored):
    return f"hours,{heading} | 45,{failed} | 115,{censored} | 160,{failed} | 207,{failed}"


TWO_KINDS = "45 115+ 160 207"
TABLE = "10*2 20+*3 30*4 30+*9"
READ = {
    # Legends
    **{
        heading: (events(f'"{heading}"' if "," in heading else heading, *codes), TWO_KINDS)
        for heading, codes in {
            "status (1=right-censored)": "01",
            "Status [1: still running]": "01",
            "state (0 = failed, 1 = suspended)": "01",
            "status (1=alive 2=dead)": "21",
            "status (failed=0; censored=1)": "01",
            "status (0 failed / 1 running)": "01",
            "status: 1 if censored": "01",
            "status_1_is_censored": "01",
            "event (1=not failed)": "01",
            "event (1=no failure)": "01",
            "event (0=yes)": "01",
            "status (1=failure-free)": "01",
            "censored (1=yes)": "01",
            "censored (0=yes; 1=no)": "10",
            "cens (1=relapse; 0=censored)": "10",
            "Zustand (A=failed; B=censored)": "AB",
            "code (1 -> suspended)": "01",
            "status (1/0)": "10",
            "Failed (Y/N)": "YN",
            "State (F or S)": "FS",
        }.items()
    },
    "legend in a title": ("Status 1 = censored | " + events("status", 0, 1), TWO_KINDS),
    "legend in a footer": (events("status", 0, 1) + " | Note: 0 = failed", TWO_KINDS),
    "legend under the heading": ("time,status | h,1=censored | 45,0 | 115,1", "45 115+"),
    # Codes
    "in service": (events("Still in service?", "no", "yes"), TWO_KINDS),
    "working": (events("Working", "false", "true"), TWO_KINDS),
    "phrases": (events("Befund", "broken", "still running"), TWO_KINDS),
    "mark and blanks": (events("Remark", "", "Run-out"), TWO_KINDS),
    "tick for survivors": (events("Suspended", "", "x"), TWO_KINDS),
    "tick for failures": (events("Failed", "*", ""), TWO_KINDS),
    "mark and dashes": (events("Runout", "-", "runout"), TWO_KINDS),
    "yes and blanks": (events("Runout", "", "yes"), TWO_KINDS),
    "a negated heading": (events("No failure", "", "x"), TWO_KINDS),
    "left-censored flag": (events("left censored", 0, 1), "0-115 45 160 207"),
    "two flags": ("time,failed,censored | 5,1,0 | 8,0,1 | 9,1,0", "5 8+ 9"),
    # Marks
    "marks": ("weeks | 6 | 12+ | >14 | <5 | 7 + | >= 20", "0-5 6 7+ 12+ 14+ 20+"),
    "marks without a heading": ("<2 | 6 | 12+", "0-2 6 12+"),
    "marks with decimal commas": ("Zeit;Nr | 1,5+;a | <2,25;b | 3,5;c", "0-2.25 1.5+ 3.5"),
    "marks beside events": ("time,status | <5,0 | 12+,0 | 7,1", "0-5 7 12+"),
    "marks in a list": ("6, 6+, 7, 9+, 10", "6 6+ 7 9+ 10"),
    "ranges": ("hours,count | 0-10,2 | 10 to 25,3 | 25+,4", "0-10*2 10-25*3 25+*4"),
    # Intervals
    "lower and upper": ("lower,upper | ,4 | 2,6 | 5,5 | 7,", "0-4 2-6 5 7+"),
    "left and right": ("left time,right time | NA,4 | 2,6 | 7,Inf | 8,NA", "0-4 2-6 7+ 8+"),
    "mostly open": ("l,u | 0,4 | 2,Inf | 7,Inf", "0-4 2+ 7+"),
    "inspections": ("From,To,Qty | 0,20,2 | 20,30,5 | 30,,9", "0-20*2 20-30*5 30+*9"),
    "stars for open ends": (
        "Start,End,Freq | *,20,2 | 20,30,5 | 30,45,1 | 45,*,9",
        "0-20*2 20-30*5 30-45 45+*9",
    ),
    "intervals with states": ("lower,upper,state | 0,4,F | 2,6,S | 7,,S", "0-4 6+ 7+"),
    # Counts
    "states": ("Number of units,F or S,End time | 2,F,10 | 9,S,30 | 4,F,40", "10*2 30+*9 40*4"),
    "No. in group": ("No. in group,Status,Miles | 2,F,10 | 9,S,30 | 4,F,40", "10*2 30+*9 40*4"),
    "life table": ("Hours,Failed,Suspended | 10,2,0 | 20,0,3 | 30,4,9", TABLE),
    "life table with blanks": ("Months,No. of deaths,Withdrawn | 10,2, | 20,,3 | 30,4,9", TABLE),
    "life table by month": ("Month,Deaths,Withdrawn | 10,2,0 | 20,0,3 | 30,4,9", TABLE),
    "life table with a total": (
        "Days,Failures,Censored | 10,2,0 | 20,0,3 | 30,4,9 | All,6,12",
        TABLE,
    ),
    "life table with survivors": (
        "Hours,At risk,Failed,Censored | 10,18,2,0 | 20,16,0,3 | 30,13,4,0",
        TABLE,
    ),
    "failures by interval": ("From (h),To (h),Failures | 0,20,3 | 20,30,5", "0-20*3 20-30*5"),
    "life table by interval": (
        "start,end,number failed,number removed | 0,10,2,1 | 10,20,4,9",
        "0-10*2 10-20*4 10+ 20+*9",
    ),
    # Two columns of times
    "ragged": ("Failure times,Suspension times | 45,115 | 160, | 207,", TWO_KINDS),
    "more suspensions": ("F,S | 45,115 | ,160 | ,207", "45 115+ 160+ 207+"),
    "equally many": ("failures,suspensions | 45,115 | 160,207", "45 115+ 160 207+"),
    "one or the other": ("id,failed at,running at | a,45, | b,,115 | c,160,", "45 115+ 160"),
    "one or the other, counted": ("failed at,running at,qty | 45,,2 | ,115,3", "45*2 115+*3"),
    # Dates
    "dates": ("Built,Failed on | 2020-01-05,2020-03-02 | 2019-12-31,2020-01-10", "10 57"),
    "day first": ("a,b | 25/01/2020,04/02/2020 | 01/03/2020,02/03/2020", "1 10"),
    "month first": ("a,b | 1/25/20,2/4/20 | 3/1/20,3/2/20", "1 10"),
    "spaces in dates": ("id,a,b | 7,5 Jan 2020,2 Mar 2020 | 9,1 Jan 2020,11 Jan 2020", "10 57"),
    "month names": ("In,Out | 5 Jan 2020,02-Mar-20 | 31 December 2019,10 Jan 2020", "10 57"),
    "years of the last century": (
        "born,died | 25/01/50,25/01/20 | 13-Feb-45,13-Feb-46",
        "365 25567",
    ),
    "clocks and zones": ("a,b | 1/25/2020 6:00 PM,2020-01-26T07:00+01:00", "0.5"),
    "times of day": ("start time,end time | 2020-01-05 06:00,2020-01-06T18:00:00", "1.5"),
    "dates with states": (
        "from,to,status | 2020-01-05,2020-03-02,S | 2019-12-31,2020-01-10,F",
        "10 57+",
    ),
    # Truncation
    "ages": ("age at entry,age at exit,died | 60,71,1 | 65,80,0", "60<71 65<80+"),
    "entry in the same unit": ("entry (h),hours,status | 6,71,1 | 0,80,0", "6<71 80+"),
    "counting process": (
        "start,stop,event | 0,50,1 | 0,6,0 | 6,16,1 | 3,9,0",
        "6+ 3<9+ 6<16 50",
    ),
    "start and end": ("start,end,event | 0,50,1 | 0,6,0 | 6,16,1 | 3,9,0", "6+ 3<9+ 6<16 50"),
    # Rows of units
    "units": ("Time,Status | Std.,- | 45,F | 115,S", "45 115+"),
    "units that pass for a header": ("Dauer,Censored | hours,- | 45,0 | 115,1", "45 115+"),
    "units in other words": ("Zeit,Status | Stunden,Text | 45,F | 115,S", "45 115+"),
    "units in brackets": ("Life,Load,Failed | [km],[kN],[0/1] | 45,3,1 | 115,3,0", "45 115+"),
    # The times
    "a covariate that varies less": (
        "operating hours,load,status | 45,31,1 | 115,35,0 | 160,38,1 | 207,33,1",
        TWO_KINDS,
    ),
    "a unit beside levels": ("Zeit (h),Last | 45,5 | 115,5 | 160,8 | 207,8", "45 115 160 207"),
    "serial numbers in Spanish": ("Número de serie,horas | 48213,45 | 937,115", "45 115"),
    "hours near 2000": ("hours,status | 1950,1 | 2010,0 | 2020,1", "1950 2010+ 2020"),
    "labels with digits": ("Pos,Laufzeit | A1,45 | A2,115 | B1,160", "45 115 160"),
}


@cases(READ)
def test_read_without_options(case):
    text, expected = case
    for content in spellings(text) if ";" not in text.partition(" | ")[2] else [lines(text)]:
        assert shown(read(content).data) == expected, content


# The file, the options that its refusal names, and what they then give.
ASKED = {
    "an age in years": (
        "Tenure_Years,Beobachtung,status | 14,45,1 | 21,115,0 | 18,160,1 | 9,207,1",
        {"time": "beobachtung"},
        TWO_KINDS,
    ),
    "years beside a cost": (
        "years,cost | 4,120.5 | 9,4500 | 2,15 | 7,830",
        {"time": "years"},
        "2 4 7 9",
    ),
    "a wider column": ("hours,Wert | 45,3.5 | 50,90.5 | 61,700", {"time": "hours"}, "45 50 61"),
    "a warranty": (
        "warranty months,usage,status | 12,45,1 | 24,115,0 | 36,160,1 | 24,207,1",
        {"time": "usage"},
        TWO_KINDS,
    ),
    "a setting in hours": (
        "shift hours,odometer,status | 2,450,1 | 12,1150,0 | 8,1600,1",
        {"time": "odometer"},
        "450 1150+ 1600",
    ),
    "a clock and a life": ("time,time to failure | 8,45 | 9,115", {"time": "time"}, "8 9"),
    "serial numbers": (
        "Tag,State | 50432,F | 50587,S | 50611,F",
        {"time": "tag"},
        "50432 50587+ 50611",
    ),
    "scattered serial numbers": (
        "Seriennummer,State | 48213,F | 9377,S | 120455,F",
        {"time": "seriennummer"},
        "9377+ 48213 120455",
    ),
    "years beside a follow-up": ("years,follow-up | 4,45 | 9,115", {"time": "follow-up"}, "45 115"),
    "meter readings": (
        "start,end,event | 100,145,1 | 0,115,0 | 30,190,1 | 8,215,1",
        {"start": "start", "end": "end"},
        TWO_KINDS,
    ),
    "ends headed as states": (
        "last seen OK,found failed | 0,20 | 15,30 | 22,40 | 40,",
        {"lower": "last seen ok", "upper": "found failed"},
        "0-20 15-30 22-40 40+",
    ),
    "codes in Spanish": (
        events("estado", "fallo", "suspendido"),
        {"event": "estado", "failure": "fallo"},
        TWO_KINDS,
    ),
    "a shorter list": (
        "hours,Durchläufer | 45,115 | 160, | 207,",
        {"censored_times": "durchläufer"},
        TWO_KINDS,
    ),
    "no list after all": ("hours,survivors | 45,115 | 160,", {"event": "none"}, "45 160"),
    "a life table of ones": (
        "hours,failed,suspended | 10,1,0 | 20,0,1 | 30,1,1",
        {"count": "failed", "censored_count": "suspended"},
        "10 20+ 30 30+",
    ),
    "padded numbers": ("Teil,State | 007,F | 112,S | 450,F", {"time": "teil"}, "7 112+ 450"),
    "calendar years": ("Baujahr,status | 1998,1 | 2004,0", {"time": "baujahr"}, "1998 2004+"),
    "a lone year": ("Years built | 1998 | 2004", {"time": "years built"}, "1998 2004"),
    "years from and to": (
        "built,scrapped | 1998,2004 | 2001,2003 | 1990,2015",
        {"start": "built", "end": "scrapped"},
        "2 6 25",
    ),
    "entry age": ("Entry Age,time,died | 60,750,1 | 65,90,0", {"entry": "none"}, "90+ 750"),
    "entry in another unit": ("entry (months),days | 6,750 | 5,90", {"entry": "none"}, "90 750"),
    "entry score": ("entry score,time | 6,750 | 5,90", {"entry": "none"}, "90 750"),
    "start and end": (
        "begin,end | 0,20 | 15,30 | 22,40",
        {"lower": "begin", "upper": "end"},
        "0-20 15-30 22-40",
    ),
    "inspections with states": (
        "start,stop,status | 0,20,F | 20,30,F | 30,40,S",
        {"lower": "start", "upper": "stop"},
        "0-20 20-30 40+",
    ),
    "ends in other words": (
        "Von,Bis | 0,20 | 15,30 | 22,40",
        {"lower": "von", "upper": "bis"},
        "0-20 15-30 22-40",
    ),
    "one end with a time word": (
        "last good,found bad (hours) at hours | 10,20 | 20,30 | 30,40 | 40,50",
        {"lower": "last good", "upper": "found bad"},
        "10-20 20-30 30-40 40-50",
    ),
    "unknown legend": (events("status (1=zensiert)", 0, 1), {"failure": 0}, TWO_KINDS),
    "legend in two lists": (
        events("status (failed/censored = 0/1)", 0, 1),
        {"failure": 0},
        TWO_KINDS,
    ),
    "a bracket that may reverse": (events("status (censored)", 0, 1), {"failure": 0}, TWO_KINDS),
    "unknown question": (
        events("In Betrieb", "no", "yes"),
        {"event": "in betrieb", "failure": "no"},
        TWO_KINDS,
    ),
    "a heading of one letter": (events("C", 1, 0), {"event": "c", "failure": 1}, TWO_KINDS),
    "unknown mark": (
        events("Durchlaeufer", "", "DL"),
        {"event": "durchlaeufer", "failure": "blank"},
        TWO_KINDS,
    ),
    "ones and blanks": (events("event", 1, ""), {"failure": 1}, TWO_KINDS),
    "survival in a remark": (
        "hours,Comment | 45,seal | 115,stopped while running | 160,seal",
        {"event": "comment", "failure": "seal"},
        "45 115+ 160",
    ),
    "a code for the end of the test": (
        "hours,Befund | 45,kaputt | 90,kaputt | 200,heil | 200,heil",
        {"event": "befund", "failure": "kaputt"},
        "45 90 200+ 200+",
    ),
    "several codes": (
        "time,status | 45,wear | 115,sold | 160,crack | 207,wear",
        {"failure": ["wear", "crack"]},
        TWO_KINDS,
    ),
    "codes with a comma": ("time,status | 45,2 | 115,0 | 160,1", {"failure": "1,2"}, "45 115+ 160"),
    "uneven counts": (
        "Anzahl,State,Hours | 2,F,45 | 10,S,115 | 1,F,160 | 25,S,207",
        {"count": "anzahl"},
        "45*2 115+*10 160 207+*25",
    ),
    "counts headed as labels": (
        "No.,State,Hours | 1,F,45 | 12,S,115 | 1,F,160 | 2,F,207",
        {"count": "no."},
        "45 115+*12 160 207*2",
    ),
    "numbers at risk": (
        "hours,count,left over | 10,2,18 | 20,0,16 | 30,4,13",
        {"at_risk": "left over"},
        TABLE,
    ),
    "counts on a schedule": (
        "days,Stk | 10,3 | 20,5 | 30,4 | 40,2",
        {"count": "stk"},
        "10*3 20*5 30*4 40*2",
    ),
    "a frequency in hertz": ("cycles,Frequency (Hz) | 45,10 | 90,20", {"count": "none"}, "45 90"),
    "life table in other words": (
        "hours,defekt,entnommen | 10,2,0 | 20,0,3 | 30,4,9 | 40,0,0",
        {"count": "defekt", "censored_count": "entnommen"},
        TABLE,
    ),
    "numbered intervals": (
        "period,failed,suspended | 1,2,5 | 2,4,3 | 3,1,9",
        {"time": "period", "count": "failed", "censored_count": "suspended"},
        "1*2 1+*5 2*4 2+*3 3 3+*9",
    ),
    "two columns in other words": (
        "Ausfall,Zensiert | 45,115 | 160, | 207,",
        {"time": "ausfall", "censored_times": "zensiert"},
        TWO_KINDS,
    ),
    "suspensions in other words": (
        "failure times,others | 45,115 | 160, | 207,",
        {"censored_times": "others"},
        TWO_KINDS,
    ),
    "a blank end": (
        "a,b | 2020-01-05,2020-03-02 | 2020-03-01,",
        {"until": "2020-03-11"},
        "10+ 57",
    ),
    "a column for the end of observation": (
        "in,out,seen | 2020-01-05,2020-03-02, | 2020-03-01,,2020-03-11",
        {"start": "in", "end": "out", "until": "seen"},
        "10+ 57",
    ),
    "dates without dashes": (
        "start,end | 20200105,20200302 | 20191231,20200110",
        {"start": "start", "end": "end"},
        "10 57",
    ),
    "day or month": ("a,b | 01/02/2020,03/02/2020", {"date_order": "dmy"}, "2"),
    "month or day": ("a,b | 01/02/2020,03/02/2020", {"date_order": "mdy"}, "60"),
    "incomplete rows": (
        "time,status,x | 45,1, | ,1,a | 115,0,b | 7,NA,c | 9,,d",
        {"drop_incomplete": True},
        "45 115+",
    ),
}


@cases(ASKED)
def test_asked_about(case):
    text, options, expected = case
    for content in spellings(text):
        with pytest.raises(ValueError, match="--" + next(iter(options)).replace("_", "-")):
            read(content)
        assert shown(read(content, **options).data) == expected, content


# The file, what the warning says, and an option that ends the doubt.
WARNED = {
    "two codes": ("hours,Typ | 45,a | 115,b | 160,a", r"\(Typ\).*--event", {"event": "none"}),
    "a remark": ("hours,note | 45, | 115,moved | 160,", r"\(note\)", {"event": "none"}),
    "small numbers": (
        "hours,pcs | 160,3 | 45,7 | 115,2",
        r"\(pcs\).*--count",
        {"count": "none"},
    ),
    "numbers of one length": ("Teil,state | 88213,F | 10442,S | 55120,F", "serial", {"time": 1}),
    "long numbers": ("Teil,state | 8821,F | 104420,S | 55120,F", "serial", {"time": 1}),
    "a B10 life below": (
        "Unit,Hours | 1,450 | 2,1150 | 3,1600 | B10,310",
        "Line 5",
        {"keep_last_row": True},
    ),
    "an estimate below": (
        "Unit,Hours | 1,450 | 2,1150 | 3,1600 | Char. life,1490",
        "Line 5 has a label",
        {"keep_last_row": True},
    ),
    "years alone": ("Baujahr | 1998 | 2004", "calendar years", {"time": 1}),
    "start and stop": ("start,stop,event | 0,5,1 | 2,6,0", "truncation.*--lower", {"entry": 1}),
}


@cases(WARNED)
def test_warned_of(case):
    text, warning, options = case
    (given,) = read(lines(text)).warnings
    assert re.search(warning, given)
    assert read(lines(text), **options).warnings == ()


def test_a_named_column_with_an_unknown_heading_says_which_code_failed():
    reading = read(lines(events("Im Einsatz", "yes", "no")), event=2)
    assert reading.failure_codes == ("yes",)
    assert "--failure no" in reading.warnings[0]


REFUSED = {
    "a marked failure": ("time,status | 5,1 | 12+,1", {}, "line 3, column 2.*leaves it open"),
    "a name without data": ("unit,hours | A,- | B,5 | C,7", {}, "line 2, column 2"),
    "a star": ("time | 5 | 12*", {}, r"write 12\+"),
    "ends the wrong way": ("lower,upper | 1,2 | 5,3", {}, "line 3, column 2.*below the lower"),
    "no end at all": ("id,lower,upper | a,1,2 | b,,", {}, "line 3.*--drop-incomplete"),
    "one end": ("a,b | 1,2", {"lower": "a"}, "--lower needs --upper"),
    "two layouts": ("a,b,c | 1,2,3", {"time": 1, "lower": 2, "upper": 3}, "different layouts"),
    "no such day": ("a,b | 2020-01-05,2020-02-30", {}, "line 2, column 2.*not a date"),
    "S and N": (events("status", "S", "N"), {}, "which of its codes"),
    "modes and blanks": (
        "hours,mode | 4,seal | 7, | 9,shaft",
        {"event": 2},
        "blank means.*--failure",
    ),
    "a placeholder": ("a,b | 2020-01-05,2020-02-03 | 2020-01-05,9999-12-31", {}, "line 3.*ahead"),
    "a subtotal": ("lot,hours | A,4 | A,7 | A Total,11 | B,5", {}, "line 4.*summary"),
    "no suspensions wanted": (
        "hours,failed,suspended | 10,2,0 | 20,0,3",
        {"censored_count": "none"},
        "could each be",
    ),
    "mixed orders": ("a,b | 25/01/2020,26/01/2020 | 01/27/2020,02/02/2020", {}, "line 3, column 1"),
    "an end before its start": (
        "a,b | 2020-01-05,2020-02-03 | 2020-01-05,2020-02-04 | 2021-01-05,2020-02-03",
        {},
        "line 4, column 1.*later than the end",
    ),
    "a failure after the end": ("a,b | 2020-01-05,2020-02-03", {"until": "2020-02-01"}, "later"),
    "no date": ("a,b | 2020-01-05,2020-02-03 | 2020-01-05,", {"until": "soon"}, "neither a date"),
    "no dates": ("time | 5", {"until": "2020-02-01"}, "--until needs --start"),
    "a missing code": ("time,status | 5,2 | 6,? | 7,1", {"failure": 2}, "line 3, column 2"),
    "a left-censored code": ("time,type | 5,F | 6,left", {"event": 2, "failure": "F"}, "not right"),
    "survivors counted again": (
        "hours,failed,surviving | 10,2,18 | 20,3,15 | 30,4,11",
        {},
        "same survivors",
    ),
    "failure and censoring times": ("failure time,censored time | 5,9 | 8,6", {}, "cannot tell"),
    "nothing complete": ("time,status | 5, | ,1", {"drop_incomplete": True}, "every row lacks"),
}


@cases(REFUSED)
def test_refused(case):
    text, options, message = case
    with pytest.raises(ValueError, match=message):
        read(lines(text), **options)


def test_dropped_rows_are_counted():
    reading = read(lines(ASKED["incomplete rows"][0]), drop_incomplete=True)
    assert any("3 incomplete rows of 5" in n and "lines 3, 5, 6" in n for n in reading.notes)


def test_kept_columns_have_no_role_and_stay_beside_their_rows():
    content = "Laufzeit;status;n;temp;maker\n45;1;1;-1,5;a\n60;0;0;;a\n115;0;0;20;b\n"
    with pytest.raises(ValueError, match=r"line 3, column 4.*--drop-incomplete"):
        read(content, keep=["n", "temp"])
    reading = read(content, keep=lambda headings: headings[2:], drop_incomplete=True)
    assert shown(reading.data) == "45 115+"
    assert "share of failures from 33% to 50%" in reading.warnings[0]
    assert reading.kept.to_dict("list") == {"n": [1, 0], "temp": [-1.5, 20], "maker": ["a", "b"]}
    assert reading.time_label == reading.headings[0] == "Laufzeit"
    with pytest.raises(ValueError, match="also a group or a covariate"):
        read(content, keep=["status"], event="status")


def test_kept_columns_follow_the_rows_of_a_life_table():
    reading = read(lines("hours,failed,suspended,lot | 10,2,0,a | 30,4,9,b"), keep=["LOT"])
    rows = zip(reading.kept["lot"], reading.data.counts, strict=True)
    assert sorted(rows) == [("a", 2), ("b", 4), ("b", 9)]
    assert reading.describe().startswith("Read 2 rows")
