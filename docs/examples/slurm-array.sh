#!/bin/sh
# usage: sbatch --array=1-N slurm-array.sh SOURCE... -o DIR [options]
# Each task of the array fits one shard of a batch. The sources and DIR must be on a shared file system.
# To repeat single tasks, give their numbers and the first run's N: SHARDS=8 sbatch --array=3,5 ...
#SBATCH --job-name=brdf-batch
#SBATCH --cpus-per-task=1
#SBATCH --output=brdf-batch-%A-%a.log
exec brdf-factorize batch "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-N}/${SHARDS:-$SLURM_ARRAY_TASK_MAX}"
