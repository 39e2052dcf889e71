//! The real binary, over a socket and on the command line.

mod access;
mod allocate;
mod assign;
#[expect(dead_code, reason = "the library's tests use the rest")]
#[path = "../support/blocks.rs"]
mod blocks;
mod bodies;
mod commands;
mod compatibility;
#[cfg(target_os = "linux")]
#[path = "../support/costly.rs"]
mod costly;
mod cover;
mod csv;
mod csv_headings;
mod csv_units;
mod documents;
mod edges;
mod explorer_files;
mod faults;
mod geojson;
mod grants;
mod guide;
#[path = "../support/http.rs"]
mod http;
mod limits;
mod maps;
#[cfg(target_os = "linux")]
mod memory;
mod misread;
mod mistakes;
mod nr;
mod observability;
mod other_routes;
mod outputs;
mod overload;
mod protocol;
#[expect(dead_code, reason = "the library's tests use the rest")]
#[path = "../support/reference.rs"]
mod reference;
mod refusals;
mod relay_mistakes;
mod samples;
#[path = "../support/server.rs"]
mod server;
#[cfg(unix)]
mod shutdown;
mod standards;
mod tables;
#[cfg(target_os = "linux")]
mod threads;
mod timeouts;
mod trade;
