"""Under Slurm, of which these tests set only the variables."""

import os

from support.program import names, the_error


def step_of(tasks):
    return {**os.environ, "SLURM_STEP_NUM_TASKS": str(tasks)}


def test_tasks_that_mpi_leaves_unconnected_are_refused_with_the_cure(program):
    message = the_error(program.run(env=step_of(4), status=1))
    assert "4 tasks" in message
    assert "srun --mpi=pmix" in message
    assert names(program.folder) == {"case.json"}


def test_one_task_runs_and_so_does_mpirun_inside_a_step(program):
    program.run(env=step_of(1))
    assert "ranks:         2" in program.call("info", ranks=2, env=step_of(4)).stdout
