# Two nodes on one PostgreSQL, behind Caddy, which gets the TLS certificate. See docs/deploying.md.
name: guildhall

x-node: &node
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  stop_grace_period: 35s
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  ulimits:
    nofile: 65536
  environment:
    DATABASE_URL: postgres://guildhall:${POSTGRES_PASSWORD:?set it in deploy/.env}@postgres/guildhall
    GUILDHALL_SECRET: ${GUILDHALL_SECRET:?set it in deploy/.env}
    ADMIN_PUBKEY: ${ADMIN_PUBKEY:?set it in deploy/.env}
    RELAY_OUTSIDE_URL: wss://${DOMAIN:?set it in deploy/.env}
    GUILDHALL_TRUSTED_PROXIES: 172.28.88.0/24
  # Uploads are kept in the data folder, and either node may be asked for one.
  volumes: ['uploads:/data']
  networks: [front, database]
  depends_on:
    postgres: { condition: service_healthy }

services:
  node1: *node
  node2: *node

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: guildhall
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ['postgres:/var/lib/postgresql/data']
    networks: [database]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=guildhall]
      interval: 5s
      retries: 20

  proxy:
    image: caddy:2
    restart: unless-stopped
    ports: ['80:80', '443:443']
    environment:
      DOMAIN: ${DOMAIN}
    volumes: ['./Caddyfile:/etc/caddy/Caddyfile:ro', 'certificates:/data']
    networks: [front]
    depends_on: [node1, node2]

networks:
  front:
    ipam:
      config: [{ subnet: 172.28.88.0/24 }]
  database:
    internal: true

volumes:
  postgres:
  certificates:
  uploads:
