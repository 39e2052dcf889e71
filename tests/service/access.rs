//! Who may call the service: bearer keys, the address that it listens on, and other sites' pages.

use crate::http;
use crate::samples::{ALLOCATE, POST_ROUTES, scratch, three_users};
use crate::server::{Server, binary};

#[test]
fn keys_guard_the_post_routes_and_are_never_repeated() {
    let file = scratch("keys").join("keys.txt");
    std::fs::write(
        &file,
        "\u{feff}# the scheduler\r\nsecret-one\r\n  #\r\n\t#old\r\n\r\nsecret-two\r\n",
    )
    .unwrap();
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
            "Authorization: Bearer #",
            "Authorization: Bearer #old",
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

/// The message of a service that must not start. The port is taken, so one that tried would fail too.
fn refusal_to_start(host: &str, variables: &[(&str, &str)]) -> String {
    let taken = Server::start(&[]);
    let listen = format!("--listen={host}:{}", taken.address.port());
    let output = binary().arg(listen).envs(variables.to_vec()).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_misnamed_variable_for_keys_stops_the_start() {
    for name in ["RELAY_POWER_API_KEY", "RELAY_POWER_KEY", "RELAY_POWER_API_KEYS_FILE"] {
        let message = refusal_to_start("127.0.0.1", &[(name, "secret")]);
        assert!(message.contains(&format!("{name} is not read")), "{message}");
        assert!(message.contains("in RELAY_POWER_API_KEYS") && !message.contains("secret"));
    }
    let beside_the_load_tests = [("RELAY_POWER_API_KEYS", "k"), ("RELAY_POWER_KEY", "k")];
    let server = Server::of(binary().arg("--listen=127.0.0.1:0").envs(beside_the_load_tests));
    assert_eq!(server.get("/v1/info").json()["key_required"], true);
}

#[test]
fn beyond_loopback_it_needs_keys_or_no_auth_and_keys_always_hold() {
    for variables in [&[][..], &[("RELAY_POWER_NO_AUTH", "false")]] {
        assert!(refusal_to_start("0.0.0.0", variables).contains("--no-auth"));
    }
    let status = |flags: &[&str], variables: &[(&str, &str)]| {
        let mut command = binary();
        command.arg("--listen=0.0.0.0:0").args(flags).envs(variables.to_vec());
        let mut server = Server::of(&mut command);
        server.address.set_ip([127, 0, 0, 1].into());
        server.post(ALLOCATE, three_users()).status
    };
    let keys = [("RELAY_POWER_API_KEYS", "k")];
    assert_eq!(status(&["--no-auth"], &[]), 200);
    assert_eq!(status(&[], &[("RELAY_POWER_NO_AUTH", "1")]), 200);
    assert_eq!(status(&[], &keys), 401);
    assert_eq!(status(&["--no-auth"], &keys), 401);
}

#[test]
fn a_post_for_another_sites_page_is_forbidden() {
    let server = Server::start(&[]);
    let send = |path, headers| server.send(&http::post(path, headers, three_users().to_string()));
    for headers in [
        &["Origin: https://other.example", "Sec-Fetch-Site: cross-site"][..],
        &["Origin: http://test:3000", "Sec-Fetch-Site: same-site"],
        &["Origin: http://other.example"],
        &["Origin: null"],
    ] {
        for path in POST_ROUTES.into_iter().chain(["/explorer/files/save/v1/allocate"]) {
            send(path, headers).problem(403, "forbidden");
        }
        assert_eq!(server.send(&http::head("GET", "/docs", headers, 0)).status, 200);
    }
    let behind_a_proxy = ["Origin: https://relay.example", "Sec-Fetch-Site: same-origin"];
    for headers in [&[][..], &["Origin: http://test"], &behind_a_proxy] {
        send(ALLOCATE, headers).json();
    }
}
