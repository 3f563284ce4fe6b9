# Any Debian-like image with Python 3.11 or later, and its venv module.
ARG BASE_IMAGE=python:3.11-slim-bookworm

# hadolint ignore=DL3006
FROM ${BASE_IMAGE} AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PATH=/opt/privol/bin:$PATH
WORKDIR /source
COPY . .
# CBC's debugging build is 400 MB, and its other builds hold each library three times.
RUN python3 -m venv /opt/privol \
    && pip install --constraint constraints.txt . \
    && pip uninstall --yes pip setuptools \
    && rm -rf /opt/privol/lib/python3*/site-packages/cbcbox/cbc_dist_debug* \
    && hardlink --ignore-time /opt/privol/lib/python3*/site-packages/cbcbox

# hadolint ignore=DL3006
FROM ${BASE_IMAGE}
COPY --from=build /opt/privol /opt/privol
ENV PATH=/opt/privol/bin:$PATH \
    NUMBA_CACHE_DIR=/opt/privol/compiled \
    PRIVOL_DATABASE_URL=sqlite:////data/privol.db
# The loops are compiled for processors with AVX2 and without, and a process takes the best that it can run.
# Any user may write to /data, because Kubernetes and OpenShift assign an id of their own.
RUN NUMBA_CPU_NAME=generic python -c \
        "from solvers.runtime.precompiling import precompile; from solvers.warming import warm_up; precompile(warm_up)" \
    && chmod -R a+rX "$NUMBA_CACHE_DIR" \
    && useradd --uid 10001 --no-create-home privol \
    && install -d -o privol -g root -m 1777 /data
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=90s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); exit(c.getresponse().status != 200)"]
ENTRYPOINT ["privol"]
CMD ["serve", "--host", "0.0.0.0"]
