//! HTTP/1.1 with keep-alive, and cleartext HTTP/2.

use std::io::{Read, Write};

use axum::http::{Request, Version};
use http_body_util::BodyExt;
use hyper::client::conn::http2::{SendRequest, handshake};
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::net::TcpStream;
use tokio::task::JoinHandle;

use crate::http::{self, Client, PATIENCE};
use crate::samples::{ALLOCATE, many_users, three_users};
use crate::server::Server;

#[test]
fn one_connection_carries_pipelined_requests_and_errors() {
    let server = Server::start(&[]);
    let bodies = [three_users().to_string(), "{".to_owned(), "{}".to_owned()];
    let mut client = server.connect();
    client.send(&bodies.map(|body| http::post(ALLOCATE, &[], body)).concat().repeat(2));
    assert_eq!([0; 6].map(|_| client.reply().status), [200, 400, 422, 200, 400, 422]);
}

/// The sender, and a task that ends when the connection does.
async fn http2(server: &Server) -> (SendRequest<String>, JoinHandle<hyper::Result<()>>) {
    let stream = TokioIo::new(TcpStream::connect(server.address).await.unwrap());
    let (sender, connection) = handshake(TokioExecutor::new(), stream).await.unwrap();
    (sender, tokio::spawn(connection))
}

async fn allocate(mut sender: SendRequest<String>, body: String) -> String {
    let request = Request::post("http://test/v1/allocate").body(body).unwrap();
    let response = sender.send_request(request).await.unwrap();
    assert_eq!(response.version(), Version::HTTP_2);
    String::from_utf8(response.collect().await.unwrap().to_bytes().to_vec()).unwrap()
}

#[tokio::test]
async fn http2_streams_get_the_same_answers() {
    let server = Server::start(&[]);
    let (sender, _connection) = http2(&server).await;
    let bodies = [many_users(50_000), three_users(), many_users(16), "no object".into()];
    let streams = bodies.each_ref().map(|b| tokio::spawn(allocate(sender.clone(), b.to_string())));
    for (stream, body) in streams.into_iter().zip(bodies) {
        assert_eq!(stream.await.unwrap(), server.post(ALLOCATE, body).body);
    }
}

#[tokio::test]
async fn an_idle_http2_connection_is_closed_cleanly() {
    let server = Server::start(&["--idle-timeout=500ms", "--header-timeout=1h"]);
    let (sender, connection) = http2(&server).await;
    allocate(sender.clone(), three_users().to_string()).await;
    tokio::time::timeout(PATIENCE, connection).await.unwrap().unwrap().unwrap();
}

const DATA: u8 = 0;
const HEADERS: u8 = 1;
const RESET: u8 = 3;
const SETTINGS: u8 = 4;
const PING: u8 = 6;
const GOAWAY: u8 = 7;
const END_STREAM: u8 = 1;
const END_HEADERS: u8 = 4;

/// HTTP/2 by hand, for a client that does not do its part. Its one stream has the number 1.
impl Client {
    fn send_frame(&mut self, kind: u8, flags: u8, payload: &[u8]) -> &mut Self {
        let stream = u8::from(matches!(kind, DATA | HEADERS));
        let length = (payload.len() as u32).to_be_bytes();
        self.send(&[&length[1..], &[kind, flags, 0, 0, 0, stream], payload].concat())
    }

    /// `method` is its place in HPACK's static table: 2 for GET, and 3 for POST.
    fn open_stream(&mut self, method: u8, path: &str, flags: u8) -> &mut Self {
        let headers = [&[0x80 | method, 0x86, 0x04, path.len() as u8], path.as_bytes()].concat();
        self.send(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n").send_frame(SETTINGS, 0, &[]);
        self.send_frame(HEADERS, END_HEADERS | flags, &headers)
    }

    /// Returns the payload of the next frame of this kind. The stream must not be reset before it.
    fn read_until(&mut self, kind: u8) -> Vec<u8> {
        loop {
            let mut head = [0; 9];
            self.0.read_exact(&mut head).unwrap();
            let mut payload = vec![0; u32::from_be_bytes([0, head[0], head[1], head[2]]) as usize];
            self.0.read_exact(&mut payload).unwrap();
            assert_ne!(head[3], RESET);
            if head[3] == kind {
                return payload;
            }
        }
    }
}

#[test]
fn an_early_refusal_does_not_reset_its_http2_stream() {
    let server = Server::start(&["--max-body-bytes=10", "--body-timeout=1h"]);
    let mut client = server.connect();
    client.open_stream(3, ALLOCATE, 0).send_frame(DATA, 0, &[b' '; 11]);
    assert!(String::from_utf8(client.read_until(DATA)).unwrap().contains("too-large"));
    for _ in 0..2 {
        client.send_frame(DATA, 0, b"more").send_frame(PING, 0, &[0; 8]).read_until(PING);
    }
}

#[test]
fn an_http2_client_that_keeps_its_window_shut_is_dropped() {
    let server = Server::start(&["--body-timeout=1s", "--header-timeout=1h", "--idle-timeout=1h"]);
    let mut client = server.connect();
    // The spec is larger than a new stream's window.
    client.open_stream(2, "/openapi.json", END_STREAM);
    server.wait_for_metric(r#"rejections_total{reason="connection-timeout"}"#, 1.0);
    assert!(client.until_closed() < server.get("/openapi.json").body.len());
}

#[test]
fn an_unused_http2_connection_gets_a_goaway() {
    for flag in ["--header-timeout=2s", "--max-connections=1"] {
        let server = Server::start(&[flag]);
        let [_other, mut client] = [(); 2].map(|()| server.connect());
        client.send(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n").send_frame(SETTINGS, 0, &[]);
        let no_error = [0; 4];
        assert_eq!(client.read_until(GOAWAY)[4..], no_error);
        client.until_closed();
    }
}

#[test]
fn headers_may_have_about_128_kib_and_100_fields() {
    let server = Server::start(&[]);
    let status = |lines: Vec<String>| {
        let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
        let mut client = server.connect();
        // The refusal may come before all is sent.
        let _ = client.0.get_mut().write_all(&http::head("GET", "/healthz", &lines, 0));
        client.reply().status
    };
    let long = |kibibytes: usize| vec![format!("X-Long: {}", "x".repeat(kibibytes * 1024))];
    assert_eq!([status(long(127)), status(long(300))], [200, 431]);
    // `Host` and `Content-Length` count too.
    let many = |fields: usize| (2..fields).map(|field| format!("X-{field}: x")).collect();
    assert_eq!([status(many(100)), status(many(101))], [200, 431]);
}

#[cfg(unix)]
#[test]
fn an_idle_http2_client_does_not_hold_up_the_shutdown() {
    let mut server = Server::start(&["--shutdown-timeout=1h", "--idle-timeout=1h"]);
    let mut client = server.connect();
    assert_eq!(client.open_stream(2, "/healthz", END_STREAM).read_until(DATA), b"ok\n");
    server.signal("TERM");
    assert_eq!(server.exit_status().code(), Some(0));
}
