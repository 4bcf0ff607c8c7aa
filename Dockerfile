FROM ubuntu:24.04 AS build
RUN apt-get update && apt-get install --yes --no-install-recommends ca-certificates dotnet-sdk-10.0
WORKDIR /source
COPY . .
RUN dotnet publish src/StreamEvt.Cli --output /app

FROM ubuntu:24.04
RUN apt-get update && apt-get install --yes --no-install-recommends ca-certificates tzdata aspnetcore-runtime-10.0 && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app .
COPY examples/data /data
RUN install --directory --owner ubuntu /state
USER ubuntu
ENTRYPOINT ["dotnet", "StreamEvt.Cli.dll"]
