//! Items in buckets: by small keys, from a counting sort, or in turn up to a size.

use bytemuck::Zeroable;

/// So many keys are read before anything is stored by them. Many virtual machines make each load
/// wait until the address of every earlier store is known.
const TOGETHER: usize = 8;

/// Items in the order of their keys. Items with the same key keep the order that they came in.
pub(crate) struct Buckets<T> {
    items: Vec<T>,
    /// Where each key's items start, and where the last one's end.
    bounds: Vec<u32>,
}

impl<T: Copy + Zeroable> Buckets<T> {
    /// Each item comes with its key, which is below `keys`.
    pub(crate) fn new(keys: usize, keyed: &[(u32, T)]) -> Self {
        let mut buckets = Self::default();
        buckets.refill(keys, [keyed].into_iter(), |&(key, item)| {
            (key as usize, item)
        });
        buckets
    }

    /// Starts anew in the same memory. `split` gives the key and the item of each of `parts`.
    pub(crate) fn refill<'a, U: 'a>(
        &mut self,
        keys: usize,
        parts: impl Iterator<Item = &'a [U]> + Clone,
        split: impl Fn(&U) -> (usize, T),
    ) {
        let key_of = |unsplit: &U| split(unsplit).0;
        let mut next = vec![0_u32; keys + 1];
        let take_place = |next: &mut [u32], key: usize| {
            next[key] += 1;
            next[key] as usize - 1
        };
        for (chunks, rest) in parts.clone().map(<[U]>::as_chunks::<TOGETHER>) {
            for keys in chunks.iter().map(|chunk| chunk.each_ref().map(key_of)) {
                keys.into_iter().for_each(|key| next[key + 1] += 1);
            }
            rest.iter().for_each(|it| next[key_of(it) + 1] += 1);
        }
        (0..keys).for_each(|key| next[key + 1] += next[key]);
        self.bounds.clone_from(&next);
        self.items.resize(next[keys] as usize, T::zeroed());

        let (items, next) = (&mut self.items[..], &mut next[..]);
        for (chunks, rest) in parts.map(<[U]>::as_chunks::<TOGETHER>) {
            for chunk in chunks {
                let mut places = [0; TOGETHER];
                (places.iter_mut().zip(chunk)).for_each(|(place, it)| *place = key_of(it));
                (places.iter_mut()).for_each(|place| *place = take_place(next, *place));
                (places.into_iter().zip(chunk)).for_each(|(place, it)| items[place] = split(it).1);
            }
            (rest.iter().map(&split)).for_each(|(key, item)| items[take_place(next, key)] = item);
        }
    }

    pub(crate) fn all(&self) -> &[T] {
        &self.items
    }

    /// How many items come before each key's, and how many there are.
    pub(crate) fn bounds(&self) -> &[u32] {
        &self.bounds
    }

    /// The keys that have any item, in ascending order.
    #[inline(always)]
    pub(crate) fn keys(&self) -> impl Iterator<Item = usize> {
        (0..self.bounds.len() - 1).filter(|&key| self.bounds[key] < self.bounds[key + 1])
    }

    #[inline(always)]
    pub(crate) fn of(&self, key: usize) -> &[T] {
        &self.items[self.bounds[key] as usize..self.bounds[key + 1] as usize]
    }
}

impl<T> Default for Buckets<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            bounds: vec![0],
        }
    }
}

/// Items in their order, in buckets that each close once their items' sizes add up to `full`.
pub(crate) fn filled_to<T>(
    full: usize,
    sized: impl IntoIterator<Item = (usize, T)>,
) -> Vec<Vec<T>> {
    let (mut buckets, mut open, mut held) = (Vec::new(), Vec::new(), 0);
    for (size, item) in sized {
        open.push(item);
        held += size;
        if held >= full {
            buckets.push(std::mem::take(&mut open));
            held = 0;
        }
    }
    buckets.extend((!open.is_empty()).then_some(open));
    buckets
}
