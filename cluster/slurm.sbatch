#!/usr/bin/env bash
# Runs `tdvrp solve` with these arguments on a Ray cluster that lasts as long as the allocation.
# With tdvrp's environment active:  sbatch cluster/slurm.sbatch FILE time_limit=3000 out=DIR
#SBATCH --job-name=tdvrp
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=01:00:00
#SBATCH --signal=B:TERM@120
set -euo pipefail

# The token reaches the nodes through srun's environment, and is in no file.
RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0

head=$SLURMD_NODENAME
port=$((20000 + SLURM_JOB_ID % 10000))
address=$(hostname):$port
others=$((SLURM_JOB_NUM_NODES - 1))
step=(srun --cpus-per-task="$SLURM_CPUS_PER_TASK")
start=(ray start --block --num-cpus="$SLURM_CPUS_PER_TASK")

"${step[@]}" --nodes=1 --ntasks=1 --nodelist="$head" \
  "${start[@]}" --head --port="$port" --include-dashboard=false &
timeout 120 bash -c "until ray health-check --address=$address 2>/dev/null; do sleep 2; done"
if ((others > 0)); then
  "${step[@]}" --nodes="$others" --ntasks="$others" --exclude="$head" \
    "${start[@]}" --address="$address" &
fi

timeout 300 python - "$address" "$SLURM_JOB_NUM_NODES" <<'WAIT_FOR_NODES'
import sys, time, ray

ray.init(address=sys.argv[1], logging_level="error")
while sum(node["Alive"] for node in ray.nodes()) < int(sys.argv[2]):
    time.sleep(1)
WAIT_FOR_NODES

# Through exec, Slurm's warning two minutes before the end reaches tdvrp, which writes its plans.
exec tdvrp solve "$@" address="$address"
