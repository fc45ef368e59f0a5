# Put POSTGRES_PASSWORD, GEOLAB_SECRET_KEY and GEOLAB_SETUP_CODE in .env first.
# See docs/administrator/use-external-services.md.
x-geolab: &geolab
  build: .
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgresql://geolab:${POSTGRES_PASSWORD:?set it in .env}@postgres/geolab
    REDIS_URL: redis://redis:6379/0
    GEOLAB_SECRET_KEY: ${GEOLAB_SECRET_KEY:?set it in .env}
    GEOLAB_SETUP_CODE: ${GEOLAB_SETUP_CODE:?set it in .env}
    GEOLAB_URL: ${GEOLAB_URL:-http://localhost:8000}
    # A proxy on the host reaches the port below from the gateway of one of Docker's networks.
    GEOLAB_TRUSTED_PROXIES: ${GEOLAB_TRUSTED_PROXIES:-172.16.0.0/12}
    GEOLAB_TIME_ZONE: ${GEOLAB_TIME_ZONE:-UTC}
    GEOLAB_BACKUP_DIR: /backups
  env_file: .env # for the optional settings, such as a bucket
  volumes:
    - data:/data
    - ${GEOLAB_BACKUP_DIR:-backups}:/backups # a folder of the host, if .env names one
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: geolab
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, geolab]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""] # jobs are kept in PostgreSQL
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  migrate:
    <<: *geolab
    command: [geolab, migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *geolab
    command: [geolab, web, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      start_period: 30s

  worker:
    <<: *geolab
    command: [geolab, worker, --queue, small]

  worker-large: # it also makes the nightly backup
    <<: *geolab
    command: [geolab, worker, --queue, large]

volumes:
  backups:
  data:
  database:
