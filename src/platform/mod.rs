//! What the engine needs from the machine: its kernels, large buffers, prefetching, logs and safe file writes. Knows no shogi.

mod buffer;
mod files;
mod kernel;
mod logging;
mod prefetch;
mod sealed;

pub use buffer::Buffer;
pub use files::{WholeFile, has_extension, locate, read_model, resolve, same_file, write_whole};
pub use kernel::kernels;
pub use logging::{log_to_file, start_logging};
pub use prefetch::prefetch;
pub use sealed::{Seal, Sealed};
