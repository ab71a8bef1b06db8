services:
  folio-storage:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    ports:
      - "127.0.0.1:8000:8000"
    environment:
      DB_HOST: postgres
      DB_USERNAME: folio
      DB_PASSWORD: ${DB_PASSWORD:?choose a password for the database}
      FOLIO_ADMIN_PASSWORD: ${FOLIO_ADMIN_PASSWORD:?choose a password for the user admin}
      TIME_ZONE: ${TIME_ZONE:-UTC}
    volumes:
      - folio:/data
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: folio
      POSTGRES_PASSWORD: ${DB_PASSWORD:?choose a password for the database}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "folio"]
      interval: 5s

volumes:
  folio:
  postgres:
