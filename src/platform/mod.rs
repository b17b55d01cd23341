//! What the engine needs from the machine: SIMD kernels, large buffers, logs and files. It knows no shogi.

mod archive;
mod buffer;
mod encoding;
mod files;
mod kernel;
mod line_error;
mod logging;
mod model_file;
mod prefetch;
mod progress;
mod streams;
mod terminal;
mod whole_file;

pub use archive::Archive;
pub use buffer::Buffer;
pub use encoding::{Encoding, Lines, decode_line};
pub use files::{has_extension, identity, locate, read_model, resolve, same_file};
pub use kernel::kernels;
pub use line_error::LineError;
pub use logging::{log_to_file, start_logging};
pub use model_file::{Envelope, Loaded, ModelFile, STALE, SerdeModel, WeightsChecksum, ensure_finite};
pub use prefetch::prefetch;
pub use progress::ProgressSink;
pub use streams::{is_printed_to, is_stream};
pub use terminal::{is_unprintable, printable, printable_lines};
pub use whole_file::{WholeFile, write_whole};
