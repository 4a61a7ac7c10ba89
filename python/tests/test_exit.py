"""The interpreter ends while other threads are in the compiled module."""

import os
import subprocess
from pathlib import Path

import pytest
from conftest import command, python

# `Linger` keeps the interpreter in its shutdown for long enough that each thread asks for the GIL.
PROGRAM = """import threading, time, ksweep
ks = ksweep.Solver(L=22, boundary="periodic")
u = ks.run(ks.random(32), t_end=200)
{first}
class Linger:
    def __del__(self, sleep=time.sleep):
        sleep(0.5)
time.linger = Linger()
def work():
    while True:
        {call}
for _ in range(2):
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.3)
"""


@pytest.mark.parametrize(
    ("first", "call"),
    [
        ("", "ks.run(u, t_end=1e9)"),
        ("", "ks.run(u, t_end=10)"),
        ("", "ks.run(u, t_end=1e9, progress=lambda _: time.sleep(0.2))"),
        ("", "ks.lyapunov(u, t_end=1e9)"),
        ("ksweep._native.Results('out')", "ksweep._native.Results('out')"),
    ],
)
def test_a_daemon_thread_is_never_unwound_through_the_module(first, call):
    source = Path(__file__).with_name("thread_exit.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "watch.so", source], check=True)
    if first:
        Path("a.yaml").write_text("studies: {a: {L: 20, t_end: nu}}")
        command("run", "a.yaml", "--out", "out")
    watched = os.environ | {"LD_PRELOAD": os.path.abspath("watch.so")}
    python(PROGRAM.format(first=first, call=call), env=watched, timeout=120)


def test_a_function_at_exit_can_still_wait_for_a_thread_that_runs():
    code = """import atexit, threading
def last_words():
    leaving.set()
    worker.join()
    print(ks.run([0] * 8, t_end=1).size)
atexit.register(last_words)
import ksweep
ks, leaving = ksweep.Solver(L=22), threading.Event()
worker = threading.Thread(target=lambda: leaving.wait() and ks.run([0] * 8, t_end=1), daemon=True)
worker.start()"""
    assert python(code, timeout=120) == "8\n"
