//! Beacon files, and the forgiving TOML reader under them, for other files to share.

mod encoding;
mod entry;
mod error;
mod misplaced;
mod read;
mod spelling;
mod table;
mod write;

pub use encoding::decode;
pub use entry::Entry;
pub use error::FileError;
pub use read::MAX_BYTES;
pub(crate) use read::describe_again;
pub use table::Table;
pub use write::Description;
