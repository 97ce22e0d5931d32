//! `⎕SQL` on SQLite, and on the server that `.ci/with-postgres` starts, if it has.

use crate::check::check;
use crate::folder::Folder;

fn server() -> Option<String> {
    std::env::var("QUADRANT_TEST_POSTGRES").ok().filter(|_| cfg!(feature = "postgres"))
}

#[test]
fn sqlite() {
    check(&include_str!("sql.txt").replace("SOURCE", "test.db"));
    check(include_str!("sqlite.txt"));
}

#[test]
fn postgres() {
    let Some(url) = server() else { return eprintln!("skipped: there is no server") };
    let authority = std::env::var("QUADRANT_TEST_AUTHORITY").unwrap();
    let transcripts = [include_str!("sql.txt"), include_str!("postgres.txt")].concat();
    check(
        &transcripts
            .replace("SOURCE", &url)
            .replace("AUTHORITY", &authority)
            .replace("NUMBERED", &url.replace("localhost", "127.0.0.1"))
            .replace("MISTYPED", &url.replace('@', "x@")),
    );
}

#[test]
fn a_server_that_is_silent_or_is_something_else_gives_a_code() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!(
        "⎕PW←200\n⎕SQL 'Connect' 'postgresql://u:secret@{}/d?connect_timeout=1'",
        listener.local_addr().unwrap()
    );
    let impostor = std::thread::spawn(move || {
        let streams = [b"".as_slice(), b"HTTP/1.1 400"].map(|reply| {
            let (mut stream, _) = listener.accept().unwrap();
            std::io::Write::write_all(&mut stream, reply).unwrap();
            stream
        });
        (listener, streams)
    });
    for cause in
        ["did not answer in time", "does not speak PostgreSQL"].iter().filter(|_| cfg!(feature = "postgres"))
    {
        let output = Folder::new().enter(&line);
        assert!(
            output.starts_with(" 3 8006 0 0") && output.contains(cause) && !output.contains("secret"),
            "{output}"
        );
    }
    drop(impostor);
}

#[test]
#[cfg(unix)]
fn an_endless_query_can_be_interrupted_and_the_connection_goes_on() {
    for source in [":memory:".to_string()].into_iter().chain(server()) {
        let mut setup = crate::terminal::Setup::new();
        setup.size = (160, 50);
        let mut terminal = setup.open();
        terminal.enters(&format!("'connected ',⍕↑⎕SQL 'Connect' '{source}'")).sees("connected 0 0 0 0");
        terminal.enters(
            "⎕SQL 'Do' 'with recursive r(n) as (select 1 union all select n from r) select count(*) from r'",
        );
        terminal.sees("running").presses("Ctrl-C").sees("INTERRUPT");
        terminal.enters("'then ',⍕↑3⊃⎕SQL 'Do' 'select 6*7'").sees("then 42");
    }
}
