# An API, two workers and PostgreSQL. Put POSTGRES_PASSWORD and PRIVOL_API_KEYS in .env first.
name: privol

x-privol: &privol
  build: .
  restart: unless-stopped
  init: true
  read_only: true
  tmpfs: /tmp
  stop_grace_period: 30s
  depends_on:
    database:
      condition: service_healthy

# The password stays out of the URL, where it would have to be escaped.
x-database: &database
  PRIVOL_DATABASE_URL: postgresql://privol@database/privol
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}

services:
  api:
    <<: *privol
    command: [serve, --no-worker, --host, 0.0.0.0]
    environment:
      <<: *database
      PRIVOL_API_KEYS: ${PRIVOL_API_KEYS:?set PRIVOL_API_KEYS to caller:key}
      # Only this machine reaches the port below, so whatever calls it is the proxy. Name the proxy's
      # address here if you publish the port more widely.
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-*}
    ports:
      - 127.0.0.1:8000:8000

  worker:
    <<: *privol
    command: [worker]
    environment: *database
    # A worker serves no HTTP. The API's metric privol_workers counts those that are alive.
    healthcheck:
      disable: true
    deploy:
      replicas: 2

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: privol
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, privol]
      interval: 5s
      retries: 12
    volumes:
      - database:/var/lib/postgresql/data

volumes:
  database:
