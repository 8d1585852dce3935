//! One job from start to end. `tests/predictors/` has the real clients, the limits and the cache.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use super::support::PSIFER;
use super::{project, query};

/// Ends with the test, however that goes.
struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

/// The body of the reply to a request.
fn ask(address: &str, start: &str, form: &str) -> Vec<u8> {
    let (mut stream, mut reply) = (TcpStream::connect(address).unwrap(), Vec::new());
    let length = form.len();
    write!(
        stream,
        "{start} HTTP/1.1\r\nHost: x\r\nContent-Length: {length}\r\n\r\n{form}"
    )
    .unwrap();
    stream.read_to_end(&mut reply).unwrap();
    let head = reply.windows(4).position(|it| it == b"\r\n\r\n").unwrap();
    reply.split_off(head + 4)
}

#[test]
fn the_servers_alignment_is_the_commands() {
    let scratch = project();
    let mut command = scratch.command(PSIFER);
    command.args("serve -d db.psdb --port 0 --cache cache".split(' '));
    let mut server = Server(command.stderr(Stdio::piped()).spawn().unwrap());
    let mut log = BufReader::new(server.0.stderr.take().unwrap()).lines();
    let address = |line: String| Some(line.strip_prefix("listening on http://")?.to_owned());
    let address = log.find_map(|line| address(line.unwrap())).unwrap();

    let json = |body: Vec<u8>| serde_json::from_slice::<serde_json::Value>(&body).unwrap();
    let form = format!("mode=all&q={}", query(&scratch, 0));
    let mut ticket = json(ask(&address, "POST /ticket/msa", &form));
    let id = ticket["id"].as_str().unwrap().to_owned();
    while ticket["status"] == "PENDING" || ticket["status"] == "RUNNING" {
        ticket = json(ask(&address, &format!("GET /ticket/{id}"), ""));
    }
    let archive = ask(&address, &format!("GET /result/download/{id}"), "");
    let mut archive = tar::Archive::new(flate2::read::GzDecoder::new(&archive[..]));
    let first = archive.entries().unwrap().next().unwrap().unwrap();

    (scratch.psifer("search -q q.fa -d db.psdb --out-dir run --write a3m --rows all")).ok();
    let expected = scratch.read("run/a.a3m") + "\0";
    assert!(expected.matches('>').count() > 10);
    assert_eq!(std::io::read_to_string(first).unwrap(), expected);
}
