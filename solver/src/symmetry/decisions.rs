//! What a node says of each orbit, as bits, and permutations in the form that moves them fastest.

use segre_geometry::limits::MAX_ORBITS;

/// The orbits in a word of a mask.
pub(crate) const WORD: usize = 32;

pub(crate) type Mask = [u32; MAX_ORBITS / WORD];

pub(crate) const EMPTY: Mask = [0; MAX_ORBITS / WORD];

#[derive(Clone)]
pub(crate) struct Decisions {
    /// These are all decided.
    pub included: Mask,
    pub decided: Mask,
}

impl Default for Decisions {
    fn default() -> Self {
        Self { included: EMPTY, decided: EMPTY }
    }
}

impl Decisions {
    #[cfg(test)]
    pub fn mask(bits: impl Iterator<Item = bool>) -> Mask {
        let mut mask = EMPTY;
        bits.enumerate().for_each(|(i, bit)| mask[i / WORD] |= u32::from(bit) << (i % WORD));
        mask
    }

    pub fn includes(&self, orbit: usize) -> bool {
        self.included[orbit / WORD] >> (orbit % WORD) & 1 == 1
    }

    pub fn first_open(&self) -> usize {
        let whole = self.decided.iter().take_while(|&&word| word == u32::MAX).count();
        whole * WORD + self.decided.get(whole).map_or(0, |word| word.trailing_ones() as usize)
    }
}

/// Where each orbit stands in a mask. One that may be taken m times has m bits, of which bit t says that it is taken more
/// than t times. So masks compare as the multiplicities do, and a permutation moves an orbit's bits together.
#[derive(Clone)]
pub(crate) struct Bits {
    /// The first bit of each orbit, and last their number.
    starts: Vec<usize>,
}

impl Bits {
    pub fn new(boxes: impl IntoIterator<Item = u32>) -> Self {
        let mut starts = vec![0];
        boxes.into_iter().for_each(|most| starts.push(starts[starts.len() - 1] + most as usize));
        Self { starts }
    }

    pub fn count(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub fn fit(&self) -> bool {
        self.count() <= MAX_ORBITS
    }

    /// Whether each orbit has one bit.
    pub fn are_single(&self) -> bool {
        self.count() + 1 == self.starts.len()
    }

    pub fn first(&self, orbit: usize) -> usize {
        self.starts[orbit]
    }

    pub fn of(&self, orbit: usize) -> usize {
        self.starts[orbit + 1] - self.starts[orbit]
    }

    pub fn moved_by(&self, permutation: &[u16]) -> Vec<u16> {
        let bits =
            |&image: &u16| self.starts[usize::from(image)] as u16..self.starts[usize::from(image) + 1] as u16;
        permutation.iter().flat_map(bits).collect()
    }

    /// Sets the first so many bits of each orbit. It is empty if the bits do not fit.
    pub fn mask(&self, times: impl IntoIterator<Item = usize>) -> Mask {
        let mut mask = EMPTY;
        for (&start, times) in self.starts.iter().zip(times).filter(|_| self.fit()) {
            // Whether an orbit is in a set cannot be predicted, so its first bit takes no branch.
            mask[start / WORD] |= u32::from(times > 0) << (start % WORD);
            (start + 1..start + times).for_each(|bit| mask[bit / WORD] |= 1 << (bit % WORD));
        }
        mask
    }
}

/// For each bit of one word of an image, the byte of the mask that it comes from, and the bit of that byte.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(crate) struct Sources {
    pub bytes: [u8; WORD],
    /// Zero past the last orbit.
    pub bits: [u8; WORD],
}

#[derive(Clone, Default)]
pub(crate) struct Shuffle(pub Vec<Sources>);

impl Shuffle {
    pub fn new(permutation: &[u16]) -> Self {
        let sources = |orbits: &[u16]| {
            let mut sources = Sources::default();
            for (i, orbit) in orbits.iter().enumerate() {
                (sources.bytes[i], sources.bits[i]) = ((orbit / 8) as u8, 1 << (orbit % 8));
            }
            sources
        };
        Self(permutation.chunks(WORD).map(sources).collect())
    }
}

/// Writes the first words of the image, which says of orbit i what the decisions say of the permutation's entry i.
pub(crate) type Permute = fn(&Shuffle, &Decisions, &mut Decisions, usize);

/// A [`Permute`] for any processor.
pub(crate) fn permute(shuffle: &Shuffle, from: &Decisions, to: &mut Decisions, words: usize) {
    for (from, to) in [(&from.included, &mut to.included), (&from.decided, &mut to.decided)] {
        for (word, sources) in to.iter_mut().zip(&shuffle.0[..words]) {
            let byte = |number: u8| from[usize::from(number / 4)].to_le_bytes()[usize::from(number % 4)];
            let is_set = |i: usize| byte(sources.bytes[i]) & sources.bits[i] != 0;
            *word = (0..WORD).fold(0, |word, i| word | u32::from(is_set(i)) << i);
        }
    }
}
