# Build from the repository's root: docker build -f docker/Dockerfile -t cognere .
# Add --platform linux/arm64 or linux/amd64 for another machine. It is cross-compiled, so nothing is emulated.
FROM --platform=$BUILDPLATFORM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG TARGETARCH
WORKDIR /source
COPY global.json Directory.Build.props Directory.Packages.props .editorconfig LICENSE ./
COPY examples examples
COPY src src
RUN dotnet publish src/Api --arch "$TARGETARCH" --output /app -p:RunAnalyzers=false && mkdir /data

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
COPY --from=build --chown=1654:1654 /data /data
COPY docker/healthcheck /app/healthcheck
# It listens on every address of the container, so it starts only with Cognere__ApiKeys or Cognere__AllowAnonymousRemote.
ENV ASPNETCORE_HTTP_PORTS=5080
ENV Cognere__DataDirectory=/data
ENV Cognere__LogFormat=json
# The base image's user "app".
USER 1654
VOLUME /data
EXPOSE 5080
HEALTHCHECK --interval=10s --timeout=5s --start-period=40s CMD ["bash", "/app/healthcheck"]
ENTRYPOINT ["dotnet", "/app/CoGNeRe.Api.dll"]
