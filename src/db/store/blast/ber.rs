//! As much of ASN.1's Basic Encoding Rules (ITU-T X.690) as BLAST's headers use.

const CONSTRUCTED: u8 = 0x20;

/// The tag of a structure's first field or a choice's first variant. Later tags count up from it.
const FIRST_FIELD: u8 = 0xA0;

const INTEGER: u8 = 0x02;

/// The length byte which says that the content runs up to two zero bytes.
const INDEFINITE: u8 = 0x80;

/// A tag and its content.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    tag: u8,
    content: &'a [u8],
}

/// Takes a tag and a length off `bytes`. The length is `None` if it is indefinite.
fn take_head(bytes: &mut &[u8]) -> Option<(u8, Option<usize>)> {
    let tag = *bytes.split_off_first()?;
    let len = match *bytes.split_off_first()? {
        INDEFINITE => None,
        short @ ..INDEFINITE => Some(usize::from(short)),
        long => {
            let digits = bytes.split_off(..usize::from(long - INDEFINITE))?;
            Some(usize::try_from(big_endian(digits)?).ok()?)
        }
    };
    Some((tag, len))
}

fn big_endian(digits: &[u8]) -> Option<u64> {
    (digits.iter()).try_fold(0_u64, |value, &digit| {
        Some(value.checked_mul(256)? | u64::from(digit))
    })
}

impl<'a> Value<'a> {
    /// Takes one value off `bytes`. A counter tracks nesting, so no depth can overflow the stack.
    pub(super) fn take(bytes: &mut &'a [u8]) -> Option<Self> {
        let (tag, len) = take_head(bytes)?;
        if let Some(len) = len {
            let content = bytes.split_off(..len)?;
            return Some(Self { tag, content });
        }
        let start = *bytes;
        let mut depth = 1_usize;
        loop {
            let content = &start[..start.len() - bytes.len()];
            match take_head(bytes)? {
                (0, Some(0)) if depth == 1 => return Some(Self { tag, content }),
                (0, Some(0)) => depth -= 1,
                (_, Some(len)) => *bytes = bytes.get(len..)?,
                (_, None) => depth += 1,
            }
        }
    }

    /// The elements of a list, or the tagged fields of a structure.
    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        let mut rest = if self.tag & CONSTRUCTED == 0 {
            &[]
        } else {
            self.content
        };
        std::iter::from_fn(move || Self::take(&mut rest))
    }

    /// The number of this variant of a choice or field of a structure, and its value.
    pub(super) fn variant(self) -> Option<(u8, Self)> {
        Some((self.tag.checked_sub(FIRST_FIELD)?, self.children().next()?))
    }

    /// A structure's field, by its place in the definition.
    pub(super) fn field(self, place: u8) -> Option<Self> {
        let mut fields = self.children().filter_map(Self::variant);
        fields.find_map(|(found, value)| (found == place).then_some(value))
    }

    pub(super) fn integer(self) -> Option<u64> {
        (self.tag == INTEGER).then(|| big_endian(self.content))?
    }

    /// A string, or an integer in decimal.
    pub(super) fn text(self) -> String {
        match self.integer() {
            Some(integer) => integer.to_string(),
            None => String::from_utf8_lossy(self.content).into_owned(),
        }
    }
}
