"""What test_solve.py runs on three ranks. The argument is a case."""

import json
import sys

import numpy as np
from mpi4py import MPI

import chronoflux

case = json.loads(sys.argv[1])
world = MPI.COMM_WORLD
alone = chronoflux.solve(case)
for comm in (world, world.Split(world.rank % 2)):
    shared = chronoflux.solve(case, comm=comm)
    assert (shared.summary["ranks"], shared.iterations) == (comm.size, alone.iterations)
    np.testing.assert_allclose(shared.final["E"], alone.final["E"], rtol=1e-12)
    np.testing.assert_allclose(shared["E"], alone["E"][: None if comm.rank == 0 else 0], rtol=1e-12)

try:
    chronoflux.solve(case, {"scheme.flux": "roo" if world.rank == 1 else "roe"}, comm=world)
except chronoflux.InputError as error:
    assert "roo" in str(error)
    print("checked")
