//! The entry point for fuzzers.

use std::io;

use super::access::Access;
use super::archive::{self, Found};
use super::cache::Key;
use super::request::{Request, Route};
use crate::files::Text;

/// Reads `data` as a form, a ticket, a header and a file of secrets, and answers any form.
pub(crate) fn request(data: &[u8]) {
    for route in [Route::Msa, Route::Pair] {
        if let Ok(request) = Request::parse(route, data, 5) {
            assert!((request.queries.iter()).all(|it| !it.0.contains(['\0', '\n', '\t'])));
            let found = Vec::from_iter(request.chains.iter().map(|_| Found::default()));
            archive::write("", &request, &found, &mut io::sink()).unwrap();
        }
    }
    Key::parse(&String::from_utf8_lossy(data));
    let text = || Text::from_bytes("secrets", data.to_vec()).ok();
    for access in [Access::parse(text(), None), Access::parse(None, text())] {
        let _ = access.map(|it| it.admits(Some(data), Some(data)));
    }
}
