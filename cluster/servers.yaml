# Ray's launcher on your own servers. Fill in the addresses and the user, and then, in the checkout:
#   pip wheel --no-deps --wheel-dir dist . && cp constraints.txt dist/ && ray up cluster/servers.yaml
cluster_name: tdvrp
auth_mode: token  # `ray up` makes the token and copies it to every node

provider:
  type: local
  head_ip: HEAD_ADDRESS
  worker_ips: [WORKER_ADDRESS_1, WORKER_ADDRESS_2]

auth:
  ssh_user: USER

file_mounts:
  ~/tdvrp/dist: dist

# Every server needs the same Python, down to the patch level.
setup_commands:
  - python3 -m venv ~/tdvrp/venv
  - ~/tdvrp/venv/bin/pip install --constraint ~/tdvrp/dist/constraints.txt ~/tdvrp/dist/tdvrp-*.whl
  - ~/tdvrp/venv/bin/pip install --force-reinstall --no-deps ~/tdvrp/dist/tdvrp-*.whl
  # `ray down` runs a plain `ray stop` on each server, in a shell that has read ~/.bashrc.
  - mkdir -p ~/tdvrp/bin && ln -sf ~/tdvrp/venv/bin/ray ~/tdvrp/bin/ray
  - grep -qs tdvrp/bin ~/.bashrc || printf '\n%s\n' 'export PATH=~/tdvrp/bin:$PATH' >> ~/.bashrc

# Ray reports no statistics. The launcher's ray_bootstrap_config.yaml keeps it from metadata addresses.
head_start_ray_commands:
  - ~/tdvrp/venv/bin/ray stop
  - >-
    ulimit -n "$(ulimit -Hn)"; RAY_USAGE_STATS_REPORT_URL=none:
    ~/tdvrp/venv/bin/ray start --head --port=6379 --include-dashboard=false --disable-usage-stats
    --node-ip-address=HEAD_ADDRESS --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ~/tdvrp/venv/bin/ray stop
  - ulimit -n "$(ulimit -Hn)"; ~/tdvrp/venv/bin/ray start --address=$RAY_HEAD_IP:6379
