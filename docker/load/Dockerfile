ARG DEBIAN_IMAGE=debian:12.11-slim

FROM ${DEBIAN_IMAGE}
# A base that has the tools needs no network. Versions are not pinned, since Debian withdraws old ones.
# hadolint ignore=DL3008
RUN if ! { command -v wrk && command -v python3; }; then \
      apt-get update \
      && apt-get install --yes --no-install-recommends python3 wrk \
      && rm -rf /var/lib/apt/lists/*; \
    fi
COPY load_test.py post.lua /load/
USER 65532:65532
ENTRYPOINT ["python3", "-u", "/load/load_test.py"]
