# PostgreSQL and Redis for local development. Both are reachable from this machine only.
services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_DB: shop
      POSTGRES_USER: shop
      POSTGRES_PASSWORD: shop
    ports:
      - "127.0.0.1:5432:5432"
    healthcheck:
      # Over TCP, because the image first runs a temporary server that listens on its socket alone.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=shop", "--dbname=shop"]
      interval: 2s
      timeout: 2s
      retries: 30

  redis:
    image: redis:7
    ports:
      - "127.0.0.1:6379:6379"
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 2s
      timeout: 2s
      retries: 30
