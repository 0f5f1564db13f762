# Postgres, Redis and workers on one host:
#
#   docker compose up --detach --wait --scale worker=2
#   export FAIRENUM_DATABASE_URL=postgres://fairenum:fairenum@127.0.0.1:15432/fairenum
#   export FAIRENUM_REDIS_URL=redis://:fairenum@127.0.0.1:16379
#   enqueue --wait examples/magnet.coo
#
# On a host with other users, set FAIRENUM_PASSWORD (letters and digits) before the first start.
name: fairenum

services:
  postgres:
    image: postgres:17
    command: [postgres, -c, shared_buffers=512MB, -c, max_wal_size=4GB, -c, max_connections=300, -c, jit=off]
    environment:
      POSTGRES_USER: fairenum
      POSTGRES_PASSWORD: ${FAIRENUM_PASSWORD:-fairenum}
      POSTGRES_DB: fairenum
    ports: ["127.0.0.1:${FAIRENUM_POSTGRES_PORT:-15432}:5432"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    shm_size: 512m
    healthcheck:
      # Over TCP, because the server that sets up a new volume answers on the socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=fairenum]
      interval: 2s
      timeout: 3s
      start_period: 60s
    restart: unless-stopped

  redis:
    image: redis:7.2
    command: [redis-server, --requirepass, "${FAIRENUM_PASSWORD:-fairenum}"]
    environment:
      REDISCLI_AUTH: ${FAIRENUM_PASSWORD:-fairenum}
    ports: ["127.0.0.1:${FAIRENUM_REDIS_PORT:-16379}:6379"]
    volumes: ["redis:/data"] # not worth a backup: workers refill the queue from Postgres
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      timeout: 3s
      start_period: 10s
    restart: unless-stopped

  worker:
    build: .
    command: [worker, --listen, "9464"]
    environment:
      FAIRENUM_DATABASE_URL: postgres://fairenum:${FAIRENUM_PASSWORD:-fairenum}@postgres/fairenum
      FAIRENUM_REDIS_URL: redis://:${FAIRENUM_PASSWORD:-fairenum}@redis:6379
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      test: [CMD, worker, --check-health, "9464"]
      interval: 10s
      timeout: 5s
      start_period: 20s
    init: true # reaps what external samplers leave behind
    restart: unless-stopped

volumes:
  postgres:
  redis:
