//! Keys and passwords.

use std::collections::HashSet;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use crate::error::Result;
use crate::files::Text;

/// Who may use the server. Only hashes are compared, so the time that a wrong guess takes tells
/// nothing of the secrets.
#[derive(Default)]
pub(crate) struct Access {
    keys: HashSet<[u8; 32]>,
    /// Each of `USER:PASSWORD`.
    users: HashSet<[u8; 32]>,
}

impl Access {
    /// Reads a file with a key on each line, and one with `USER:PASSWORD` on each.
    pub(crate) fn read(keys: Option<&Path>, users: Option<&Path>) -> Result<Self> {
        let open = |path: Option<&Path>| path.map(Text::open).transpose();
        Self::parse(open(keys)?, open(users)?)
    }

    pub(super) fn parse(keys: Option<Text>, users: Option<Text>) -> Result<Self> {
        let is_key = |line: &str| line.bytes().all(|it| it.is_ascii_graphic());
        let is_user = |line: &str| {
            (line.split_once(':'))
                .is_some_and(|(user, password)| user.len().min(password.len()) > 0)
        };
        Ok(Self {
            keys: secrets(keys, "a key of ASCII characters without spaces", is_key)?,
            users: secrets(users, "USER:PASSWORD", is_user)?,
        })
    }

    /// Whether a request may come in with these values of `X-API-Key` and `Authorization`.
    pub(super) fn admits(&self, key: Option<&[u8]>, authorization: Option<&[u8]>) -> bool {
        let user = authorization.and_then(|value| {
            let (scheme, encoded) = value.split_at_checked("Basic ".len())?;
            let is_basic = scheme.eq_ignore_ascii_case(b"Basic ");
            BASE64_STANDARD.decode(encoded).ok().filter(|_| is_basic)
        });
        self.keys.is_empty() && self.users.is_empty()
            || key.is_some_and(|key| self.keys.contains(&hash(key)))
            || user.is_some_and(|user| self.users.contains(&hash(&user)))
    }
}

/// The hash of each line that is neither blank nor a comment. An error never quotes a line.
fn secrets(
    text: Option<Text>,
    expected: &str,
    is_valid: impl Fn(&str) -> bool,
) -> Result<HashSet<[u8; 32]>> {
    let mut hashes = HashSet::new();
    let Some(mut text) = text else {
        return Ok(hashes);
    };
    while let Some((line, number)) = text.next_numbered_line()? {
        match line.trim() {
            line if line.is_empty() || line.starts_with('#') => {}
            line if is_valid(line) => drop(hashes.insert(hash(line.as_bytes()))),
            _ => return Err((text.file_error(format!("expected {expected}"))).at_line(number)),
        }
    }
    match hashes.is_empty() {
        true => Err(text.file_error(format!("the file is empty; each line is {expected}"))),
        false => Ok(hashes),
    }
}

fn hash(secret: &[u8]) -> [u8; 32] {
    Sha256::digest(secret).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(keys: &str, users: &str) -> Result<Access> {
        let text = |lines: &str| Text::from_bytes("secrets", lines.into()).ok();
        Access::parse(text(keys), text(users))
    }

    #[test]
    fn only_a_listed_key_or_password_admits() {
        let access = parse("# for Boltz\n\nk1\r\n", "Aladdin:open sesame\n").unwrap();
        let admits =
            |key: &str, basic: &str| access.admits(Some(key.as_ref()), Some(basic.as_ref()));
        // The example of RFC 7617.
        assert!(admits("", "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==") && admits("k1", ""));
        assert!(!admits("", "Other QWxhZGRpbjpvcGVuIHNlc2FtZQ==") && !admits("k", "Basic azE="));
        assert!(!admits("# for Boltz", "Basic ") && !access.admits(None, None));
    }

    #[test]
    fn a_file_without_secrets_does_not_open_the_server_to_all() {
        let fault = |keys, users| parse(keys, users).err().unwrap().to_string();
        assert!(fault("# none yet\n", "a:b").starts_with("secrets: the file is empty"));
        assert_eq!(
            fault("k", "a:b\nsesame:"),
            "secrets:2: expected USER:PASSWORD"
        );
    }
}
