# The image for Kubernetes. In the checkout: docker build -f cluster/Dockerfile -t IMAGE .
FROM python:3.11-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 procps \
    && rm -rf /var/lib/apt/lists/*
COPY LICENSE README.md constraints.txt pyproject.toml /source/
COPY conf /source/conf
COPY examples /source/examples
COPY experiments /source/experiments
COPY hydra_plugins /source/hydra_plugins
COPY tdvrp /source/tdvrp
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source "ray[default]"
RUN useradd --create-home --uid 1000 tdvrp
USER 1000
WORKDIR /home/tdvrp
# With these, Ray reports no statistics, and does not ask the clouds' metadata addresses where it runs.
ENV RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=none:
RUN echo '{}' > ray_bootstrap_config.yaml
# The kernels serve processors like the builder's. docs/configuration.md says how to serve others.
RUN tdvrp compile
