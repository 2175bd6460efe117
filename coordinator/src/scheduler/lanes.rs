//! How a find shares its time, as plain functions.
//!
//! Work waits in lanes: one for drawing groups, one for the first trials in each range of orbit counts, and one for
//! each later effort. Every lane that has work gets its own share of the time. So cheap groups get through by the
//! thousand, and neither they nor a hard group can starve the rest.

/// For each lane, its share of the time, and a first guess at the seconds of one trial. The shares follow where sets
/// came from in PG(7,3) and PG(11,2).
const LANES: [(f64, f64); 9] = [
    // Drawing.
    (4.0, 1.0),
    // First trials, by orbits.
    (6.0, 0.005),
    (5.0, 0.02),
    (3.0, 0.05),
    (2.0, 0.2),
    (1.0, 0.5),
    // Second, third and all later trials.
    (4.0, 0.2),
    (3.0, 0.5),
    (2.0, 1.0),
];

/// The most groups in one errand.
const LARGEST_ERRAND: f64 = 100.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Lane(usize);

/// Where a group waits. Low ranks come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Place {
    pub lane: Lane,
    pub rank: u32,
}

impl Lane {
    pub const DRAWING: Self = Self(0);

    /// The most orbits in each lane of first trials but the last.
    pub const BOUNDS: [u32; 4] = [40, 80, 128, 192];

    /// A trial of a group with more orbits takes seconds, and hardly ever finds a set.
    pub const MOST_ORBITS: u32 = 288;

    /// The lane for a group's first trial.
    pub fn first(orbits: u32) -> Self {
        Self(1 + Self::BOUNDS.iter().filter(|&&bound| bound < orbits).count())
    }

    /// As it is stored.
    pub fn number(self) -> u32 {
        self.0 as u32
    }
}

impl Place {
    /// After `trials` that left a row undecided. Near misses come first, then groups with few orbits. The last lane's
    /// groups move back with each trial, so that all get their turn.
    pub fn after(trials: u32, orbits: u32, shortfall: f64) -> Self {
        let lane = Lane((1 + Lane::BOUNDS.len() + trials as usize).min(LANES.len() - 1));
        Self { lane, rank: (1000.0 * shortfall) as u32 + orbits + trials.saturating_mul(50) }
    }
}

/// The time that each lane has had.
pub(crate) struct Shares {
    /// Divided by its share.
    spent: [f64; LANES.len()],
    seconds_per_group: [f64; LANES.len()],
}

impl Shares {
    pub fn new() -> Self {
        Self { spent: [0.0; LANES.len()], seconds_per_group: LANES.map(|(_, guess)| guess) }
    }

    /// All lanes, the one that is furthest behind first.
    pub fn order(&self) -> Vec<Lane> {
        let mut lanes: Vec<_> = (0..LANES.len()).map(Lane).collect();
        lanes.sort_by(|a, b| self.spent[a.0].total_cmp(&self.spent[b.0]));
        lanes
    }

    /// The groups that fill an errand of so many seconds.
    pub fn batch(&self, lane: Lane, seconds: f64) -> u32 {
        (seconds / self.seconds_per_group[lane.0]).clamp(1.0, LARGEST_ERRAND) as u32
    }

    /// Charges an errand in advance. The lanes that were further behind had no work, and save up no time for that.
    pub fn hand_out(&mut self, lane: Lane, seconds: f64) {
        let now = self.spent[lane.0];
        for spent in &mut self.spent {
            *spent = spent.max(now);
        }
        self.spent[lane.0] += seconds / LANES[lane.0].0;
    }

    /// Replaces the charge by the time that the errand took.
    pub fn settle(&mut self, lane: Lane, charged: f64, seconds: f64, groups: usize) {
        self.spent[lane.0] += (seconds - charged) / LANES[lane.0].0;
        if groups > 0 {
            self.seconds_per_group[lane.0] = (self.seconds_per_group[lane.0] + seconds / groups as f64) / 2.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lane_of_hard_groups_gets_its_share_and_no_more() {
        let (cheap, hard) = (Lane::first(10), Lane::first(Lane::MOST_ORBITS));
        let (mut shares, mut seconds) = (Shares::new(), [0.0; LANES.len()]);
        for _ in 0..10_000 {
            let lane = shares.order().into_iter().find(|lane| [cheap, hard].contains(lane)).unwrap();
            let taken = if lane == hard { 10.0 } else { 0.25 };
            shares.hand_out(lane, 0.25);
            shares.settle(lane, 0.25, taken, 1);
            seconds[lane.0] += taken;
        }
        let ratio = seconds[cheap.0] / seconds[hard.0];
        assert!((ratio / (LANES[cheap.0].0 / LANES[hard.0].0) - 1.0).abs() < 0.05, "{ratio}");
    }

    #[test]
    fn first_and_later_trials_never_share_a_lane() {
        let last_of_first = Lane::first(Lane::MOST_ORBITS).number();
        assert_eq!(Place::after(1, 10, 0.0).lane.number(), last_of_first + 1);
        assert_eq!(Place::after(1000, 10, 0.0).lane.number() as usize, LANES.len() - 1);
    }
}
