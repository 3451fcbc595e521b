#!/usr/bin/env bash
# Runs `tdvrp solve` with these arguments on a Ray cluster that lasts as long as the allocation.
# With tdvrp's environment active:  sbatch cluster/slurm.sbatch FILE time_limit=3000 out=DIR
#SBATCH --job-name=tdvrp
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --mem-per-cpu=1500M
#SBATCH --time=01:00:00
#SBATCH --signal=B:TERM@120
set -euo pipefail

# The token reaches the nodes through srun's environment, and is in no file.
RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token

head=$SLURMD_NODENAME
port=$((20000 + SLURM_JOB_ID % 10000))
address=$(hostname):$port
others=$((SLURM_JOB_NUM_NODES - 1))
step=(srun --cpus-per-task="$SLURM_CPUS_PER_TASK")
node=(tdvrp node cpus="$SLURM_CPUS_PER_TASK") # which keeps Ray's sockets in a folder of short name

"${step[@]}" --nodes=1 --ntasks=1 --nodelist="$head" "${node[@]}" port="$port" &
if ((others > 0)); then
  "${step[@]}" --nodes="$others" --ntasks="$others" --exclude="$head" "${node[@]}" "$address" &
fi

timeout 300 python - "$address" $((SLURM_JOB_NUM_NODES * SLURM_CPUS_PER_TASK)) <<'WAIT_FOR_NODES'
import sys
from tdvrp.parallel.runtime import await_cluster

await_cluster(sys.argv[1], int(sys.argv[2]))
WAIT_FOR_NODES

# Through exec, Slurm's warning two minutes before the end reaches tdvrp, which writes its plans.
exec tdvrp solve "$@" address="$address"
