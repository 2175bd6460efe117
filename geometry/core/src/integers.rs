//! Elementary number theory on machine integers.

use num_bigint::BigUint;

pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The distinct primes that divide `n`, in increasing order.
pub(crate) fn prime_divisors(mut n: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let mut p = 2;
    while p <= n / p {
        if n.is_multiple_of(p) {
            primes.push(p);
            while n.is_multiple_of(p) {
                n /= p;
            }
        }
        p += 1;
    }
    primes.extend((n > 1).then_some(n));
    primes
}

/// `base^exponent` in any monoid.
pub(crate) fn power<T: Clone>(one: T, base: &T, exponent: u64, times: impl Fn(&T, &T) -> T) -> T {
    let mut result = one;
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        result = times(&result, &result);
        if exponent >> bit & 1 == 1 {
            result = times(&result, base);
        }
    }
    result
}

/// The places of the bits that are set, in increasing order.
pub(crate) fn ones(word: u64) -> impl Iterator<Item = u32> {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(u64::trailing_zeros)
}

/// Bit n is set if some of these terms, each taken at most once, add up to n.
pub(crate) fn subset_sums(terms: &[u32]) -> BigUint {
    terms.iter().fold(BigUint::from(1u8), |sums, &term| (&sums << term) | sums)
}
