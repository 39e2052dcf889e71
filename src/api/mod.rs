//! JSON and CSV in and out, with no knowledge of sockets. The server and the command line both use it.

pub mod answer;
pub mod columns;
pub mod csv;
pub mod decode;
pub mod id;
pub mod job;
pub mod json;
pub mod key;
pub mod limits;
pub mod operation;
pub mod plain;
pub mod refusal;
pub mod spec;
