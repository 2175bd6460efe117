//! Which rows lack sets, and which sets are classified for them.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use segre_geometry::Parameters;

use crate::scheduler::find_state::{Chore, Find, InHand, Lacking, Row, Run, Source, Stock};
use crate::scheduler::state::Scheduler;

/// How often the table is read for what jobs have added. A request or a result of the find's own has it read at once.
const BETWEEN_READINGS: Duration = Duration::from_millis(200);

/// So many random unions of spread elements in a row may be known classes, before the row is left to the search.
pub(crate) const REPEATS: u64 = 8;

/// The sets that are made at once. With two, one form that takes minutes does not hold up all other rows.
const MADE_AT_ONCE: usize = 2;

impl Scheduler {
    pub(super) fn read_when_due(&mut self, find: &mut Find, now: Instant) {
        if find.next_reading.is_some_and(|due| due <= now || find.has_new_request || find.has_new_result) {
            let chore = Chore::Read { with_constructions: find.has_new_request };
            self.finds.chores.push((find.run.clone(), chore));
            (find.next_reading, find.has_new_request, find.has_new_result) = (None, false, false);
        }
    }

    /// Takes in a reading. A set may have come since it was made, so no count goes down.
    pub fn note_lacking(&mut self, run: &Run, rows: BTreeMap<Parameters, Lacking>, now: Instant) {
        let Some(find) = self.finds.of(run) else { return };
        find.next_reading = Some(now + BETWEEN_READINGS);
        find.rows.retain(|parameters, _| rows.contains_key(parameters));
        for (parameters, Lacking { position, wanted, classes, sources, proof_seconds }) in rows {
            let new =
                Row { position, wanted, classes, stocks: Vec::new(), is_searched: false, proof_seconds };
            let row = find.rows.entry(parameters).or_insert(new);
            (row.wanted, row.classes) = (wanted, row.classes.max(classes));
            for (source, sets) in sources {
                match row.stocks.iter_mut().find(|stock| stock.source == source) {
                    Some(stock) => stock.sets = stock.sets.max(sets),
                    None => row.stocks.push(Stock { source, used: 0, sets }),
                }
            }
        }
    }

    /// Has the next sets made that need no search, and leaves the rows that have none to the groups.
    pub(super) fn use_sources(&mut self, find: &mut Find) {
        while find.in_hand.iter().filter(|set| set.source.is_some()).count() < MADE_AT_ONCE
            && let Some(chore) = next_to_make(find)
        {
            self.finds.chores.push((find.run.clone(), chore));
        }

        let mut has_more_rows = false;
        for (&parameters, row) in find.rows.iter_mut().filter(|(_, row)| !row.is_searched) {
            row.is_searched = row.missing() > 0
                && row.stocks.iter().all(|stock| stock.used == stock.sets)
                && find.in_hand.iter().all(|set| set.row != parameters);
            has_more_rows |= row.is_searched;
        }
        if has_more_rows {
            self.changes
                .requeued
                .insert(find.record.id, find.searched().map(|(_, row)| row.position).collect());
        }
    }

    /// Whether a worker's set is worth its canonical form. If so, `note_set` must follow.
    pub fn admit_set(&mut self, run: &Run, row: Parameters) -> bool {
        let Some(find) = self.finds.of(run).filter(|find| has_room(find, row)) else { return false };
        find.in_hand.push(InHand { row, source: None });
        true
    }

    /// A set is no longer in hand. Its class may be new to the catalogue.
    pub fn note_set(&mut self, run: &Run, set: InHand, is_new: bool) {
        let Some(find) = self.finds.of(run) else { return };
        if let Some(place) = find.in_hand.iter().position(|&other| other == set) {
            find.in_hand.swap_remove(place);
        }
        find.has_new_result |= is_new;
        let Some(row) = find.rows.get_mut(&set.row).filter(|_| is_new) else { return };
        row.classes += 1;
        if set.source == Some(Source::Spread) {
            for stock in row.stocks.iter_mut().filter(|stock| stock.source == Source::Spread) {
                stock.sets = stock.used + REPEATS;
            }
        }
    }
}

/// One form can take seconds, so no more are begun than the row lacks.
fn has_room(find: &Find, row: Parameters) -> bool {
    let in_hand = find.in_hand.iter().filter(|set| set.row == row).count();
    find.rows.get(&row).is_some_and(|row| row.missing() > in_hand as u64)
}

/// The rows take turns, so that none waits for another's many classes. When the time is up, a row that has no set still
/// takes one from the catalogue: the table should not call it open beside a set of its dual.
fn next_to_make(find: &mut Find) -> Option<Chore> {
    let may_use = |row: &Row, stock: &Stock| {
        let is_from_catalogue = matches!(stock.source, Source::Relative(..) | Source::Reduction(..));
        stock.used < stock.sets && (find.has_time() || (is_from_catalogue && row.classes == 0))
    };
    let ready = find.rows.iter().filter_map(|(&parameters, row)| {
        let place = row.stocks.iter().position(|stock| may_use(row, stock))?;
        let made: u64 = row.stocks.iter().map(|stock| stock.used).sum();
        has_room(find, parameters).then_some((made, parameters, place))
    });
    let (_, row, place) = ready.min()?;
    let seed = find.new_seed();
    let stock = &mut find.rows.get_mut(&row)?.stocks[place];
    let (source, number) = (stock.source, stock.used);
    stock.used += 1;
    find.in_hand.push(InHand { row, source: Some(source) });
    Some(Chore::Make { row, source, number, seed })
}
