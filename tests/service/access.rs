//! Bearer keys.

use crate::http;
use crate::samples::{ALLOCATE, POST_ROUTES, scratch, three_users};
use crate::server::{Server, binary};

#[test]
fn keys_guard_the_post_routes_and_are_never_repeated() {
    let file = scratch("keys").join("keys.txt");
    std::fs::write(&file, "\u{feff}# the scheduler\r\nsecret-one\r\n\r\nsecret-two\r\n").unwrap();
    let mut command = binary();
    command.args(["--listen=127.0.0.1:0", "--log-level=debug", "--api-key-file"]).arg(file);
    let server = Server::of(command.env("RELAY_POWER_API_KEYS", "secret-three, secret-four"));
    let send =
        |path, header: &str| server.send(&http::post(path, &[header], three_users().to_string()));

    for key in ["Bearer secret-one", "bearer secret-two", "Bearer secret-four"] {
        send(ALLOCATE, &format!("Authorization: {key}")).json();
    }
    for path in POST_ROUTES {
        for header in [
            "Accept: */*",
            "Authorization: Bearer",
            "Authorization: Bearer secret-on",
            "Authorization: Bearer secret-one1",
            "Authorization: Basic secret-one",
        ] {
            let reply = send(path, header);
            reply.problem(401, "unauthorized");
            assert_eq!(reply.header("www-authenticate"), Some("Bearer realm=\"relay-power\""));
            assert!(!reply.body.contains("secret"));
        }
    }
    for path in ["/", "/docs", "/openapi.json", "/healthz", "/readyz", "/metrics"] {
        assert_eq!(server.get(path).status, 200);
    }
    assert_eq!(server.get("/v1/info").json()["key_required"], true);
    let log = server.into_log();
    assert!(log.contains("status=401") && !log.contains("secret"), "{log}");
}

#[test]
fn listening_beyond_loopback_with_no_key_is_warned_of() {
    let warns = |address: &str, keys: &[(&str, &str)]| {
        let mut server =
            Server::of(binary().env("RELAY_POWER_LISTEN", address).envs(keys.to_vec()));
        server.address.set_ip([127, 0, 0, 1].into());
        assert_eq!(server.get("/healthz").status, 200);
        server.into_log().contains("beyond loopback")
    };
    assert!(warns("0.0.0.0:0", &[]));
    assert!(!warns("0.0.0.0:0", &[("RELAY_POWER_API_KEYS", "k")]));
    assert!(!warns("127.0.0.1:0", &[]));
}
