//! The page and the route for scripts.

use serde_json::json;

use super::guard::Guard;
use super::http::{Refusal, Request, Response};
use super::message::Change;
use super::{Sign, lock};
use crate::colour;

/// They hold nothing private, so they need no token: the page has to load before it can ask for one.
const FILES: [(&str, &str, &str); 3] = [
    ("/", "text/html", include_str!("page.html")),
    ("/page.css", "text/css", include_str!("page.css")),
    ("/page.js", "text/javascript", include_str!("page.js")),
];

pub fn answer(request: &Request, guard: &Guard, sign: &Sign) -> Result<Response, Refusal> {
    guard.check_site(request)?;
    let is_read = matches!(&*request.method, "GET" | "HEAD");
    if is_read && let Some((_, kind, content)) = FILES.iter().find(|file| file.0 == request.path) {
        return Ok(Response::new(kind, content));
    }
    guard.check_token(request)?;
    match (&*request.path, &*request.method) {
        ("/v1/message", _) if is_read => Ok(Response::json(&lock(&sign.message).to_json())),
        ("/v1/message", "POST" | "PUT") => change_message(request, sign),
        ("/v1/message", _) => Err(Refusal::new(405, "use GET, POST or PUT")),
        ("/preview", _) if is_read => Ok(preview(sign)),
        _ => Err(Refusal::new(404, "no such route; scripts use /v1/message")),
    }
}

fn change_message(request: &Request, sign: &Sign) -> Result<Response, Refusal> {
    let change = parse_change(request).map_err(|cause| Refusal::new(400, cause))?;
    let mut message = lock(&sign.message);
    let changed = message
        .with(change)
        .map_err(|cause| Refusal::new(400, cause))?;
    sign.store
        .save(&changed)
        .map_err(|error| Refusal::new(500, format!("{error:#}")))?;
    *message = changed;

    let mut answer = message.to_json();
    if let Some(warning) = sign.put_up(&message) {
        answer["warning"] = warning.into();
    }
    Ok(Response::json(&answer))
}

/// JSON if it says so; any other body is the text itself, which is what `curl -d` sends.
fn parse_change(request: &Request) -> Result<Change, String> {
    let body = str::from_utf8(&request.body).map_err(|_| "the body's encoding is not UTF-8")?;
    let body = body.trim_start_matches('\u{feff}');
    let kind = request
        .header("content-type")
        .unwrap_or_default()
        .to_ascii_lowercase();
    if kind.starts_with("application/json") {
        let object: serde_json::Map<_, _> = serde_json::from_str(body)
            .map_err(|error| format!("the body is no JSON object: {error}"))?;
        return serde_json::from_value(object.into()).map_err(|error| error.to_string());
    }
    Ok(Change {
        text: Some(body.trim_end_matches(['\r', '\n']).into()),
        ..Change::default()
    })
}

fn preview(sign: &Sign) -> Response {
    let picture = lock(&sign.preview).clone();
    let pixels: String = picture
        .pixels()
        .iter()
        .map(|&pixel| colour::hex(pixel))
        .collect();
    let (width, height) = picture.size();
    Response::json(&json!({ "width": width, "height": height, "pixels": pixels }))
}
