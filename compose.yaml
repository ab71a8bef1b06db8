services:
  folio-storage:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 60s
    ports:
      - "127.0.0.1:8000:8000"
    environment:
      DB_HOST: postgres
      DB_USERNAME: folio
      DB_PASSWORD: ${DB_PASSWORD:?choose a password for the database}
      # Under its own name it would also be the password of every tenant that is added later.
      FOLIO_FIRST_PASSWORD: ${FOLIO_ADMIN_PASSWORD:?choose a password for the user admin}
      FOLIO_ALLOWED_HOSTS: ${FOLIO_ALLOWED_HOSTS:-}
      FOLIO_BEHIND_PROXY: ${FOLIO_BEHIND_PROXY:-false}
      FOLIO_HTTPS_ONLY: ${FOLIO_HTTPS_ONLY:-false}
      EMAIL_URL: ${EMAIL_URL:-}
      EMAIL_FROM: ${EMAIL_FROM:-}
      TIME_ZONE: ${TIME_ZONE:-}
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
