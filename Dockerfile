ARG RUST_IMAGE=rust:1.95.0-slim-trixie
ARG RUNTIME_IMAGE=gcr.io/distroless/cc-debian13:nonroot

FROM ${RUST_IMAGE} AS build
WORKDIR /build

# The dependencies are built against empty sources, in a layer that an edit to ours does not undo.
COPY Cargo.toml Cargo.lock ./
COPY solver/Cargo.toml solver/
COPY bindings/c/Cargo.toml bindings/c/
COPY bindings/fenv/Cargo.toml bindings/fenv/
COPY bindings/python/Cargo.toml bindings/python/
RUN mkdir -p src solver/src benches tests bindings/c/src bindings/fenv/src bindings/python/src \
    && touch bindings/c/src/lib.rs bindings/fenv/src/lib.rs bindings/python/src/lib.rs \
    && echo 'fn main() {}' > src/main.rs \
    && touch src/lib.rs solver/src/lib.rs benches/ratios.rs benches/service.rs tests/service.rs \
    && cargo build --release --locked

COPY solver/src solver/src
COPY src src
COPY examples/requests examples/requests
RUN touch src/main.rs src/lib.rs solver/src/lib.rs \
    && cargo build --release --locked \
    && strip target/release/relay-power

FROM ${RUNTIME_IMAGE}
COPY --from=build /build/target/release/relay-power /usr/local/bin/relay-power
ENV RELAY_POWER_LISTEN=0.0.0.0:8080 RELAY_POWER_LOG_FORMAT=json
USER 65532:65532
EXPOSE 8080
HEALTHCHECK --interval=5s --timeout=3s CMD ["/usr/local/bin/relay-power", "healthcheck"]
ENTRYPOINT ["/usr/local/bin/relay-power"]
CMD ["serve"]
