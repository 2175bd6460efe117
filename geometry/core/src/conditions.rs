//! What a user asks of the weights of a code, and of its repeated columns.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::Error;

/// Numbers and ranges of them, written as in `0-3,7`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NumberList(Vec<RangeInclusive<u32>>);

/// How often a point may be taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Multiplicity {
    /// With 1 the code is projective.
    AtMost(u32),
    /// As often as the length allows.
    Any,
}

/// The conditions on a code. All that are given must hold, and it must have full rank and no zero column.
///
/// The default gives none, and stands for the projective codes with exactly two weights, whatever those are.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conditions {
    /// Every word but zero has one of these weights.
    pub weights: Option<NumberList>,
    /// Every hyperplane holds one of these numbers of points.
    pub intersections: Option<NumberList>,
    /// No word but zero has a smaller weight.
    pub distance: Option<u32>,
    /// It divides every weight.
    pub divisor: Option<u32>,
    /// Anything but the default of 1 needs one of the other conditions.
    pub multiplicity: Multiplicity,
}

impl NumberList {
    /// Whether the number is in the list.
    pub fn contains(&self, number: u32) -> bool {
        self.0
            .get(self.0.partition_point(|range| *range.end() < number))
            .is_some_and(|range| range.contains(&number))
    }

    /// Sorts the ranges and joins those that touch, so that a list is written in only one way.
    fn new(mut ranges: Vec<RangeInclusive<u32>>) -> Self {
        ranges.sort_by_key(|range| *range.start());
        ranges.dedup_by(|next, last| {
            let touches = *next.start() <= last.end().saturating_add(1);
            if touches {
                *last = *last.start()..=*last.end().max(next.end());
            }
            touches
        });
        Self(ranges)
    }
}

impl FromIterator<u32> for NumberList {
    fn from_iter<I: IntoIterator<Item = u32>>(numbers: I) -> Self {
        Self::new(numbers.into_iter().map(|number| number..=number).collect())
    }
}

impl FromStr for NumberList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let range = |item: &str| {
            let (first, last) = item.split_once(['-', '–']).unwrap_or((item, item));
            match (first.trim().parse(), last.trim().parse()) {
                (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
                (Ok(_), Ok(_)) => {
                    Err(Error::BadCondition(format!("the range {:?} runs backwards", item.trim())))
                }
                _ => Err(Error::BadCondition(format!(
                    "{:?} is no number or range: write a list as in 0-3,7",
                    item.trim()
                ))),
            }
        };
        text.split(',').map(range).collect::<Result<_, _>>().map(Self::new)
    }
}

impl fmt::Display for NumberList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let item = |range: &RangeInclusive<u32>| match (range.start(), range.end()) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        };
        f.write_str(&self.0.iter().map(item).collect::<Vec<_>>().join(","))
    }
}

impl Default for Multiplicity {
    fn default() -> Self {
        Self::AtMost(1)
    }
}

impl FromStr for Multiplicity {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim() {
            "any" => Ok(Self::Any),
            number => number.parse().ok().filter(|&most| most > 0).map(Self::AtMost).ok_or_else(|| {
                Error::BadCondition(format!(
                    "the multiplicity must be `any` or a number from 1 on, not {number:?}"
                ))
            }),
        }
    }
}

impl fmt::Display for Multiplicity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtMost(most) => most.fmt(f),
            Self::Any => f.write_str("any"),
        }
    }
}

impl Conditions {
    /// Whether none of the four conditions on weights is given, so that two weights are meant.
    pub fn is_two_weight(&self) -> bool {
        self.weights.is_none()
            && self.intersections.is_none()
            && self.distance.is_none()
            && self.divisor.is_none()
    }

    /// Whether a code of length n may have a hyperplane with h of its points, and so a word of weight n − h.
    pub(crate) fn allows(&self, n: u32, h: u32) -> bool {
        h < n && self.allows_weight(n - h) && self.intersections.as_ref().is_none_or(|list| list.contains(h))
    }

    fn allows_weight(&self, weight: u32) -> bool {
        self.weights.as_ref().is_none_or(|list| list.contains(weight))
            && self.distance.is_none_or(|least| weight >= least)
            && self.divisor.is_none_or(|divisor| weight.is_multiple_of(divisor))
    }

    /// Refuses conditions that no length could meet.
    pub fn check(&self) -> Result<(), Error> {
        let fault = if self.divisor == Some(0) {
            "the divisor must be at least 1".to_owned()
        } else if self.multiplicity == Multiplicity::AtMost(0) {
            "the multiplicity must be at least 1".to_owned()
        } else if self.is_two_weight() && self.multiplicity != Multiplicity::default() {
            "a multiplicity needs weights, intersections, a distance or a divisor. For all codes, give the distance 1".to_owned()
        } else if self.weights.is_some()
            && !(1..=crate::limits::MAX_LENGTH).any(|weight| self.allows_weight(weight))
        {
            format!(
                "the conditions contradict each other: no positive weight is left for {}",
                self.describe()
            )
        } else {
            return Ok(());
        };
        Err(Error::BadCondition(fault))
    }

    /// The codes in words, such as "projective codes with distance at least 6 and weights divisible by 2".
    pub fn describe(&self) -> String {
        let codes = match self.multiplicity {
            _ if self.is_two_weight() => return "projective two-weight codes".to_owned(),
            Multiplicity::AtMost(1) => "projective codes".to_owned(),
            Multiplicity::AtMost(most) => {
                format!("codes, projective or not, with multiplicities up to {most},")
            }
            Multiplicity::Any => "codes, projective or not,".to_owned(),
        };
        let phrases = [
            self.weights.as_ref().map(|list| format!("weights among {list}")),
            self.intersections.as_ref().map(|list| format!("intersection numbers among {list}")),
            self.distance.map(|distance| format!("distance at least {distance}")),
            self.divisor.map(|divisor| format!("weights divisible by {divisor}")),
        ];
        format!("{codes} with {}", phrases.into_iter().flatten().collect::<Vec<_>>().join(" and "))
    }
}

/// The form in which conditions are stored and sent, such as `distance=10 multiplicity=any`. The default is empty.
impl fmt::Display for Conditions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items = [
            self.weights.as_ref().map(|list| format!("weights={list}")),
            self.intersections.as_ref().map(|list| format!("intersections={list}")),
            self.distance.map(|distance| format!("distance={distance}")),
            self.divisor.map(|divisor| format!("divisor={divisor}")),
            (self.multiplicity != Multiplicity::default())
                .then(|| format!("multiplicity={}", self.multiplicity)),
        ];
        f.write_str(&items.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }
}

impl FromStr for Conditions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut conditions = Self::default();
        for item in text.split_whitespace() {
            let fault = || Error::BadCondition(format!("{item:?} is no condition"));
            match item.split_once('=').ok_or_else(fault)? {
                ("weights", list) => conditions.weights = Some(list.parse()?),
                ("intersections", list) => conditions.intersections = Some(list.parse()?),
                ("distance", number) => conditions.distance = Some(number.parse().map_err(|_| fault())?),
                ("divisor", number) => conditions.divisor = Some(number.parse().map_err(|_| fault())?),
                ("multiplicity", most) => conditions.multiplicity = most.parse()?,
                _ => return Err(fault()),
            }
        }
        conditions.check().map(|()| conditions)
    }
}
