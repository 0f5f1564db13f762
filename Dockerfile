# The three commands, for use with FAIRENUM_DATABASE_URL and FAIRENUM_REDIS_URL.
# The image has no Postgres of its own.

FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY cmd cmd
COPY internal internal
COPY migrations migrations
ARG VERSION=devel
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X fairenum/cmd/internal/app.version=$VERSION" -o /out/ ./cmd/...

# Alpine rather than nothing, since external samplers are started through /bin/sh.
FROM alpine:3.22
COPY --from=build /out/ /usr/local/bin/
USER nobody
CMD ["worker"]
