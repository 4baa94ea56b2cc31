# One image for every Phlox program. From the repository's root:
#   docker build --file deploy/Dockerfile --tag phlox:0.1.0 .

# The full image has a C compiler. Both stages must have the same Python and the same Debian.
FROM python:3.11-bookworm AS build
ENV PHLOX_COMPILE=1 PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /src
COPY constraints.txt ./
RUN pip install --constraint constraints.txt setuptools mypy types-protobuf
COPY LICENSE README.md pyproject.toml setup.py ./
COPY services services
RUN pip wheel --no-build-isolation --no-deps --wheel-dir dist . \
    && python -m venv --without-pip /opt/phlox \
    && pip --python /opt/phlox/bin/python install --constraint constraints.txt dist/*.whl

FROM python:3.11-slim-bookworm
LABEL org.opencontainers.image.title="Phlox" \
      org.opencontainers.image.description="An options exchange on Kafka and Redis" \
      org.opencontainers.image.licenses="MIT"
COPY --from=build /opt/phlox /opt/phlox
ENV PATH=/opt/phlox/bin:$PATH PYTHONUNBUFFERED=1
RUN groupadd --gid 10001 phlox \
    && useradd --no-log-init --uid 10001 --gid 10001 --home-dir /tmp --no-create-home phlox \
    && python -c "from phlox.engine.exchange import is_compiled; assert is_compiled()"
# By number, so that Kubernetes can tell that it is not root.
USER 10001:10001
# The only path that needs to be writable.
WORKDIR /tmp
ENTRYPOINT ["phlox"]
CMD ["--help"]
