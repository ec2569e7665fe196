# Copy .env.example to .env and fill it in, then: docker compose up --build --wait
name: millrace

x-settings: &settings
  DATABASE_URL: postgres://millrace:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/millrace
  TEMPORAL_ADDRESS: temporal:7233
  TEMPORAL_NAMESPACE: millrace
  MILLRACE_TEMPORAL_UI_URL: http://127.0.0.1:${TEMPORAL_UI_PORT:-8233}
  MILLRACE_DATABASE_CONNECTIONS: 40
  MILLRACE_ADMIN_PASSWORD: ${MILLRACE_ADMIN_PASSWORD:?set it in .env}
  MILLRACE_ENV: ${MILLRACE_ENV:-development}

x-millrace: &millrace
  build: .
  # It reaps what is left of the commands that actions run.
  init: true
  restart: unless-stopped
  stop_grace_period: 60s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file:
    - path: millrace.env
      required: false
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 10s
    timeout: 10s
    # The API is ready only once the seeds are in.
    start_period: 10m

x-postgres: &postgres
  image: postgres:18-trixie
  restart: unless-stopped
  stop_grace_period: 90s
  shm_size: 256mb
  healthcheck:
    # Over TCP, because the server that sets up a new volume listens on its socket only.
    test: [CMD, pg_isready, --host=127.0.0.1]
    interval: 5s
    timeout: 5s
    start_period: 5m

services:
  api:
    <<: *millrace
    command: [api, --seeds, /seeds]
    environment: *settings
    ports: ["${API_ADDRESS:-127.0.0.1:3000}:3000"]
    volumes: ["${SEEDS:-./seeds}:/seeds:ro"]
    depends_on:
      postgres: { condition: service_healthy }
      temporal-namespace: { condition: service_completed_successfully }

  worker:
    <<: *millrace
    command: [worker]
    environment:
      <<: *settings
      REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
      MILLRACE_WORKER_PORT: 3000
    deploy:
      replicas: ${WORKERS:-2}
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
      temporal-namespace: { condition: service_completed_successfully }

  postgres:
    <<: *postgres
    command:
      - postgres
      - --max_connections=${POSTGRES_CONNECTIONS:-400}
      - --shared_buffers=256MB
      - --work_mem=16MB
      - --maintenance_work_mem=256MB
      - --max_wal_size=2GB
      - --checkpoint_timeout=15min
      - --random_page_cost=1.1
      # A failed statement and its detail quote the values of rows, which may be secrets.
      - --log_min_error_statement=panic
      - --log_error_verbosity=terse
    environment:
      POSTGRES_USER: millrace
      POSTGRES_DB: millrace
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      # As in the embedded server: text sorts the same whatever C library a later image has.
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale-provider=builtin --builtin-locale=C.UTF-8
      PGUSER: millrace
    # From 18 on, the image's volume is this folder, not data/ in it.
    volumes: ["postgres:/var/lib/postgresql"]

  # Workers fill the queues again from PostgreSQL, so it keeps nothing on disk.
  redis:
    image: redis:8.2-alpine
    restart: unless-stopped
    command: [redis-server, --requirepass, "${REDIS_PASSWORD:?set it in .env}", --save, ""]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD-SHELL, "redis-cli -p 6379 ping | grep -q PONG"]
      interval: 5s
      timeout: 5s
      start_period: 30s

  # A server of its own, so that workers cannot take Temporal's connections, and either volume can be replaced alone.
  temporal-postgres:
    <<: *postgres
    command: [postgres, --max_connections=200]
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: ${TEMPORAL_POSTGRES_PASSWORD:?set it in .env}
      PGUSER: temporal
    volumes: ["temporal-postgres:/var/lib/postgresql"]

  # Each step leaves alone what is there already, so this also upgrades the schema for a later server.
  temporal-schema:
    image: &temporal-tools temporalio/admin-tools:1.32.2
    entrypoint: [sh, -euc]
    command:
      - |
        temporal-sql-tool --db temporal_visibility create
        for store in temporal:temporal temporal_visibility:visibility; do
          temporal-sql-tool --db "$${store%:*}" setup-schema -v 0.0
          temporal-sql-tool --db "$${store%:*}" update-schema -d "/etc/temporal/schema/postgresql/v12/$${store#*:}/versioned"
        done
    environment:
      SQL_PLUGIN: postgres12
      SQL_HOST: temporal-postgres
      SQL_PORT: 5432
      SQL_USER: temporal
      SQL_PASSWORD: ${TEMPORAL_POSTGRES_PASSWORD:?set it in .env}
    depends_on:
      temporal-postgres: { condition: service_healthy }

  # It has no login, so no port of it is published.
  temporal:
    image: temporalio/server:1.32.2
    restart: unless-stopped
    stop_grace_period: 60s
    # The server does not start without a file of dynamic settings, and the image has none.
    entrypoint: [sh, -euc]
    command: ['echo "{}" > "$$DYNAMIC_CONFIG_FILE_PATH"; exec /etc/temporal/entrypoint.sh']
    environment:
      DB: postgres12
      DB_PORT: 5432
      POSTGRES_SEEDS: temporal-postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${TEMPORAL_POSTGRES_PASSWORD:?set it in .env}
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /tmp/dynamic-config.yaml
      LOG_LEVEL: warn
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, "7233"]
      interval: 5s
      timeout: 5s
      start_period: 2m
    depends_on:
      temporal-postgres: { condition: service_healthy }
      temporal-schema: { condition: service_completed_successfully }

  # The server opens its port before it answers, and a new namespace takes a moment to reach all its parts.
  temporal-namespace:
    image: *temporal-tools
    entrypoint: [sh, -euc]
    command:
      - |
        for try in $$(seq 60); do
          temporal workflow count --namespace "$$TEMPORAL_NAMESPACE" && exit
          temporal operator namespace create --namespace "$$TEMPORAL_NAMESPACE" --retention 720h || true
          sleep 1
        done
        exit 1
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_NAMESPACE: millrace
    depends_on:
      temporal: { condition: service_healthy }

  # It has no login either, and can end any job, so it stays on the host's loopback.
  temporal-ui:
    image: temporalio/ui:2.57.0
    restart: unless-stopped
    user: temporal
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_DEFAULT_NAMESPACE: millrace
      TEMPORAL_DISABLE_NEWS_FETCH: "true"
    ports: ["127.0.0.1:${TEMPORAL_UI_PORT:-8233}:8080"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/"]
      interval: 10s
      timeout: 5s
      start_period: 30s
    depends_on:
      temporal: { condition: service_healthy }

volumes:
  postgres:
  temporal-postgres:
