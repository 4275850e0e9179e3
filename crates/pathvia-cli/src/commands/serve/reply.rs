//! Responses, and the way from a worker to the client.

use std::convert::Infallible;
use std::fmt::Display;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll, ready};

use hyper::StatusCode;
use hyper::body::{Body, Bytes, Frame, SizeHint};
use hyper::header::{self, HeaderValue};
use pathvia::CancelToken;
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

pub(super) const JSON: &str = "application/json";

const LONGEST_BACKLOG: usize = 8;

pub(super) type Response = hyper::Response<Content>;

/// Why a request gets no answer.
#[derive(Debug)]
pub(super) struct Refusal {
    pub status: StatusCode,
    pub message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Display) -> Self {
        Self { status, message: message.to_string() }
    }

    pub fn bad_request(message: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn unavailable(message: &str) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, message)
    }

    pub fn to_line(&self) -> Bytes {
        line(serde_json::json!({"error": self.message}).to_string())
    }

    pub fn into_response(self) -> Response {
        let mut response = whole(JSON, self.to_line());
        *response.status_mut() = self.status;
        if self.status == StatusCode::SERVICE_UNAVAILABLE {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
        }
        response
    }
}

impl From<pathvia::Error> for Refusal {
    fn from(error: pathvia::Error) -> Self {
        let is_ours = matches!(error, pathvia::Error::Internal(_));
        Self::new(if is_ours { StatusCode::INTERNAL_SERVER_ERROR } else { StatusCode::BAD_REQUEST }, error)
    }
}

pub(super) fn line(text: String) -> Bytes {
    (text + "\n").into()
}

pub(super) fn whole(media_type: &'static str, bytes: Bytes) -> Response {
    with_headers(media_type, Content { first: Some(bytes), rest: None })
}

/// `first`, and then each further piece as it comes.
pub(super) fn streamed(media_type: &'static str, first: Bytes, rest: Pieces) -> Response {
    with_headers(media_type, Content { first: Some(first), rest: Some(rest) })
}

fn with_headers(media_type: &'static str, content: Content) -> Response {
    let mut response = Response::new(content);
    let headers = [
        (header::CONTENT_TYPE, media_type),
        // The next server on this port may have another graph.
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_FRAME_OPTIONS, "DENY"),
    ];
    response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

/// A job's end of its request. Clones lead to the same client.
#[derive(Clone)]
pub(super) struct Client {
    sender: UnboundedSender<Piece>,
    /// How many pieces it has not taken yet.
    backlog: Arc<AtomicUsize>,
    /// Cancelled when the client has gone, or the server is ending.
    pub cancel: CancelToken,
}

/// The connection's end of a job. Dropping it cancels the job.
pub(super) struct Pieces {
    receiver: UnboundedReceiver<Piece>,
    backlog: Arc<AtomicUsize>,
    cancel: CancelToken,
}

type Piece = Result<Bytes, Refusal>;

pub(super) fn channel() -> (Client, Pieces) {
    let (sender, receiver) = mpsc::unbounded_channel();
    let client = Client { sender, backlog: Arc::default(), cancel: CancelToken::new() };
    let pieces = Pieces { receiver, backlog: Arc::clone(&client.backlog), cancel: client.cancel.clone() };
    (client, pieces)
}

impl Client {
    /// Never waits, so a client that does not read holds up no worker.
    pub fn send(&self, piece: Piece) {
        self.backlog.fetch_add(1, Ordering::Relaxed);
        // A client that has gone needs nothing.
        let _ = self.sender.send(piece);
    }

    /// Sends a line that a later one will outdate, unless the client is not keeping up.
    pub fn send_interim(&self, text: impl FnOnce() -> String) {
        if self.backlog.load(Ordering::Relaxed) < LONGEST_BACKLOG {
            self.send(Ok(line(text())));
        }
    }
}

impl Pieces {
    pub async fn next(&mut self) -> Option<Piece> {
        poll_fn(|context| self.poll_next(context)).await
    }

    fn poll_next(&mut self, context: &mut Context<'_>) -> Poll<Option<Piece>> {
        let piece = ready!(self.receiver.poll_recv(context));
        self.backlog.fetch_sub(piece.is_some().into(), Ordering::Relaxed);
        Poll::Ready(piece)
    }
}

impl Drop for Pieces {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

/// The body of a response.
pub(super) struct Content {
    first: Option<Bytes>,
    rest: Option<Pieces>,
}

impl Body for Content {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        let piece = match (self.first.take(), &mut self.rest) {
            (None, Some(rest)) => ready!(rest.poll_next(context)),
            (first, _) => first.map(Ok),
        };
        // The status has gone out by now, so a refusal is one more line.
        Poll::Ready(piece.map(|piece| Ok(Frame::data(piece.unwrap_or_else(|refusal| refusal.to_line())))))
    }

    fn size_hint(&self) -> SizeHint {
        match self.rest {
            Some(_) => SizeHint::new(),
            None => SizeHint::with_exact(self.first.as_ref().map_or(0, |bytes| bytes.len() as u64)),
        }
    }
}
