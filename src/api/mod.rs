//! JSON and CSV in and out, with no knowledge of sockets. The server and the command line both use it.

pub mod answer;
pub mod columns;
pub mod context;
pub mod csv;
pub mod decode;
pub mod id;
pub mod job;
pub mod json;
mod json_writer;
pub mod key;
pub mod limits;
pub mod operation;
pub mod plain;
pub mod refusal;
pub mod spec;
pub mod work;
