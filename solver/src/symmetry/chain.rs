//! Stabiliser chains, by Knuth's form of the Schreier–Sims algorithm (Knuth, 1991).

use num_bigint::BigUint;
use rand::Rng;

use crate::PlanError;

/// The image of each of 0, 1, 2, ….
pub(crate) type Permutation = Vec<u16>;

/// `inner`, then `outer`.
pub(crate) fn compose(outer: &[u16], inner: &[u16]) -> Permutation {
    inner.iter().map(|&x| outer[usize::from(x)]).collect()
}

pub(crate) fn inverse(permutation: &[u16]) -> Permutation {
    let mut inverse = vec![0; permutation.len()];
    (0..).zip(permutation).for_each(|(x, &image)| inverse[usize::from(image)] = x);
    inverse
}

pub(super) fn identity(degree: usize) -> Permutation {
    (0..degree as u16).collect()
}

pub(crate) fn is_permutation(images: &[u16], degree: usize) -> bool {
    let mut sorted = images.to_vec();
    sorted.sort_unstable();
    sorted == identity(degree)
}

/// The order of the group that permutations of the orbits generate.
pub fn group_order(orbit_count: usize, generators: &[Vec<u16>]) -> Result<BigUint, PlanError> {
    Chain::checked(orbit_count, generators).map(|chain| chain.order())
}

/// The elements that fix every point before `base`.
#[derive(Clone, Default)]
struct Link {
    generators: Vec<Permutation>,
    /// One element for each image of the base point, but for the identity.
    transversal: Vec<Permutation>,
    /// By image of the base point, the inverse of its element.
    inverses: Vec<Option<Permutation>>,
}

/// A permutation group, with the base 0, 1, 2, ….
#[derive(Clone)]
pub(crate) struct Chain {
    links: Vec<Link>,
}

impl Chain {
    pub fn new(degree: usize, generators: &[Permutation]) -> Self {
        let mut chain = Self { links: vec![Link::default(); degree] };
        generators.iter().for_each(|generator| chain.add_generator(0, generator.clone()));
        chain
    }

    /// Anything but permutations is refused.
    pub fn checked(degree: usize, generators: &[Permutation]) -> Result<Self, PlanError> {
        let are_permutations = generators.iter().all(|generator| is_permutation(generator, degree));
        are_permutations.then(|| Self::new(degree, generators)).ok_or(PlanError::Misshapen)
    }

    /// The same group, with point `order[i]` renamed i. The order of the group is known, so random
    /// elements fill the new chain, and it is certainly whole when it reaches that order.
    pub fn renamed(&self, order: &[u16], rng: &mut impl Rng) -> Self {
        if order.is_sorted() {
            return self.clone();
        }
        let mut chain = Self { links: vec![Link::default(); self.degree()] };
        let (name, size) = (inverse(order), self.order());
        while chain.order() < size {
            let element = compose(&name, &compose(&self.random_element(0, rng), order));
            if let Some((base, residue)) = chain.sift(0, element) {
                for link in 0..=base {
                    chain.links[link].generators.push(residue.clone());
                    chain.close_orbit(link);
                }
            }
        }
        chain
    }

    pub fn degree(&self) -> usize {
        self.links.len()
    }

    pub fn order(&self) -> BigUint {
        let lengths = self.links.iter().map(|link| link.transversal.len() + 1);
        lengths.filter(|&length| length > 1).map(BigUint::from).product()
    }

    pub fn rough_order(&self) -> f64 {
        self.links.iter().map(|link| (link.transversal.len() + 1) as f64).product()
    }

    /// The elements, but for the identity, that fix all points before `base` and move it to each of its images.
    pub fn transversal(&self, base: usize) -> &[Permutation] {
        &self.links[base].transversal
    }

