"""The command line, from files to what it prints."""

import io
import json
import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import scipy_lifedists as ld
from scipy_lifedists._cli import main as cli
from scipy_lifedists._results import interval_table

TABLE = "Hours,Status\n4.5,F\n12,S\n7,F\n9.5,F\n15,S\n"
EXPON = ("--dist", "expon")
COMMAND = [sys.executable, "-m", "scipy_lifedists"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder, with `content` saved as data.csv."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, content=TABLE, encoding="utf-8"):
        (tmp_path / "data.csv").write_text(content, encoding=encoding)
        return cli.main(arguments), *capsys.readouterr()

    return run


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def figures(row):
    return row["estimate"], row["lower"], row["upper"]


def test_default_ranks_every_candidate_and_summarises_the_best(run):
    status, out, err = run("carbon_fibre")
    assert (status, err) == (0, "")
    rows = [row.replace(" *", "").split() for row in out.split("\n\n")[1].splitlines()[1:]]
    aics = [float(row[3]) for row in rows]
    assert len(rows) == 16 and aics == sorted(aics)
    x = ld.datasets.load("carbon_fibre")
    loglik = stats.gamma.logpdf(x, *stats.gamma.fit(x, floc=0)).sum()
    assert ["gamma", "2", f"{loglik:.3f}", f"{4 - 2 * loglik:.2f}"] in [row[:4] for row in rows]
    assert f"{rows[0][0]}, fitted by maximum likelihood" in out
    assert "95% profile intervals" in out


def test_json_holds_the_fit_and_what_was_read(run):
    status, out, err = run("data.csv", *EXPON, "--dist", "Quasi_Lindley", *EXPON, "--json")
    document = strict(out)
    assert status == 0 and "3 failures, 2 censored" in err
    assert document["data"]["columns"] == {"time": "Hours", "event": "Status"}
    assert (document["data"]["failures"], document["data"]["censored"]) == (3, 2)
    fits = {fit["distribution"]: fit for fit in document["fits"]}
    assert len(document["fits"]) == 2 and document["fits"][0]["delta_aic"] == 0
    assert fits["expon"]["params"] == pytest.approx({"loc": 0, "scale": 48 / 3}, rel=1e-5)
    assert fits["expon"]["loglik"] == pytest.approx(-3 * np.log(16) - 3)
    lindley = fits["quasi_lindley"]
    assert lindley["published"]["theta"] == pytest.approx(1 / lindley["params"]["scale"])


def test_json_has_null_for_what_is_not_finite(run):
    _, out, _ = run("data.csv", "--dist", "gamma", "--dist", "norm", "--json", content="0\n1\n4\n")
    normal, gamma = strict(out)["fits"]
    assert normal["aicc"] is None and normal["params"]["loc"] == pytest.approx(5 / 3)
    assert (gamma["status"], gamma["params"], gamma["aic"]) == ("failed", None, None)
    assert "exactly 0" in gamma["message"]


def test_reader_options_are_passed_through(run):
    options = "--time b --event 3 --entry a --count d --failure 2 --decimal comma --encoding cp1251"
    content = "a;b;c;d;\u0436\n1;2,500;2;3;x\n0;4;1;2;y\n"
    _, out, _ = run(
        "data.csv", *EXPON, "--json", *options.split(), content=content, encoding="cp1251"
    )
    assert strict(out)["fits"][0]["params"]["scale"] == pytest.approx(12.5 / 3, rel=1e-5)


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1, 2, 6\n")))
    assert strict(run("-", *EXPON, "--json")[1])["fits"][0]["params"]["scale"] == pytest.approx(3)


def test_a_file_wins_over_a_bundled_name(run, tmp_path):
    assert strict(run("toy_prices", *EXPON, "--json")[1])["data"]["units"] == 30
    (tmp_path / "toy_prices").write_text("1\n2\n")
    assert strict(run("toy_prices", *EXPON, "--json")[1])["data"]["units"] == 2


def test_method_and_eta_reach_the_fit_and_the_bootstrap_repeats(run):
    arguments = ("weeks_to_failure", "--dist=quasi_lindley", "--method=penalized", "--eta=0.5")
    _, out, _ = run(*arguments)
    result = ld.fit(ld.quasi_lindley, ld.datasets.load("weeks_to_failure"), "penalized", eta=0.5)
    assert f"Published parameters: alpha = {result.params.alpha:.6g}" in out
    assert "likelihood intervals" in out
    assert run(*arguments, "--interval=bootstrap") == run(*arguments, "--interval=bootstrap")
    assert "log-wald intervals" in run(*arguments, "--interval", "log-wald")[1]


def test_advice_names_the_options_of_the_command(run):
    status, _, err = run("weeks_to_failure", "--dist", "quasi_lindley", "--interval", "wald")
    assert status == 2 and "--interval profile" in err and "--method penalized" in err


def test_a_cause_that_candidates_share_is_given_once_in_the_commands_terms(run):
    _, out, _ = run("data.csv", *EXPON, "--dist=gamma", "--dist=weibull", content="0\n1\n2\n5\n")
    assert out.count("exactly 0") == 1 and "--zero-before 1 " in out and "LifeData" not in out
    status, out, _ = run("data.csv", *EXPON, "--zero-before=0.5", content="0\n1\n2\n5\n")
    assert status == 0 and "1 left-censored" in out
    _, _, err = run("data.csv", "--method", "ad", content="<0.5\n1\n2\n5\n")
    assert "cannot take left-censored" in err and "--method mle or --method penalized" in err


def test_a_degenerate_fit_is_flagged_and_passed_over(run):
    arguments = ("data.csv", "--dist", "weibull_min")
    status, out, _ = run(*arguments, *EXPON, content="3\n3\n3\n")
    assert status == 0 and out.split("\n\n")[1].splitlines()[2].endswith("degenerate")
    assert "expon, fitted by maximum likelihood" in out
    _, out, err = run(*arguments, "--json", "--gof", content="3\n3\n3\n")
    document = strict(out)
    assert document["fits"][0]["gof"] is None
    assert (document["best"], document["fits"][0]["degenerate"]) == (None, True)
    assert document["fits"][0]["predictions"] == [] and "not an estimate" in " ".join(err.split())


def test_abbreviations_that_later_options_would_have_spoilt(run):
    _, out, _ = run("--c=n", "--t", "t", "--j", "--di", "expon", "data.csv", content="t,n\n2,3\n")
    assert strict(out)["data"]["units"] == 3
    assert "--sheet applies to" in run("data.csv", "--s", "2")[2]


def test_answers_of_the_exponential_have_their_closed_forms(run):
    options = "--b-life 1 --reliability-at 8 --restricted-mean 8 --level 90 --json"
    _, out, _ = run("data.csv", "--dist", "exponential", *options.split())
    (fit,) = strict(out)["fits"]

    def deviance(mean):
        return 2 * (3 * np.log(mean / 16) + 48 / mean - 3) - stats.chi2.ppf(0.9, 1)

    means = np.array([16, optimize.brentq(deviance, 1, 16), optimize.brentq(deviance, 16, 999)])
    expected = {
        "B1 life": -np.log(0.99) * means,
        "B10 life": -np.log(0.9) * means,
        "median": np.log(2) * means,
        "mean": means,
        "reliability at 8": np.exp(-8 / means),
        "mean up to 8": means * (1 - np.exp(-8 / means)),
    }
    assert [row["name"] for row in fit["predictions"]] == list(expected)
    assert_allclose([*map(figures, fit["predictions"])], [*expected.values()], rtol=1e-4)
    assert_allclose(figures(fit["intervals"]["scale"]), means, rtol=1e-4)
    assert fit["standard_errors"]["scale"] == pytest.approx(16 / np.sqrt(3), rel=1e-4)


def test_a_one_sided_bound_and_the_note_on_few_failures(run):
    arguments = ("data.csv", *EXPON, "--level", "90%", "--bound", "lower")
    _, out, _ = run(*arguments)
    assert "90% profile lower bounds" in out and "--interval calibrated" in " ".join(out.split())
    document = strict(run(*arguments, "--interval", "log-wald", "--json")[1])
    b10 = document["fits"][0]["predictions"][0]
    expected = -np.log(0.9) * 16 * np.exp(-stats.norm.ppf(0.9) / np.sqrt(3))
    assert (b10["lower"], b10["upper"]) == (pytest.approx(expected, rel=1e-4), None)
    assert any("--interval calibrated" in note for note in document["notes"])


def test_the_calibrated_bound_of_a_complete_exponential_sample_is_chi_squares(run):
    options = "--interval calibrated --level 0.9 --bound lower --json"
    _, out, _ = run("data.csv", *EXPON, *options.split(), content="1\n2\n4\n7\n")
    # 999 resamples place a tail of 0.1 to within a standard error of 0.01.
    lower = strict(out)["fits"][0]["intervals"]["scale"]["lower"]
    assert stats.chi2.sf(28 / lower, 8) == pytest.approx(0.1, abs=0.03)


def test_remarks_on_a_fit_and_its_intervals_are_notes_not_warnings(run, monkeypatch):
    def doubtful(*arguments):
        found = find_intervals(*arguments)
        found.unconfirmed[1] = True
        return found

    find_intervals = interval_table.find_intervals
    monkeypatch.setattr(interval_table, "find_intervals", doubtful)
    status, out, err = run("data.csv", *EXPON, "--plot", "fit.svg")
    assert (status, err) == (0, "") and "could not be confirmed" in out
    document = strict(run("data.csv", *EXPON, "--json")[1])
    assert any("upper for B10 life" in note for note in document["notes"])
    assert document["fits"][0]["predictions"][0]["unconfirmed"] == ["upper"]


def test_goodness_of_fit(run):
    _, out, _ = run("carbon_fibre", *EXPON, "--gof", "--json")
    x, ks = ld.datasets.load("carbon_fibre"), strict(out)["fits"][0]["gof"]["ks"]
    assert ks["statistic"] == pytest.approx(stats.kstest(x / x.mean(), "expon").statistic, 1e-4)
    assert ks["pvalue"] == 0.001
    assert "Anderson-Darling" in run("data.csv", *EXPON, "--gof")[1]
    assert "No goodness-of-fit test" in run("data.csv", *EXPON, "--gof", content="<1\n2\n5\n")[1]


def test_one_fit_for_each_group(run, tmp_path):
    content = "hours,status,lot\n4,F,10\n8,S,10\n1,F,9\n3,F,9\n0,S,11\n7,F,12\n"
    arguments = ("data.csv", *EXPON, "--group", "lot")
    status, out, err = run(*arguments, "--json", "--plot", "lots.svg", content=content)
    groups = {group["group"]: group for group in strict(out)["groups"]}
    assert status == 0 and list(groups) == ["9", "10", "11", "12"]
    means = [group["fits"][0]["params"]["scale"] for group in groups.values() if group["fits"]]
    assert_allclose(means, [2, 12, 7], rtol=1e-5)
    assert "no failure" in groups["11"]["error"] and "no answers for lot = 11" in err
    assert "10: expon" in (tmp_path / "lots.svg").read_text(encoding="utf-8")
    means, test = run(*arguments, content=content)[1].split("\n\n")[-2:]
    assert test.startswith("No test of scale")
    assert [line.split()[:3] for line in means.splitlines()[:4]] == [
        ["lot", "distribution", "mean"],
        ["9", "expon", "2"],
        ["10", "expon", "12"],
        ["11", "no", "estimate"],
    ]


@pytest.mark.parametrize("link", [None, os.link, os.symlink], ids=["itself", "hard", "symbolic"])
def test_a_plot_never_replaces_the_input(run, tmp_path, monkeypatch, link):
    (source := tmp_path / "in.svg").write_text(TABLE)
    if link:
        link(source, tmp_path / "out.svg")
    with source.open() as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        for name in ("in.svg", "-"):
            status, _, err = run(name, "--plot", "out.svg" if link else "./in.svg")
            assert status == 2 and "would overwrite the input" in err
    assert source.read_text() == TABLE


def test_plot_is_saved_beside_json(run, tmp_path):
    pytest.importorskip("matplotlib")
    status, out, _ = run("data.csv", *EXPON, "--dist", "gamma", "--plot", "fit.svg", "--json")
    picture = (tmp_path / "fit.svg").read_text(encoding="utf-8")
    assert status == 0 and f"{strict(out)['best']}, fitted to 5 units" in picture
    assert "Best candidates" in picture and "Weibull probability plot" in picture


@pytest.mark.parametrize(
    ("arguments", "content", "message"),
    [
        ("absent.csv", "", "no such file: absent.csv"),
        ("data.csv", "time\n1\n2\noops\n4\n", "line 4"),
        ("data.csv", "time,status\n1,S\n2,S\n", "no failure"),
        ("data.csv --dist gamma", "0\n2\n", "gamma could not be fitted"),
        ("data.csv --dist weibul", TABLE, "no continuous distribution is named 'weibul'"),
        ("data.csv --eta 2", TABLE, "needs --method penalized"),
        ("data.csv --method penalized --eta nan", TABLE, "eta must be a finite number"),
        ("data.csv --method guess", TABLE, "invalid choice"),
        ("data.csv --sheet 2", TABLE, "--sheet applies to .xlsx"),
        ("data.csv --level 5", TABLE, "a confidence level such as 90 or 0.9"),
        ("data.csv --restricted-mean -1", TABLE, "needs one positive number"),
        ("data.csv --b-life 100", TABLE, "between 0 and 100"),
        ("data.csv --reliability-at 1,000", TABLE, "needs one number"),
        ("data.csv --group id", "id,time\na,1\nb,2\n", "there are no groups"),
        ("toy_prices --time 1", "", "--time applies to a file"),
        ("data.csv --plot absent/fit.png", TABLE, "cannot write"),
        ("data.csv --plot data.csv", TABLE, "--plot needs a name that ends in .png"),
    ],
)
def test_refusals_name_the_cause(run, arguments, content, message):
    status, out, err = run(*arguments.split(), "--json", content=content)
    assert (status, out) == (2, "")
    assert "lifedists: error: " in err and message in err


def test_a_plot_that_cannot_be_written(run, tmp_path):
    (tmp_path / "fit.svg").mkdir()
    status, out, err = run("data.csv", *EXPON, "--plot", "fit.svg", "--json")
    assert (status, out) == (2, "") and "cannot write fit.svg" in err


def test_missing_matplotlib_is_reported_before_fitting(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "matplotlib", None)
        status, out, err = run("data.csv", "--plot", "fit.png")
    assert (status, out) == (2, "") and "scipy_lifedists[plot]" in err


def test_help_and_version(run):
    assert run("--version") == (0, f"lifedists {ld.__version__}\n", "")
    status, out, _ = run("--help")
    assert status == 0 and "--decimal point|comma" in out and "generator_fans" in out


def test_interruption_is_quiet(run, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(cli, "Analysis", interrupt)
    status, _, err = run("data.csv")
    assert (status, err) == (130, "")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_narrow_terminal_encoding(run, monkeypatch, encoding):
    terminal = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", terminal)
        status, _, _ = run("data.csv", *EXPON, content="\u6642\u9593\n1\n2\n")
    assert status == 0 and rb"time from '\u6642\u9593'" in terminal.buffer.getvalue()


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as another error")
def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        done = subprocess.run([*COMMAND, "toy_prices"], stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (141, b"")
