//! An axum route that parses the same body with serde, and writes an answer of the same shape and
//! size. It solves nothing, and has no metrics, limits or time-outs.

use std::f64::consts::{E, PI};

use axum::body::Bytes;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::serve::ListenerExt;
use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
struct Request {
    ps: f64,
    pr: f64,
    d_rd: f64,
    users: Vec<User>,
}

#[derive(Deserialize)]
struct User {
    d_sr: f64,
    d_sd: f64,
}

#[derive(Serialize)]
struct Answer {
    scheme: &'static str,
    power: Vec<f64>,
    rate: Vec<f64>,
    status: Vec<&'static str>,
    sum_rate: f64,
    direct_sum_rate: f64,
    throughput_bps: f64,
    power_unused: f64,
    power_price: f64,
    optimality_gap: f64,
}

/// Without axum's `Json`, whose tracking of paths would make this an easier mark.
async fn allocate(body: Bytes) -> impl IntoResponse {
    let Request { ps, pr, d_rd, users } = serde_json::from_slice(&body).unwrap();
    let answer = Answer {
        scheme: "pas0",
        power: users.iter().map(|user| PI * user.d_sr).collect(),
        rate: users.iter().map(|user| E * user.d_sd).collect(),
        status: vec!["relayed"; users.len()],
        sum_rate: PI * pr,
        direct_sum_rate: E * pr,
        throughput_bps: 1e6 * PI * pr,
        power_unused: 0.0,
        power_price: d_rd / PI,
        optimality_gap: 1e-15 * E * ps,
    };
    let mut body = Vec::with_capacity(320 + 60 * users.len());
    serde_json::to_writer(&mut body, &answer).unwrap();
    ([(CONTENT_TYPE, "application/json")], body)
}

#[tokio::main]
pub async fn serve() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    eprintln!("listening on http://{}", listener.local_addr().unwrap());
    let listener = listener.tap_io(|stream| stream.set_nodelay(true).unwrap());
    let router = axum::Router::new().route("/v1/allocate", axum::routing::post(allocate));
    axum::serve(listener, router.into_make_service()).await.unwrap();
}
