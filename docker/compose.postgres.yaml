# One node for HTTP and several workers, on PostgreSQL:
# COGNERE_API_KEY=… POSTGRES_PASSWORD=… docker compose -f docker/compose.postgres.yaml up --build --scale worker=4
x-settings: &settings
  Cognere__ApiKeys: ${COGNERE_API_KEY:?Set COGNERE_API_KEY to a long random text}
  ConnectionStrings__Postgres: Host=postgres;Database=cognere;Username=cognere;Password=${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
name: cognere-cluster
services:
  api:
    build: &build
      context: ..
      dockerfile: docker/Dockerfile
    depends_on: &database
      postgres:
        condition: service_healthy
    environment:
      <<: *settings
      Cognere__Workers: '0'
    ports:
      - '127.0.0.1:5080:5080'
    restart: unless-stopped
    mem_limit: 4g
  postgres:
    image: postgres:15
    volumes:
      - postgres:/var/lib/postgresql/data
    environment:
      POSTGRES_DB: cognere
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
      POSTGRES_USER: cognere
    command: ['postgres', '-c', 'max_connections=300']
    restart: unless-stopped
    healthcheck:
      test: ['CMD', 'pg_isready', '--host=127.0.0.1', '--username=cognere']
      interval: 2s
      retries: 30
  worker:
    build: *build
    depends_on: *database
    environment:
      <<: *settings
      Cognere__Workers: '2'
    restart: unless-stopped
    deploy:
      replicas: 2
    mem_limit: 4g
volumes:
  postgres: {}
