"""The command line, from files to what it prints."""

import io
import json
import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import scipy_lifedists as ld
from scipy_lifedists._cli import main as cli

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


def test_a_degenerate_winner_is_flagged_and_passed_over(run):
    arguments = ("data.csv", "--dist", "weibull_min", *EXPON)
    status, out, _ = run(*arguments, content="3\n3\n3\n")
    assert status == 0 and out.split("\n\n")[1].splitlines()[2].endswith("degenerate")
    assert "expon, fitted by maximum likelihood" in out
    _, out, _ = run(*arguments, "--json", content="3\n3\n3\n")
    assert [fit["degenerate"] for fit in strict(out)["fits"]] == [False, True]
    assert strict(out)["best"] == "expon"


def test_plot_is_saved_beside_json(run, tmp_path):
    pytest.importorskip("matplotlib")
    status, out, _ = run("data.csv", *EXPON, "--dist", "gamma", "--plot", "fit.svg", "--json")
    picture = (tmp_path / "fit.svg").read_text(encoding="utf-8")
    assert status == 0 and f"{strict(out)['best']}, fitted to 5 units" in picture
    assert "Best candidates" in picture and "Q-Q" in picture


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

    monkeypatch.setattr(cli, "compare", interrupt)
    status, _, err = run("data.csv")
    assert (status, err) == (130, "")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_narrow_terminal_encoding(run, monkeypatch, encoding):
    terminal = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", terminal)
        status, _, _ = run("data.csv", "--dist", "gamma", content="\u6642\u9593\n1\n2\n")
    assert status == 0 and rb"time from '\u6642\u9593'" in terminal.buffer.getvalue()


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as another error")
def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        done = subprocess.run([*COMMAND, "toy_prices"], stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (141, b"")
