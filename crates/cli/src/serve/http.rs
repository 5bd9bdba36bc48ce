//! Just enough HTTP/1.1: one request a connection, with limits on size, time and number.

use std::io::{self, Read, Write};
use std::net::{IpAddr, Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Browsers send all of localhost's cookies, whichever program set them.
const MAX_HEAD_BYTES: usize = 32 * 1024;
const MAX_HEADERS: usize = 64;
/// Room for the longest message, even with every character escaped.
const MAX_BODY_BYTES: usize = 16 * 1024;
const MAX_CONNECTIONS: usize = 64;
/// For a whole request, so that trickling bytes holds no connection either.
const REQUEST_TIME: Duration = Duration::from_secs(5);
const LINGER: Duration = Duration::from_secs(1);

const COMMON_HEADERS: &str = "Connection: close\r\n\
    Cache-Control: no-store\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Content-Security-Policy: default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n";

pub struct Request {
    pub method: String,
    /// Without the query.
    pub path: String,
    pub body: Vec<u8>,
    /// The address at which the client reached this computer.
    pub local_address: IpAddr,
    headers: Vec<(String, String)>,
}

impl Request {
    /// `name` is in lower case.
    pub fn header(&self, name: &str) -> Option<&str> {
        let (_, value) = self.headers.iter().find(|(each, _)| each == name)?;
        Some(value)
    }
}

pub struct Response {
    status: u16,
    content_type: &'static str,
    body: String,
}

impl Response {
    pub fn new(content_type: &'static str, body: &str) -> Self {
        Self {
            status: 200,
            content_type,
            body: body.into(),
        }
    }

    pub fn json(value: &Value) -> Self {
        Self::new("application/json", &format!("{value}\n"))
    }
}

pub struct Refusal {
    status: u16,
    cause: String,
}

impl Refusal {
    pub fn new(status: u16, cause: impl ToString) -> Self {
        Self {
            status,
            cause: cause.to_string(),
        }
    }
}

pub fn serve(
    listener: &TcpListener,
    answer: impl Fn(&Request) -> Result<Response, Refusal> + Send + Sync + 'static,
) {
    let answer = Arc::new(answer);
    loop {
        let has_room = Arc::strong_count(&answer) <= MAX_CONNECTIONS;
        let Some((stream, _)) = has_room.then(|| listener.accept().ok()).flatten() else {
            thread::sleep(Duration::from_millis(10));
            continue;
        };
        let answer = Arc::clone(&answer);
        // Without a thread the connection is closed, which is all that can be done.
        let _ = thread::Builder::new().spawn(move || converse(&stream, &*answer));
    }
}

fn converse(
    mut stream: &TcpStream,
    answer: &dyn Fn(&Request) -> Result<Response, Refusal>,
) -> io::Result<()> {
    stream.set_write_timeout(Some(REQUEST_TIME))?;
    let request = read_request(Timed::new(stream, REQUEST_TIME));
    let is_head = request
        .as_ref()
        .is_ok_and(|request| request.method == "HEAD");
    let Response {
        status,
        content_type,
        body,
    } = request
        .and_then(|request| answer(&request))
        .unwrap_or_else(|Refusal { status, cause }| Response {
            status,
            ..Response::json(&json!({ "error": cause }))
        });

    let (reason, extra_header) = match status {
        200 => ("OK", ""),
        400 => ("Bad Request", ""),
        401 => ("Unauthorized", "WWW-Authenticate: Bearer\r\n"),
        403 => ("Forbidden", ""),
        404 => ("Not Found", ""),
        405 => ("Method Not Allowed", "Allow: GET, HEAD, POST, PUT\r\n"),
        408 => ("Request Timeout", ""),
        411 => ("Length Required", ""),
        413 => ("Content Too Large", ""),
        431 => ("Request Header Fields Too Large", ""),
        _ => ("Internal Server Error", ""),
    };
    let text = format!(
        "HTTP/1.1 {status} {reason}\r\nContent-Type: {content_type}; charset=utf-8\r\n\
         Content-Length: {}\r\n{COMMON_HEADERS}{extra_header}\r\n{}",
        body.len(),
        if is_head { "" } else { &body }
    );
    stream.write_all(text.as_bytes())?;
    // Closing with bytes unread would reset the connection, and the client would miss the answer.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut Timed::new(stream, LINGER), &mut io::sink()).map(drop)
}

fn read_request(mut input: Timed) -> Result<Request, Refusal> {
    let incomplete = |_| Refusal::new(408, "the request did not arrive whole in time");
    let local_address = input.stream.local_addr().map_err(incomplete)?.ip();
    let mut received = Vec::new();
    let mut request = loop {
        let mut piece = [0; 4096];
        match input.read(&mut piece).map_err(incomplete)? {
            0 => return Err(Refusal::new(400, "the request ends early")),
            count => received.extend(&piece[..count]),
        }
        if let Some(request) = parse(&received, local_address)? {
            break request;
        }
    };

    if request.header("transfer-encoding").is_some() {
        return Err(Refusal::new(411, "send the body with a Content-Length"));
    }
    let length: u64 = (request.header("content-length").unwrap_or("0").parse())
        .map_err(|_| Refusal::new(400, "Content-Length is not a number"))?;
    if length > MAX_BODY_BYTES as u64 {
        return Err(Refusal::new(
            413,
            format!("the body has {length} bytes; the limit is {MAX_BODY_BYTES}"),
        ));
    }
    if request.header("expect").is_some() {
        input
            .stream
            .write_all(b"HTTP/1.1 100 Continue\r\n\r\n")
            .map_err(incomplete)?;
    }
    let early = request.body.len().min(length as usize);
    request.body.resize(length as usize, 0);
    input
        .read_exact(&mut request.body[early..])
        .map_err(incomplete)?;
    Ok(request)
}

/// The request with as much of its body as has come, or `None` while its head is incomplete.
fn parse(received: &[u8], local_address: IpAddr) -> Result<Option<Request>, Refusal> {
    let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
    let mut head = httparse::Request::new(&mut headers);
    let length = match head.parse(received) {
        Ok(httparse::Status::Complete(length)) => length,
        Ok(httparse::Status::Partial) if received.len() < MAX_HEAD_BYTES => return Ok(None),
        Ok(httparse::Status::Partial) | Err(httparse::Error::TooManyHeaders) => {
            return Err(Refusal::new(431, "the headers are too long"));
        }
        Err(error) => return Err(Refusal::new(400, format!("this is not HTTP: {error}"))),
    };
    let header = |header: &httparse::Header| {
        (
            header.name.to_ascii_lowercase(),
            String::from_utf8_lossy(header.value).into_owned(),
        )
    };
    Ok(Some(Request {
        method: head.method.unwrap_or_default().into(),
        path: head
            .path
            .and_then(|path| path.split('?').next())
            .unwrap_or_default()
            .into(),
        body: received[length..].into(),
        local_address,
        headers: head.headers.iter().map(header).collect(),
    }))
}

/// A stream whose reads fail from a deadline on.
struct Timed<'a> {
    stream: &'a TcpStream,
    deadline: Instant,
}

impl<'a> Timed<'a> {
    fn new(stream: &'a TcpStream, time: Duration) -> Self {
        Self {
            stream,
            deadline: Instant::now() + time,
        }
    }
}

impl Read for Timed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A timeout of zero is an error, as it should be here.
        self.stream.set_read_timeout(Some(
            self.deadline.saturating_duration_since(Instant::now()),
        ))?;
        self.stream.read(buffer)
    }
}
