FROM ubuntu:24.04 AS build
RUN apt-get update && apt-get install --yes --no-install-recommends ca-certificates dotnet-sdk-10.0 gcc libc6-dev zlib1g-dev
WORKDIR /source
COPY . .
RUN dotnet publish src/StreamEvt.Cli --use-current-runtime --output /app

FROM ubuntu:24.04
RUN apt-get update && apt-get install --yes --no-install-recommends ca-certificates tzdata && rm -rf /var/lib/apt/lists/*
COPY --from=build /app/streamevt /usr/local/bin/
COPY examples/data /data
RUN install --directory --owner ubuntu /state
USER ubuntu
ENTRYPOINT ["streamevt"]
