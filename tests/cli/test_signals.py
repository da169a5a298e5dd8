"""Progress on long work, and stopping it."""

import os
import pty
import re
import signal
import time

import pytest
from support.program import ENDLESS, LONG, TIMEOUT, UNFINISHED, names, read_until, summary, wait_until


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_summary_and_a_checkpoint(program, number):
    errors = program.interrupt(*ENDLESS, number=number, after="level")
    assert f"interrupted by {number.name}" in errors
    assert "--resume" in errors
    assert summary(program.out)["status"] == "interrupted"
    assert names(program.out) == {"summary.json", UNFINISHED}
    assert names(program.out / UNFINISHED) == {"checkpoint.chronoflux", "frames.h5"}


def test_a_second_signal_ends_a_run_that_cannot_stop(program):
    with program.started(*LONG) as process:
        read_until(process, "window 2 ")
        # Fill the pipe, so that the run is stuck on its next line.
        pipe = os.open(f"/proc/self/fd/{process.stdout.fileno()}", os.O_WRONLY | os.O_NONBLOCK)
        with pytest.raises(BlockingIOError):
            while True:
                os.write(pipe, b" ")
        os.close(pipe)
        process.send_signal(signal.SIGINT)
        time.sleep(0.5)
        assert process.poll() is None
        process.send_signal(signal.SIGINT)
        assert process.wait(TIMEOUT) == 130


def test_a_signal_to_the_launcher_reaches_the_checkpoint(program):
    with program.started(*ENDLESS, ranks=2) as process:
        wait_until((program.out / UNFINISHED / "frames.h5").exists)
        process.terminate()
        process.communicate(timeout=TIMEOUT)
    assert process.returncode != 0
    assert summary(program.out)["status"] == "interrupted"


def test_a_terminal_gets_one_progress_line(program):
    screen, terminal = pty.openpty()
    with program.started(*ENDLESS, stdout=terminal, env={**os.environ, "TERM": "xterm"}):
        os.close(terminal)
        text = b""
        while text.count(b"\r\x1b[K") < 3:
            text += os.read(screen, 4096)
    os.close(screen)
    progress = text[text.index(b"\r\x1b[K") :]
    assert b"of 1000000000" in progress
    assert b"\n" not in progress


def test_the_progress_line_returns_after_every_other_line(program):
    screen, terminal = pty.openpty()
    program.run("--set", "solver.window=16", stdout=terminal, env={**os.environ, "TERM": "xterm"})
    os.close(terminal)
    text = b""
    while b"Results:" not in text:
        text += os.read(screen, 4096)
    os.close(screen)
    assert re.search(rb"window 2 [^\n]*\n\r\x1b\[K 50%.*window 3 [^\n]*\n\r\x1b\[K 75%", text, re.DOTALL)
