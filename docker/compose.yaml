# One node on SQLite: COGNERE_API_KEY=… docker compose -f docker/compose.yaml up --build
name: cognere
services:
  api:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    volumes:
      - data:/data
    environment:
      Cognere__ApiKeys: ${COGNERE_API_KEY:?Set COGNERE_API_KEY to a long random text}
    ports:
      - '127.0.0.1:5080:5080'
    restart: unless-stopped
    mem_limit: 4g
volumes:
  data: {}
