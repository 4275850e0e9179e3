//! Keeps other sites' pages away from a server on loopback.
//!
//! A browser lets any page post to this machine, which shows in `Origin`. A site may also point its own name at this
//! machine and then read the answers, which shows in `Host`.

use std::net::{IpAddr, SocketAddr};

use hyper::header::{HOST, ORIGIN};
use hyper::http::request::Parts;
use hyper::http::uri::Authority;
use hyper::{StatusCode, Uri};

use super::reply::Refusal;

pub(super) struct Guard {
    /// The name that the server was told to listen on. `None` off loopback, where it cannot know its names.
    own_name: Option<String>,
}

impl Guard {
    pub fn new(address: SocketAddr, name: &str) -> Self {
        Self { own_name: is_loopback(address.ip()).then(|| name.into()) }
    }

    pub fn is_on(&self) -> bool {
        self.own_name.is_some()
    }

    pub fn check(&self, request: &Parts) -> Result<(), Refusal> {
        if !self.is_on() {
            return Ok(());
        }
        let foreign = |header: &str| {
            Refusal::new(
                StatusCode::FORBIDDEN,
                format!("this server is for its own machine, and refuses that {header}"),
            )
        };
        let hosts = request.headers.get_all(HOST).iter().map(|host| Authority::try_from(host.as_bytes()).ok());
        // A tunnel may lead here from any port, so the one that counts is the one that the client asked for.
        let mut port = None;
        for host in hosts.chain(request.uri.authority().cloned().map(Some)) {
            port = host.filter(|host| self.is_own(host)).ok_or_else(|| foreign("Host"))?.port_u16();
        }
        let is_own_page = |origin: Uri| {
            origin.scheme_str() == Some("http")
                && origin.authority().is_some_and(|site| self.is_own(site) && site.port_u16() == port)
        };
        let mut origins = request.headers.get_all(ORIGIN).iter();
        let are_own = origins.all(|origin| Uri::try_from(origin.as_bytes()).is_ok_and(is_own_page));
        if are_own { Ok(()) } else { Err(foreign("Origin")) }
    }

    fn is_own(&self, authority: &Authority) -> bool {
        let host = authority.host().trim_matches(['[', ']']);
        let is_own_name = |name: &str| host.eq_ignore_ascii_case(name);
        let names_this_machine = is_own_name("localhost")
            || self.own_name.as_deref().is_some_and(is_own_name)
            || host.parse().is_ok_and(is_loopback);
        names_this_machine && !authority.as_str().contains('@')
    }
}

fn is_loopback(address: IpAddr) -> bool {
    address.to_canonical().is_loopback()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guard_is_on_for_loopback_alone() {
        let is_on = |address: &str| Guard::new(address.parse().unwrap(), "").is_on();
        assert!(["127.0.0.1:1", "127.8.0.2:1", "[::1]:1", "[::ffff:127.0.0.1]:1"].into_iter().all(is_on));
        assert!(!["0.0.0.0:1", "[::]:1", "192.0.2.1:1"].into_iter().any(is_on));
    }
}
