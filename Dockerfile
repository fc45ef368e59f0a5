FROM python:3.11-slim-trixie AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/geolab && /opt/geolab/bin/pip install --no-cache-dir --constraint constraints.txt ".[s3]"

FROM python:3.11-slim-trixie
# For backups over TLS, which the bundled clients lack. A version that Debian has not comes from PostgreSQL's packages.
ARG POSTGRES_CLIENTS=17
RUN apt-get update \
    && if ! apt-cache show postgresql-client-$POSTGRES_CLIENTS >/dev/null 2>&1; then \
        apt-get install -y --no-install-recommends postgresql-common \
        && /usr/share/postgresql-common/pgdg/apt.postgresql.org.sh -y; fi \
    && apt-get install -y --no-install-recommends postgresql-client-$POSTGRES_CLIENTS \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/geolab /opt/geolab
RUN useradd --system --uid 10001 geolab && install -d -o geolab -m 700 /data /data/files /backups
ENV PATH=/opt/geolab/bin:$PATH GEOLAB_DATA_DIR=/data PYTHONUNBUFFERED=1
USER geolab
WORKDIR /data
EXPOSE 8000
CMD ["geolab", "web", "--host", "0.0.0.0"]
