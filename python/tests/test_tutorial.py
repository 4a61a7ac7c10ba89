"""Follows docs/tutorial.md, with the files, edits, commands and code that the page itself shows.

With KSWEEP_UPDATE_PICTURES=1, this also rewrites docs/pictures. `pytest -s` prints the real output.
"""

import contextlib
import io
import os
import re
import shlex
import shutil
import signal
import subprocess
import time
from pathlib import Path

import matplotlib
from conftest import PROJECT, SCRIPT

DOCS = PROJECT / "docs"

PIECE = re.compile(
    r"^```(?P<language>\w+)\n(?P<block>(?s:.*?))^```"
    r"|^    (?P<command>\S.*)"
    r"|\]\(pictures/(?P<picture>.*?)\)"
    r"|`(?P<file>\w+\.yaml)`",
    re.MULTILINE,
)

# Ids, times, sizes, the number of cores, measured values, and which seed came out worst.
VARYING = re.compile(
    r"\b[0-9a-f]{16}\b|[\d.]+ (?:ms|s|min|kB|MB|ranks?)\b|\d+%|\d\.\d{3,}|(?<=seed=)\d"
)


def stable(line):
    return " ".join(VARYING.sub("#", line).split())


def assert_shown(shown, output, counts):
    """Each shown line is in the output, in order. A `…` stands for any text."""
    lines = map(stable, output.splitlines())
    for line in shown.splitlines():
        if line != "…":
            pattern = re.escape(stable(line)).replace("…", ".*")
            if not counts:
                pattern = re.sub(r"\d+", r"\\d+", pattern)
            assert any(re.fullmatch(pattern, real) for real in lines), f"{line}\nnot in\n{output}"


def edit(file, diff):
    lines = diff.splitlines(keepends=True)
    old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
    text = file.read_text()
    assert text.count(old) == 1, diff
    file.write_text(text.replace(old, new))


def run(line):
    """The line's comment gives an exit status other than 0, and says whether to press Ctrl-C."""
    program, *words = shlex.split(line, comments=True)
    with subprocess.Popen(
        [SCRIPT if program == "ksweep" else program, *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        if "Ctrl-C" in line:
            # Only an unfinished case has this file, and seconds of work are left when it appears.
            while process.poll() is None and not any(
                Path().glob("results/*/cases/*/progress.json")
            ):
                time.sleep(0.005)
            process.send_signal(signal.SIGINT)
        output, _ = process.communicate()
    status = re.search(r"exit status (\d+)", line)
    assert process.returncode == (int(status[1]) if status else 0), f"{line}\n{output}"
    print(f"$ {line}\n{output}")
    return output


def execute(code, variables):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(code, variables)
    print(output.getvalue())
    return output.getvalue()


def check_picture(name):
    """`pictures/<campaign>.<figure>` is a copy of that campaign's figure."""
    campaign, figure = name.split(".", 1)
    drawn = Path("results", campaign, "figures", figure)
    if os.environ.get("KSWEEP_UPDATE_PICTURES"):
        shutil.copyfile(drawn, DOCS / "pictures" / name)
    assert drawn.is_file() and (DOCS / "pictures" / name).is_file()


def test_the_tutorial_does_what_it_shows():
    matplotlib.use("agg")
    file, output, variables = None, "", {}
    for step in (DOCS / "tutorial.md").read_text().split("\n## "):
        # How many cases end before an interruption depends on the machine.
        counts = "Ctrl-C" not in step
        for piece in PIECE.finditer(step):
            # A campaign or an edit belongs to the file that the text named last.
            if piece["file"]:
                file = Path(piece["file"])
            elif piece["command"]:
                output = run(piece["command"])
            elif piece["picture"]:
                check_picture(piece["picture"])
            elif piece["language"] == "yaml":
                file.write_text(piece["block"])
            elif piece["language"] == "diff":
                edit(file, piece["block"])
            elif piece["language"] == "python":
                output = execute(piece["block"], variables)
            else:
                assert piece["language"] == "text"
                assert_shown(piece["block"], output, counts)

    # What the page says in its text.
    short, *long = variables["summary"].rows(named=True)
    assert "the run stays near a regular state" in short["note"]
    assert len(long) == 5 and all(abs(row["time_mean_square_mean"] - 1.73) < 0.05 for row in long)
    assert Path("histogram.png").is_file() and Path("comparison.html").is_file()
