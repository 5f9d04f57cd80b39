#!/bin/bash
# One silo on each node. Usage: sbatch --nodes 4 silos.sbatch CONFIG
# Redis must outlive the allocation: jobs then go on from their checkpoints in the next one.
#SBATCH --job-name=cica-silos
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --mem=64G
#SBATCH --time=12:00:00
set -eu
export CICA_Threads="$SLURM_CPUS_PER_TASK"
# shellcheck disable=SC2016
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" sh -c 'CICA_Address=$(hostname) exec cica silo --config "$0"' "${1:?Give the configuration file.}"
