//! Alignment kernels, each with a scalar twin that the tests hold it to.
//!
//! In every matrix a row is a target residue and a column is a profile position.

mod across;
mod alignment;
mod byte_score;
mod chains;
mod extend;
mod forward;
mod local;
mod profiles;
mod region;
mod row;
mod scan;
mod segments;
#[cfg(test)]
mod tests;

pub(crate) use across::GappedScanner;
pub(crate) use alignment::{Alignment, Point, Step, lies_mostly_in, overlap};
pub(crate) use byte_score::ByteScore;
pub(crate) use chains::chains;
pub(crate) use extend::{Extender, ExtensionMatrix};
pub(crate) use forward::{
    Band, Course, Direction, ForwardModel, Position, ProfileTarget, Rows, WeightedTarget,
    rough_log2,
};
pub(crate) use local::LocalAligner;
pub(crate) use profiles::{Comparison, PROFILE_LANES, ProfileColumn, ProfileLanes};
pub(crate) use region::Region;
pub(crate) use scan::{ScanTargets, Scanner};
pub(crate) use segments::{Diagonals, Segment, SegmentFinder, best_window};
