# The service: see docs/service.md.
#   docker build -t tdvrp .
#   docker run -p 127.0.0.1:3000:3000 -e TDVRP_TOKEN -v tdvrp:/data \
#       -v ./city.osm.pbf:/city.osm.pbf:ro tdvrp map=/city.osm.pbf
FROM python:3.13-slim

# osmium needs Expat, and time zones need their database.
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 tzdata \
    && rm -rf /var/lib/apt/lists/*
RUN --mount=type=bind,target=/source,rw \
    pip install --no-cache-dir --constraint /source/constraints.txt /source
RUN useradd --create-home tdvrp && install -d -o tdvrp /data

# The volume keeps the database, the compiled kernels and the prepared map.
USER tdvrp
WORKDIR /data
VOLUME /data
ENV TDVRP_CACHE=/data/cache
EXPOSE 3000
HEALTHCHECK --start-period=10m CMD \
    ["python", "-c", "import urllib.request as r; r.urlopen('http://localhost:3000/health')"]
ENTRYPOINT ["tdvrp", "serve", "host=0.0.0.0"]
