//! What people open in a browser: the explorer, Swagger UI and the spec. All of it is in the binary.

use std::sync::Arc;

use axum::Router;
use axum::http::Uri;
use axum::http::header::{
    CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS,
};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use bytes::Bytes;
use utoipa_swagger_ui::Config;

use crate::api::refusal::{Kind, Refusal};
use crate::server::state::State;

const EXPLORER_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/// Swagger UI needs inline styles and images.
const SWAGGER_POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; \
    img-src 'self' data:; frame-ancestors 'none'";

macro_rules! scripts {
    ($($name:literal),* $(,)?) => {
        &[$((concat!("/explorer/", $name, ".js"), include_str!(concat!("../explorer/", $name, ".js")))),*]
    };
}

/// Path and content.
const SCRIPTS: &[(&str, &str)] = scripts![
    "api", "band", "busy", "camera", "controls", "dom", "files", "format", "gestures", "heat",
    "link", "main", "map", "marks", "panel", "paper", "places", "plan", "presets", "request",
    "save", "scene", "schemes", "settings", "slot", "table",
];
/// Path, type and content.
const OTHER_FILES: [(&str, &str, &str); 3] = [
    ("/", "text/html; charset=utf-8", include_str!("../explorer/index.html")),
    ("/explorer/icon.svg", "image/svg+xml", include_str!("../explorer/icon.svg")),
    ("/explorer/style.css", "text/css; charset=utf-8", include_str!("../explorer/style.css")),
];

pub fn router(spec: String) -> Router<Arc<State>> {
    let spec = Bytes::from(spec);
    let router = Router::new()
        .route("/openapi.json", get(async move || ([(CONTENT_TYPE, "application/json")], spec)))
        .route("/docs", get(swagger))
        .route("/docs/", get(swagger))
        .route("/docs/{file}", get(swagger));
    let scripts =
        SCRIPTS.iter().map(|&(path, script)| (path, "text/javascript; charset=utf-8", script));
    scripts.chain(OTHER_FILES).fold(router, |router, (path, kind, content)| {
        router.route(path, get(async move || page(kind, EXPLORER_POLICY, content.into())))
    })
}

fn page(content_type: &str, policy: &str, content: Bytes) -> Response {
    let headers = [
        (CONTENT_TYPE, content_type),
        (CONTENT_SECURITY_POLICY, policy),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (CACHE_CONTROL, "no-cache"),
    ];
    (headers, content).into_response()
}

async fn swagger(uri: Uri) -> Result<Response, Refusal> {
    let config = Config::from("../openapi.json")
        .validator_url("none")
        .try_it_out_enabled(true)
        .use_base_layout();
    let name = uri.path().strip_prefix("/docs/").unwrap_or_default();
    let file = utoipa_swagger_ui::serve(name, Arc::new(config)).ok().flatten();
    let file = file.ok_or_else(|| Refusal::new(Kind::NotFound, "Swagger UI has no such file"))?;
    let content = match (name, file.bytes) {
        // Its links are relative to `/docs/`. They must also work with no slash, and behind a prefix.
        ("", html) if !uri.path().ends_with('/') => String::from_utf8_lossy(&html)
            .replacen("<head>", "<head><base href=\"docs/\">", 1)
            .into(),
        (_, content) => Bytes::from_owner(content),
    };
    Ok(page(&file.content_type, SWAGGER_POLICY, content))
}
