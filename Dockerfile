FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/geolab && /opt/geolab/bin/pip install --no-cache-dir --constraint constraints.txt ".[s3]"

FROM python:3.11-slim
COPY --from=build /opt/geolab /opt/geolab
RUN useradd --system --uid 10001 geolab && install -d -o geolab -m 700 /data /data/files
ENV PATH=/opt/geolab/bin:$PATH GEOLAB_DATA_DIR=/data PYTHONUNBUFFERED=1
USER geolab
WORKDIR /data
EXPOSE 8000
CMD ["geolab", "web", "--host", "0.0.0.0"]
