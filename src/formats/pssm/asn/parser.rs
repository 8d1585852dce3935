//! A pull parser for ASN.1 value notation. It builds no tree, so skipped values cost no memory.

use crate::error::{Error, Result};
use crate::files::Text;
use crate::sequence::MAX_QUERY_LENGTH;

/// A checkpoint nests about six deep, and an annotated query a few more.
const MAX_DEPTH: usize = 64;

/// Room for the longest query in hexadecimal.
const MAX_TOKEN: usize = 2 * MAX_QUERY_LENGTH;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Open,
    Close,
    Comma,
    /// A name or a number.
    Word(String),
    /// `"text"`.
    Quoted(String),
    /// The digits of `'0A'H`.
    Hex(String),
}

pub(super) struct Parser {
    text: Text,
    line: String,
    /// How many bytes of `line` are used up.
    used: usize,
    ahead: Option<Token>,
    depth: usize,
}

impl Parser {
    pub(super) fn new(text: Text) -> Self {
        Self {
            text,
            line: String::new(),
            used: 0,
            ahead: None,
            depth: 0,
        }
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.text.error(cause)
    }

    fn next_line(&mut self) -> Result<()> {
        let Some(line) = self.text.next_line()? else {
            return Err(self.error("the checkpoint is cut short"));
        };
        line.clone_into(&mut self.line);
        self.used = 0;
        Ok(())
    }

    /// Whether anything but blanks and comments is left in the file.
    pub(super) fn has_more(&mut self) -> Result<bool> {
        loop {
            let rest = self.line[self.used..].trim_start();
            self.used = self.line.len() - rest.len();
            if let Some(comment) = rest.strip_prefix("--") {
                self.used += 2 + comment.find("--").map_or(comment.len(), |end| end + 2);
            } else if !rest.is_empty() {
                return Ok(true);
            } else if self.text.next_line()?.is_some() {
                self.text.put_back();
                self.next_line()?;
            } else {
                return Ok(false);
            }
        }
    }

    fn take(&mut self, prefix: char) -> bool {
        let found = self.line[self.used..].starts_with(prefix);
        self.used += usize::from(found);
        found
    }

    /// The text up to the closing quote, without its line breaks.
    fn quoted(&mut self, quote: char) -> Result<String> {
        let mut content = String::new();
        while content.len() <= MAX_TOKEN {
            let rest = &self.line[self.used..];
            let Some(end) = rest.find(quote) else {
                content.push_str(rest);
                self.next_line()?;
                continue;
            };
            content.push_str(&rest[..end]);
            self.used += end + 1;
            if !self.take(quote) {
                return Ok(content);
            }
            content.push(quote);
        }
        Err(self.error(format!("a string is over {MAX_TOKEN} bytes long")))
    }

    fn scan(&mut self) -> Result<Token> {
        if !self.has_more()? {
            return Err(self.error("the checkpoint is cut short"));
        }
        Ok(if self.take('{') {
            self.depth += 1;
            if self.depth > MAX_DEPTH {
                return Err(self.error(format!("values are nested over {MAX_DEPTH} deep")));
            }
            Token::Open
        } else if self.take('}') {
            self.depth = self.depth.saturating_sub(1);
            Token::Close
        } else if self.take(',') {
            Token::Comma
        } else if self.take('"') {
            Token::Quoted(self.quoted('"')?)
        } else if self.take('\'') {
            let digits = self.quoted('\'')?;
            self.take('H');
            Token::Hex(digits)
        } else {
            let rest = &self.line[self.used..];
            let ends = |c: char| c.is_whitespace() || "{},\"'".contains(c);
            let word = &rest[..rest.find(ends).unwrap_or(rest.len())];
            self.used += word.len();
            Token::Word(word.to_owned())
        })
    }

    pub(super) fn next(&mut self) -> Result<Token> {
        self.ahead.take().map_or_else(|| self.scan(), Ok)
    }

    pub(super) fn peek(&mut self) -> Result<&Token> {
        let token = self.next()?;
        Ok(self.ahead.insert(token))
    }

    /// Takes the next token if it is this one.
    fn accept(&mut self, token: &Token) -> Result<bool> {
        self.peek()?;
        Ok(self.ahead.take_if(|ahead| ahead == token).is_some())
    }

    fn expect(&mut self, token: &Token, spelling: &str) -> Result<()> {
        match self.accept(token)? {
            true => Ok(()),
            false => Err(self.error(format!("expected {spelling}"))),
        }
    }

    pub(super) fn word(&mut self) -> Result<String> {
        match self.next()? {
            Token::Word(word) => Ok(word),
            _ => Err(self.error("expected a name or a number")),
        }
    }

    pub(super) fn string(&mut self) -> Result<String> {
        match self.next()? {
            Token::Quoted(text) => Ok(text),
            _ => Err(self.error("expected a quoted string")),
        }
    }

    /// A decimal, or `{ mantissa, base, exponent }`.
    pub(super) fn number(&mut self) -> Result<f64> {
        let mut spelling;
        if self.accept(&Token::Open)? {
            spelling = self.word()?;
            for token in [Token::Comma, Token::Word("10".into()), Token::Comma] {
                self.expect(&token, "a real number in base 10")?;
            }
            spelling = format!("{spelling}e{}", self.word()?);
            self.expect(&Token::Close, "`}`")?;
        } else {
            spelling = self.word()?;
        }
        (spelling
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite()))
        .ok_or_else(|| self.error(format!("`{spelling:.20}` is not a number")))
    }

    /// Calls `item` at each value of `{ a, b, ... }`.
    pub(super) fn items(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.expect(&Token::Open, "`{`")?;
        let mut first = true;
        while !self.accept(&Token::Close)? {
            if !std::mem::take(&mut first) {
                self.expect(&Token::Comma, "`,` or `}`")?;
            }
            item(self)?;
        }
        Ok(())
    }

    /// Calls `field` with each name of `{ name value, ... }`, and skips what it leaves unread.
    pub(super) fn fields(
        &mut self,
        mut field: impl FnMut(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        self.items(|parser| {
            let name = parser.word()?;
            let depth = parser.depth;
            field(parser, &name)?;
            loop {
                let closes = *parser.peek()? == Token::Close;
                if closes && parser.depth < depth
                    || parser.depth == depth && parser.ahead == Some(Token::Comma)
                {
                    return Ok(());
                }
                parser.ahead = None;
            }
        })
    }
}
