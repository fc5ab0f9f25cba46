FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json Directory.Build.props Directory.Packages.props .editorconfig ./
COPY examples/job.json examples/
COPY src src/
# One runtime only: OR-Tools' native libraries for all five are 330 MB, and the code can then be compiled ahead of time.
RUN dotnet publish src/Api -c Release --use-current-runtime --no-self-contained -p:UseAppHost=false -p:RunAnalyzers=false -o /app

# OR-Tools needs glibc, so not Alpine.
FROM mcr.microsoft.com/dotnet/aspnet:10.0
RUN mkdir /data && chown "$APP_UID" /data
COPY --from=build /app /app
USER $APP_UID
ENV V2G__DataDirectory=/data
EXPOSE 8080
ENTRYPOINT ["dotnet", "/app/V2GService.Api.dll"]
