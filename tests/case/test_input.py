"""The readers as users meet them: through the program, with caps on its memory and time."""

import json
import os
import resource

import pytest
from study.studies import SANITISED
from support.program import CASE, the_error

MIB = 1 << 20
STUDY = {"base": CASE, "runs": [{}]}


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
    if not SANITISED:  # The address sanitiser reserves terabytes of addresses.
        resource.setrlimit(resource.RLIMIT_DATA, (512 * MIB, 512 * MIB))


@pytest.mark.parametrize(("command", "document"), [("check", CASE), ("study", STUDY)])
def test_each_limit_is_a_quick_refusal(program, command, document):
    clean = json.dumps(document)
    texts = [
        (clean.ljust(MIB + 1), "1 MiB"),
        ("[" * MIB, "32 levels"),
        ('{"a":' * (MIB // 5), "32 levels"),
        (clean.replace('"u": 0.5', '"u": "' + "(" * 500_000 + '"'), "4096"),
        (clean.replace('"cells": 16', '"cells": 1073741824'), "memory"),
        ("{" + '"":0,' * 200_000 + "}", "unknown key"),
        ("[" + ("[" + "0," * 9000 + "],") * 58 + "]", "must be an object"),
    ]
    for text, cause in texts:
        (program.folder / "big.json").write_text(text)
        message = the_error(program.call(command, "big.json", status=2, preexec_fn=cap))
        assert "big.json" in message
        assert cause in message
        assert len(message) < 600
    assert "1 MiB" in the_error(program.call(command, "/dev/zero", status=2, preexec_fn=cap))
    (program.folder / "big.json").write_text(clean.ljust(MIB))
    program.call(command, "big.json", preexec_fn=cap)


def test_a_huge_data_file_is_a_quick_refusal(program):
    path = program.folder / "state.csv"
    words = ["check", "case.json", "--set", "initial.file=state.csv"]
    for text, cause in [("," * MIB, "needs a header"), ("rho,u,p\n" + '"' * MIB, "row 2")]:
        path.write_text(text)
        assert cause in the_error(program.call(*words, status=2, preexec_fn=cap))
    os.truncate(path, 1 << 34)
    assert "16 MiB" in the_error(program.call(*words, status=2, preexec_fn=cap))


def test_a_pipe_that_nothing_writes_to_is_not_awaited(program):
    os.mkfifo(program.folder / "pipe.json")
    assert "empty" in the_error(program.call("check", "pipe.json", status=2))


def test_a_final_state_goes_back_in_exactly(program):
    program.run(out="café au lait")
    final = program.folder / "café au lait" / "final.csv"
    # A step too short to change any digit.
    still = ["--set", "time.end=1e-300", "--set", "scheme.integrator=euler", "--set", "solver.method=sequential"]
    program.run("--set", "initial.file=café au lait/final.csv", *still)
    assert (program.out / "final.csv").read_bytes() == final.read_bytes()
