//! Rules that are not the paper's. Each leaves a mark, which passes to all that is derived from its theorem.
//!
//! A new rule gets a file here, and an [`Extension`] for its mark. The files outside this folder are the paper's
//! system alone.

mod admit;
mod cfar;
mod concurrency;
mod extension;
mod fair;
mod infinite;
mod maps;
mod ranks;
mod sums;
mod unread;

pub use admit::Receipt;
pub use cfar::Cluster;
pub use concurrency::LawRow;
pub(super) use concurrency::laws;
pub use extension::{Extension, Extensions};
pub use fair::{Instances, NoInstances, Reading};
pub use infinite::Instance;
pub use sums::SumLaw;
