//! A blocking HTTP/1.1 client that sends exactly the bytes that it is given.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use serde_json::Value;

/// Turns a hang into a failure. Nothing is timed by it.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client(pub BufReader<TcpStream>);

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    headers: Vec<(String, String)>,
    pub body: String,
}

/// A request's first line and headers. `headers` are whole lines.
pub fn head(method: &str, path: &str, headers: &[&str], length: usize) -> Vec<u8> {
    let extra: String = headers.iter().map(|line| format!("{line}\r\n")).collect();
    format!("{method} {path} HTTP/1.1\r\nHost: test\r\nContent-Length: {length}\r\n{extra}\r\n")
        .into_bytes()
}

pub fn post(path: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Vec<u8> {
    [&head("POST", path, headers, body.as_ref().len()), body.as_ref()].concat()
}

impl Client {
    pub fn connect(address: SocketAddr) -> Self {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_write_timeout(Some(PATIENCE)).unwrap();
        Self(BufReader::new(stream))
    }

    pub fn send(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.get_mut().write_all(bytes).unwrap();
        self
    }

    pub fn reply(&mut self) -> Reply {
        let lines = self.0.by_ref().lines().map(Result::unwrap);
        let mut lines = lines.take_while(|line| !line.is_empty());
        let first = lines.next().expect("the connection closed with no answer");
        let pair = |line: String| {
            let (name, value) = line.split_once(": ").unwrap();
            (name.to_ascii_lowercase(), value.to_owned())
        };
        let (status, headers) = (first[9..12].parse().unwrap(), lines.map(pair).collect());
        let mut reply = Reply { status, headers, body: String::new() };
        let mut body = vec![0; reply.header("content-length").map_or(0, |n| n.parse().unwrap())];
        self.0.read_exact(&mut body).unwrap();
        reply.body = String::from_utf8(body).unwrap();
        reply
    }

    /// Waits for the server to end the connection, and returns how many more bytes came.
    pub fn until_closed(&mut self) -> usize {
        let mut rest = Vec::new();
        if let Err(error) = self.0.read_to_end(&mut rest) {
            assert_eq!(error.kind(), io::ErrorKind::ConnectionReset);
        }
        rest.len()
    }
}

impl Reply {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// The body of a 200.
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        assert_eq!(self.header("content-type"), Some("application/json"));
        serde_json::from_str(&self.body).unwrap()
    }

    /// The body of an error, which must be of this status and kind.
    #[track_caller]
    pub fn problem(&self, status: u16, kind: &str) -> Value {
        assert_eq!(self.status, status, "{:.400}", self.body);
        assert_eq!(self.header("content-type"), Some("application/problem+json"));
        assert_eq!(self.header("retry-after").is_some(), status == 503);
        let problem: Value = serde_json::from_str(&self.body).unwrap();
        assert_eq!(problem["type"], format!("urn:relay-power:{kind}"), "{problem}");
        assert_eq!(problem["status"], status);
        problem
    }
}

impl Reply {
    /// The kind and the pointer of each warning or fault, and the first one's words.
    #[allow(dead_code, reason = "the benchmarks do not use it")]
    pub fn remarks(&self) -> (String, serde_json::Value) {
        let body: serde_json::Value = serde_json::from_str(&self.body).unwrap();
        let all = &body[if self.status == 200 { "warnings" } else { "errors" }];
        let named = all.as_array().into_iter().flatten().flat_map(|remark| {
            [remark["kind"].as_str().unwrap_or("refused"), remark["pointer"].as_str().unwrap()]
        });
        (named.collect::<Vec<_>>().join(" "), all[0]["detail"].clone())
    }
}
