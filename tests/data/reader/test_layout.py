"""Summary rows are told from data by their values, and row names by the header's length."""

import numpy as np
import pytest
from reader_support import cases, lines, read, shown, spellings

UNITS = "Unit,Hours | A,453 | B,1150 | C,1601 | D,2070"
BARE = "hours | 453 | 1150 | 1601 | 2070"
STATES = "id,hours,failed | 1,453,1 | 2,1150,1 | 3,1601,1 | 4,2070,0"
SUMMARIES = {
    "MTTF": f"{UNITS} | MTTF (h),1300",
    "a total in another word": f"{UNITS} | Summe,5274",
    "a rounded mean": f"{UNITS} | Moyenne,1319",
    "a median": f"{UNITS} | Mediana,1375.5",
    "no label": f"{UNITS} | ,1318.5",
    "several": f"{UNITS} | Avg,1318.5 | StDev,688.5 | Min,453 | Max,2070 | Anzahl,4",
    "a total alone": f"{BARE} | 5274",
    "a mean alone": f"{BARE} | 1318.5",
    "a total and a mean alone": f"{BARE} | 5274 | 1318.5",
    "a label among names": "Pump,Hours | Top,453 | South,1150 | East,1601 | Roof,2070 | Alle,5274",
    "totals of every column": f"{STATES} | ,5274,3",
    "estimates after a mean": f"{UNITS} | Mittelwert,1318.5 | Formfaktor,2.1",
    "estimates after a total": f"{UNITS} | Total,5274 | Weibull shape,2.1",
    "time per failure": f"{STATES} | theta,1758,",
}


@cases(SUMMARIES)
def test_a_summary_is_left_out_and_reported(case):
    for content in list(spellings(case))[:3]:
        reading = read(content)
        assert reading.data.lower.tolist() == [453, 1150, 1601, 2070]
        assert any("Skipped line 6" in text for text in reading.notes)


def test_estimates_below_a_blank_row_are_left_out_with_a_warning():
    reading = read(lines(f"{UNITS} |  | Beta,2.1 | Eta,1490"))
    assert len(reading.data) == 4 and "Line 7" in reading.warnings[0]


DATA = {
    "a second lot": "id,hours | 1,453 | 2,1150 | 3,1601 |  | A1,2070",
    "small round numbers": "hours | 10 | 20 | 30 | 60",
    "a mean among ties": "hours | 100 | 300 | 200 | 200",
    "the longest time again": "Unit,Hours | X,453 | Y,1150 | Z,2070 | AA,2070",
    "an open interval": "lower,upper | 0,10 | 10,20 | 20,30 | 30,",
    "a numbered row": "id,hours | 1,453 | 2,1150 | 3,1601 | 4,3204",
    "a row with its code": "hours,status | 453,F | 1150,S | 1601,F | 3204,S",
    "a row with its flag": "hours,status | 453,1 | 1150,0 | 1601,1 | 1068,1",
}


@cases(DATA)
def test_a_coincidence_is_data(case):
    assert len(read(lines(case)).data) == 4


def test_a_summary_without_a_label_is_a_warning_and_can_be_kept():
    content = lines(SUMMARIES["a total alone"])
    assert "--keep-last-row" in read(content).warnings[0]
    assert len(read(content, keep_last_row=True).data) == 5


def test_a_possible_summary_is_kept_with_a_warning():
    reading = read(lines("hours | 12 | 25 | 31 | 68"))
    assert len(reading.data) == 4 and "equals the total" in reading.warnings[0]


def test_random_samples_keep_their_last_row():
    rng = np.random.default_rng(0)
    for size in rng.integers(4, 30, 200):
        times = np.ceil(rng.weibull(1.5, size) * 10.0 ** rng.integers(1, 5))
        assert len(read("hours\n" + "\n".join(f"{time:g}" for time in times)).data) == size


ROW_NAMES = {
    "spaces": '"time" "status" "sex" | "1" 45 1 "m" | "2" 115 0 "f" | "3" 160 1 "m"',
    "commas": '"time","status" | "7",45,1 | "3",115,0 | "9",160,1',
    "unquoted": "TIME\tSTATUS | 7\t45\t1 | 3\t115\t0 | 9\t160\t1",
    "names": "status,time | Fiat,1,45 | Ford,0,115 | Audi,1,160",
    "printed": "  time status | 1   45      1 | 2  115      0 | 3  160      1",
    "one column": '"x" | "1" 45 | "2" 115+ | "3" 160',
    "a last column without a heading": "time\tstatus | 45\t1\tseal | 115\t0\tsold | 160\t1\tshaft",
}


@cases(ROW_NAMES)
def test_a_header_that_is_one_cell_short(case):
    assert shown(read(lines(case)).data) == "45 115+ 160"


def test_decimal_commas_between_commas_are_no_row_names():
    with pytest.raises(ValueError, match="beyond the 2 columns"):
        read(lines("time,status | 4,5,1 | 12,5,0 | 30,2,1"))
