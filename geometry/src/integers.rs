//! Elementary number theory on machine integers.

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
