import os
import shutil
import subprocess
from importlib.metadata import version
from pathlib import Path

import pytest
import yaml

from tdvrp.parallel.ray.isolation import LOOPBACK

CLUSTER = Path(__file__).parents[1] / "cluster"


def test_rays_launcher_accepts_the_file_for_servers():
    from ray.autoscaler._private.util import prepare_config, validate_config

    config = prepare_config(yaml.safe_load((CLUSTER / "servers.yaml").read_text()))
    validate_config(config)
    assert config["auth_mode"] == "token" and config["max_workers"] == 2
    assert "--include-dashboard=false" in config["head_start_ray_commands"][-1]


def test_the_kuberay_file_has_our_ray_a_token_and_no_dashboard():
    spec = yaml.safe_load((CLUSTER / "kuberay.yaml").read_text())["spec"]
    assert spec["rayVersion"].split(".")[:2] == version("ray").split(".")[:2]
    assert spec["authOptions"] == {"mode": "token"}
    assert spec["headGroupSpec"]["rayStartParams"]["include-dashboard"] == "false"


@pytest.mark.skipif(not shutil.which("bash"), reason="there is no bash")
def test_the_slurm_script_is_valid_shell():
    subprocess.run(["bash", "-n", CLUSTER / "slurm.sbatch"], check=True)


@pytest.mark.skipif(not shutil.which("bash"), reason="there is no bash")
def test_the_shell_of_ray_down_finds_ray_on_a_server(tmp_path):
    installed = tmp_path / "tdvrp" / "venv" / "bin" / "ray"
    installed.parent.mkdir(parents=True)
    installed.write_text("#!/bin/sh\necho installed\n")
    installed.chmod(0o755)
    commands = yaml.safe_load((CLUSTER / "servers.yaml").read_text())["setup_commands"]
    linking = [each for each in commands if "tdvrp/bin" in each]
    script = "\n".join([*linking, *linking, "source ~/.bashrc", "ray --version"])
    server = {"HOME": str(tmp_path), "PATH": os.defpath}
    assert subprocess.check_output(["bash", "-ec", script], env=server, text=True) == "installed\n"
    assert (tmp_path / ".bashrc").read_text().count("PATH=") == 1


def test_the_job_keeps_its_results_on_a_volume_and_its_image_calls_nobody():
    claim, job, _ = yaml.safe_load_all((CLUSTER / "rayjob.yaml").read_text())
    cluster = job["spec"]["rayClusterSpec"]
    head = cluster["headGroupSpec"]["template"]["spec"]
    assert head["volumes"][0]["persistentVolumeClaim"]["claimName"] == claim["metadata"]["name"]
    mount = head["containers"][0]["volumeMounts"][0]["mountPath"]
    assert f"out={mount}/" in job["spec"]["entrypoint"]
    assert cluster["authOptions"] == {"mode": "token"}
    assert version("ray").startswith(cluster["rayVersion"].rpartition(".")[0])
    image = (CLUSTER / "Dockerfile").read_text()
    for name in ("RAY_USAGE_STATS_ENABLED", "RAY_USAGE_STATS_REPORT_URL"):
        assert f"{name}={LOOPBACK[name]}" in image
