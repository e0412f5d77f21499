# Production, behind your TLS proxy. The variables go in .env: see docs/running/deployment.md.

x-settings: &settings
  MTLT_SITE_URL: ${MTLT_SITE_URL:?the public address, such as https://registro.example.org}
  MTLT_SECRET_KEY: ${MTLT_SECRET_KEY:?generate one with openssl rand -hex 32}
  MTLT_FORMER_SECRET_KEYS: ${MTLT_FORMER_SECRET_KEYS:-}
  DATABASE_URL: postgres://mtlt_application:${MTLT_APPLICATION_PASSWORD:?generate one with openssl rand -hex 32}@postgres:5432/mtlt
  CELERY_BROKER_URL: redis://:${MTLT_REDIS_PASSWORD:?generate one with openssl rand -hex 32}@redis:6379/0
  MTLT_STORAGE_URL: ${MTLT_STORAGE_URL:-}
  MTLT_OIDC_ISSUER: ${MTLT_OIDC_ISSUER:-}
  MTLT_OIDC_CLIENT_ID: ${MTLT_OIDC_CLIENT_ID:-}
  MTLT_OIDC_CLIENT_SECRET: ${MTLT_OIDC_CLIENT_SECRET:-}
  MTLT_SWEEP_SECONDS: ${MTLT_SWEEP_SECONDS:-}
  MTLT_API_REQUESTS_PER_MINUTE: ${MTLT_API_REQUESTS_PER_MINUTE:-}
  MTLT_ARERA_DOWNLOAD: ${MTLT_ARERA_DOWNLOAD:-}
  MTLT_ARERA_URL: ${MTLT_ARERA_URL:-}
  MTLT_PORTALE_URL: ${MTLT_PORTALE_URL:-}
  MTLT_MASE_URL: ${MTLT_MASE_URL:-}
  MTLT_TSA_URL: ${MTLT_TSA_URL:-}
  MTLT_TRUST_ROOTS: ${MTLT_TRUST_ROOTS:-}
  MTLT_EMAIL_HOST: ${MTLT_EMAIL_HOST:-}
  MTLT_EMAIL_PORT: ${MTLT_EMAIL_PORT:-}
  MTLT_EMAIL_SECURITY: ${MTLT_EMAIL_SECURITY:-}
  MTLT_EMAIL_USER: ${MTLT_EMAIL_USER:-}
  MTLT_EMAIL_PASSWORD: ${MTLT_EMAIL_PASSWORD:-}
  MTLT_EMAIL_FROM: ${MTLT_EMAIL_FROM:-}

x-application: &application
  build: .
  environment: *settings
  volumes: ["data:/data"]
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-checked: &checked
  interval: 30s
  timeout: 15s
  start_period: 90s

services:
  # The only service that knows the owner's password. It ends before the others start.
  migrate:
    <<: *application
    command: [mtlt, prepare]
    environment:
      <<: *settings
      DATABASE_URL: postgres://mtlt_owner:${MTLT_OWNER_PASSWORD:?generate one with openssl rand -hex 32}@postgres:5432/mtlt
      MTLT_APPLICATION_ROLE: mtlt_application
      MTLT_APPLICATION_PASSWORD: ${MTLT_APPLICATION_PASSWORD}
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}

  web:
    <<: *application
    command: [mtlt, serve, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:${MTLT_PORT:-8000}:8000"]
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz', timeout=10)"]

  # Short and long jobs, each on processes of their own. For more: docker compose up -d --scale worker=2
  worker:
    <<: *application
    command: [mtlt, worker]
    healthcheck:
      <<: *checked
      test:
        - CMD-SHELL
        - >-
          celery --app mtlt_site --skip-checks inspect ping --timeout 5
          --destination celery@$$(hostname),long@$$(hostname) | grep -c pong | grep -qx 2

  beat:
    <<: *application
    command: [mtlt, beat]
    healthcheck:
      <<: *checked
      test: [CMD-SHELL, "find /data -maxdepth 1 -name 'beat-schedule*' -mmin -10 | grep -q ."]

  postgres:
    image: postgres:15-bookworm
    user: postgres
    # A failed statement and its details would put users' data in the log.
    command: [postgres, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse, -c, work_mem=32MB]
    environment:
      POSTGRES_DB: mtlt
      POSTGRES_USER: mtlt_owner
      POSTGRES_PASSWORD: ${MTLT_OWNER_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql/data"]
    shm_size: 256mb
    restart: unless-stopped
    healthcheck:
      <<: *checked
      interval: 5s
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, mtlt_owner, --dbname, mtlt]

  # It keeps nothing on disk: every job is also a row in PostgreSQL, which a sweep takes up.
  redis:
    image: redis:7-bookworm
    user: redis
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${MTLT_REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${MTLT_REDIS_PASSWORD}
    restart: unless-stopped
    healthcheck:
      <<: *checked
      interval: 5s
      test: [CMD-SHELL, "redis-cli -p 6379 ping | grep -q PONG"]

volumes:
  data:
  postgres:
