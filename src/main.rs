//! The `relay-power` binary.

/// Serves about 5% more requests of 1,000 users than the system's allocator does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    relay_power::run_cli()
}
