# printf 'V2G_API_KEY=%s\nPOSTGRES_PASSWORD=%s\n' $(openssl rand -hex 24) $(openssl rand -hex 24) > .env
# docker compose up --build --scale worker=3
#
# Each node may use V2G_NODE_MEMORY, so the API and three workers take at most 6 GB. Set it in .env to suit the machine.

x-settings: &settings
  ConnectionStrings__Postgres: Host=postgres;Database=v2g;Username=v2g;Password=${POSTGRES_PASSWORD:?set it in .env}
  V2G__ApiKeys__0__Key: ${V2G_API_KEY:?set it in .env}
  V2G__ApiKeys__0__Access: write
  V2G__Workers: 1

x-node: &node
  build: .
  # A node sizes its jobs from this limit. The API has the same one, so that it accepts only jobs that fit a worker.
  mem_limit: ${V2G_NODE_MEMORY:-1536m}
  restart: unless-stopped
  depends_on:
    postgres:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: v2g
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - data:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "v2g"]
      interval: 2s
      retries: 30

  api:
    <<: *node
    environment:
      <<: *settings
      V2G__Role: api
    ports:
      - "127.0.0.1:5080:8080"

  worker:
    <<: *node
    environment:
      <<: *settings
      V2G__Role: worker

volumes:
  data:
