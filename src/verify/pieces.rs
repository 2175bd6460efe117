//! The pieces of one size: each split is made again, each plan is checked, and the sets are counted a second time.

use std::collections::BTreeMap;

use rayon::prelude::*;
use segre_coordinator::{Database, Fate, PieceId, StoredPiece, StoredSize};
use segre_solver::{Ledger, Piece, Pieces, Plan, Watch, Weight};

use super::findings::Faults;
use super::tiling::{self, Totals};
use crate::control::Control;
use crate::error::Result;

/// Pieces are checked together once they and their children are this many. It bounds memory, and is many for each core.
const PIECES_IN_A_BATCH: usize = 4096;

/// The checks of the pieces of one job.
pub(super) struct Audit<'a> {
    pub pieces: &'a Pieces,
    pub orbit_count: usize,
    pub database: &'a Database,
    pub control: &'a Control,
}

/// What the pieces of a size add up to.
pub(super) struct Summed {
    pub totals: Totals,
    pub pieces: u64,
    /// Those that were searched at once.
    pub without_plan: u64,
    /// The number of sets by the weights, if the pieces all descend from the whole size.
    pub sets: Option<Weight>,
}

/// A piece with all that is stored of it.
struct Record {
    piece: StoredPiece,
    children: Vec<(StoredPiece, Weight)>,
    plan: Option<Plan>,
}

impl Audit<'_> {
    pub async fn check(
        &self,
        size: &StoredSize,
        whole: PieceId,
        faults: &mut Faults,
        tiling_faults: &mut Faults,
    ) -> Result<Summed> {
        let row = size.parameters;
        let stored = self.database.piece(size.id, whole).await?;
        if stored.is_none_or(|stored| stored.decisions != Piece::whole(row, self.orbit_count).to_bytes()) {
            faults.at(row, "the first piece is not the whole size");
        }
        let (mut totals, mut count, mut ledger) = (Totals::default(), 0, Ledger::default());
        let (mut batch, mut in_batch) = (Vec::new(), 0);
        let mut without_plan = 0;
        let mut page = self.database.piece_page(size.id, None).await?;
        while let Some(last) = page.last().map(|last| last.id) {
            for piece in page {
                let own = tiling::check(self.database, size, piece.id, tiling_faults).await?;
                if !fits_fate(&piece, own) {
                    tiling_faults.at(
                        row,
                        format_args!("the subproblems of piece {} do not fit what became of it", piece.id),
                    );
                }
                // A split has no search to run again.
                let is_split = matches!(piece.fate, Fate::Split(_));
                totals += Totals { finished_ranges: if is_split { 0 } else { own.finished_ranges }, ..own };
                count += 1;
                without_plan += u64::from(piece.fate == Fate::Searched);

                let record = self.record(size, piece).await?;
                ledger.add_solutions(record.piece.id.into(), &record.piece.weight);
                for (child, times) in &record.children {
                    ledger.add_child(record.piece.id.into(), child.id.into(), times.clone());
                }
                in_batch += 1 + record.children.len();
                batch.push(record);
                if in_batch >= PIECES_IN_A_BATCH {
                    self.check_batch(size, std::mem::take(&mut batch), faults)?;
                    in_batch = 0;
                }
            }
            page = self.database.piece_page(size.id, Some(last)).await?;
        }
        self.check_batch(size, batch, faults)?;
        Ok(Summed { totals, pieces: count, without_plan, sets: ledger.total(whole.into()) })
    }

    async fn record(&self, size: &StoredSize, piece: StoredPiece) -> Result<Record> {
        let mut record = Record { piece, children: Vec::new(), plan: None };
        match record.piece.fate {
            Fate::Split(_) => record.children = self.database.children(size.id, record.piece.id).await?,
            Fate::Planned => record.plan = self.database.piece_plan(record.piece.id).await?,
            _ => {}
        }
        Ok(record)
    }

    fn check_batch(&self, size: &StoredSize, batch: Vec<Record>, faults: &mut Faults) -> Result<()> {
        let watch = self.control.watch();
        let check = |record: &Record| Some((record.piece.id, self.check_record(size, record, &watch).err()?));
        for (id, fault) in batch.par_iter().with_max_len(1).filter_map(check).collect::<Vec<_>>() {
            faults.at(size.parameters, format_args!("piece {id}: {fault}"));
        }
        self.control.check()
    }

    fn check_record(&self, size: &StoredSize, record: &Record, watch: &Watch) -> Result<(), String> {
        let read = |stored: &StoredPiece| {
            let piece = self
                .pieces
                .read(&stored.decisions)
                .ok()
                .filter(|piece| piece.parameters() == size.parameters);
            piece.ok_or_else(|| format!("the decisions of piece {} are not of this size", stored.id))
        };
        let piece = read(&record.piece)?;
        match &record.piece.fate {
            Fate::Split(rule) => {
                let made = self.pieces.split_again(&piece, rule, watch).map_err(|error| error.to_string())?;
                let made: BTreeMap<_, _> =
                    made.iter().map(|child| (child.key.clone(), &child.times)).collect();
                let mut stored = BTreeMap::new();
                for (child, times) in &record.children {
                    stored.insert(self.pieces.key(&read(child)?), times);
                }
                if made != stored || stored.len() != record.children.len() {
                    let (made, stored) = (made.len(), record.children.len());
                    return Err(format!(
                        "splitting it again gives {made} pieces, which are not the {stored} stored, with their weights"
                    ));
                }
            }
            Fate::Planned => {
                let plan = record.plan.as_ref().ok_or("its plan is missing")?;
                self.pieces.check(&piece, plan, watch).map_err(|error| error.to_string())?;
            }
            _ => {}
        }
        Ok(())
    }
}

fn fits_fate(piece: &StoredPiece, own: Totals) -> bool {
    let has_weight_of_solutions = (own.solutions == 0) == (piece.weight == Weight::default());
    has_weight_of_solutions
        && match piece.fate {
            Fate::Open => (own.finished, own.open) == (0, 1),
            Fate::Split(_) => (own.finished, own.open, own.solutions) == (1, 0, 0),
            Fate::Searched => (own.finished, own.open) == (1, 0),
            _ => true,
        }
}