    /// A uniformly random element that fixes every point before `base`.
    pub fn random_element(&self, base: usize, rng: &mut impl Rng) -> Permutation {
        let moving = self.links[base..].iter().filter(|link| !link.transversal.is_empty());
        let factors =
            moving.filter_map(|link| link.transversal.get(rng.random_range(0..=link.transversal.len())));
        factors.fold(identity(self.degree()), |product, factor| compose(&product, factor))
    }

    pub fn elements(&self) -> Vec<Permutation> {
        let mut elements = vec![identity(self.degree())];
        for link in self.links.iter().rev() {
            let cosets = link.transversal.iter().flat_map(|u| elements.iter().map(move |h| compose(u, h)));
            elements.extend(cosets.collect::<Vec<_>>());
        }
        elements
    }

    /// Divides by the transversals from `start` on. Returns where that fails and what is left, if it does.
    fn sift(&self, start: usize, mut element: Permutation) -> Option<(usize, Permutation)> {
        for base in start..self.degree() {
            let image = usize::from(element[base]);
            if image != base {
                match self.links[base].inverses.get(image) {
                    Some(Some(inverse)) => element = compose(inverse, &element),
                    _ => return Some((base, element)),
                }
            }
        }
        None
    }

    /// Enters an element in the transversal, unless its image of the base point has one.
    fn enter(&mut self, base: usize, element: &Permutation) -> bool {
        let (link, image) = (&mut self.links[base], usize::from(element[base]));
        link.inverses.resize(element.len(), None);
        let is_new = image != base && link.inverses[image].is_none();
        if is_new {
            link.inverses[image] = Some(inverse(element));
            link.transversal.push(element.clone());
        }
        is_new
    }

    /// Extends the transversal to the orbit under the link's generators, the last of which is new.
    fn close_orbit(&mut self, base: usize) {
        let generators = self.links[base].generators.clone();
        let (known, newest) = (self.links[base].transversal.len(), generators.len() - 1);
        self.enter(base, &generators[newest]);
        let mut next = 0;
        while next < self.links[base].transversal.len() {
            for generator in &generators[if next < known { newest } else { 0 }..] {
                let link = &self.links[base];
                let image = usize::from(generator[usize::from(link.transversal[next][base])]);
                if image != base && link.inverses[image].is_none() {
                    self.enter(base, &compose(generator, &link.transversal[next]));
                }
            }
            next += 1;
        }
    }

    fn add_generator(&mut self, base: usize, generator: Permutation) {
        if self.sift(base, generator.clone()).is_none() {
            return;
        }
        let link = &mut self.links[base];
        let mut products: Vec<_> = link.transversal.iter().map(|u| compose(&generator, u)).collect();
        products.push(generator.clone());
        link.generators.push(generator);
        while let Some(product) = products.pop() {
            if self.enter(base, &product) {
                products.extend(self.links[base].generators.iter().map(|g| compose(g, &product)));
            } else {
                let schreier_generator = match &self.links[base].inverses[usize::from(product[base])] {
                    Some(inverse) => compose(inverse, &product),
                    None => product,
                };
                self.add_generator(base + 1, schreier_generator);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::seq::SliceRandom;
    use rand_chacha::ChaCha8Rng;
    use segre_geometry::{Orbits, Space};

    use super::*;

    #[test]
    fn the_full_collineation_group_has_its_order_in_any_base() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for (q, k) in [(2, 3), (4, 3), (9, 3), (2, 6), (3, 4)] {
            let orbits = Orbits::new(Space::new(q, k).unwrap().into(), Vec::new()).unwrap();
            let chain = Chain::new(orbits.count(), &orbits.symmetry().generators);
            assert_eq!(chain.order(), orbits.space().collineation_count());

            let mut order = identity(orbits.count());
            order.shuffle(&mut rng);
            let renamed = chain.renamed(&order, &mut rng);
            let back = compose(&order, &compose(&renamed.random_element(0, &mut rng), &inverse(&order)));
            assert!(chain.sift(0, back).is_none());
            assert!(chain.sift(0, order).is_some());
        }
    }
}
