FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/StreamEvt.Cli --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
WORKDIR /app
COPY --from=build /app .
COPY examples/data /data
USER $APP_UID
ENTRYPOINT ["dotnet", "StreamEvt.Cli.dll"]
