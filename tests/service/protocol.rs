//! HTTP/1.1 with keep-alive, and cleartext HTTP/2.

use axum::http::{Request, Version};
use http_body_util::BodyExt;
use hyper::client::conn::http2::{SendRequest, handshake};
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::net::TcpStream;
use tokio::task::JoinHandle;

use crate::http::{self, PATIENCE};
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
