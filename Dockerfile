# Debian rather than Alpine: Temporal's worker library needs glibc.
FROM node:24-trixie-slim AS build
WORKDIR /app
COPY . .
RUN npm run setup && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24-trixie-slim
# Temporal's worker library takes its root certificates from the system.
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/bin bin
COPY --from=build /app/dist dist
COPY --from=build /app/package.json /app/LICENSE ./
RUN ln -s /app/bin/millrace.js /usr/local/bin/millrace
ENV NODE_ENV=production HOST=0.0.0.0
USER node
EXPOSE 3000
ENTRYPOINT ["millrace"]
CMD ["api"]
