# From the repository's root: docker build -f deploy/Dockerfile -t guildhall .
FROM node:24-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json ./
# The package's own `prepare` needs the sources, so only the native modules run their scripts in this layer.
RUN npm ci --ignore-scripts && npm rebuild better-sqlite3 bcrypto
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
COPY web web
RUN node scripts/setup.js --no-install && npm prune --omit=dev --ignore-scripts
# bcrypto is optional to npm, but an image without it would be slow and say so only in its log.
RUN node -e "require('bcrypto/lib/native/schnorr')"

FROM node:24-bookworm-slim
ENV NODE_ENV=production GUILDHALL_HOST=0.0.0.0 GUILDHALL_DATA=/data PORT=8888
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN install -d -o node -g node -m 0700 /data && ln -s /app/dist/cli/main.js /usr/local/bin/guildhall
USER node
VOLUME /data
EXPOSE 8888
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/health`).then(reply => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["guildhall"]
CMD ["serve", "--strict-port"]
