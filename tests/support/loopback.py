"""A pytest plugin: Ray reads these settings at its import, which may come during collection."""

import os

from tdvrp.parallel.ray.isolation import LOOPBACK

os.environ.update(LOOPBACK)
