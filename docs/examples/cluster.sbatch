#!/usr/bin/env bash
#SBATCH --job-name=chronoflux
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@120
#SBATCH --requeue
# For a GPU build, also ask for one GPU a task, with --gpus-per-task=1.

export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK OMP_PROC_BIND=spread OMP_PLACES=cores

# The signal comes two minutes before the time limit, and the run checkpoints. Submit this again to go on.
resume=()
[[ ! -d results ]] || resume=(--resume)
# `srun --mpi=list` shows the choices. MPICH takes pmi2.
srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" chronoflux run case.json --output results "${resume[@]}"
