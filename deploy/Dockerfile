# From the root of a clone: docker build -f deploy/Dockerfile -t phyloweave .
ARG NODE_IMAGE=docker.io/library/node:22-bookworm-slim
ARG NATS_IMAGE=docker.io/library/nats:2.12-alpine

FROM ${NATS_IMAGE} AS nats

FROM ${NODE_IMAGE} AS build
WORKDIR /opt/phyloweave
COPY package.json package-lock.json ./
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM ${NODE_IMAGE}
# With the broker in it, this one image is all that a Slurm or PBS job needs.
COPY --from=nats /usr/local/bin/nats-server /usr/local/bin/nats-server
COPY --from=build /opt/phyloweave/node_modules /opt/phyloweave/node_modules
COPY --from=build /opt/phyloweave/dist /opt/phyloweave/dist
COPY package.json LICENSE /opt/phyloweave/
COPY deploy /opt/phyloweave/deploy
COPY k8s /opt/phyloweave/k8s
COPY examples /opt/phyloweave/examples
RUN ln -s /opt/phyloweave/dist/cli/main.js /usr/local/bin/phyloweave && mkdir /work && chown 1000:1000 /work
# A number, since Kubernetes cannot tell from a name that the user is not root.
USER 1000:1000
WORKDIR /work
ENTRYPOINT ["phyloweave"]
CMD ["--help"]
