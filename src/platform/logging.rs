//! Where log records go: to standard error as `RUST_LOG` asks, and to a file if a user has named one.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::{OnceLock, PoisonError, RwLock};
use std::time::{SystemTime, UNIX_EPOCH};

use env_logger::{Builder, Env, Logger, Target};
use log::{LevelFilter, Log, Metadata, Record};

use super::terminal::printable;

/// A file that starts otherwise is not a log, and is not written to.
const HEADING: &str =
    "# Shobute's log: seconds since 1970, process, message. > is to the engine, and < from it.\n";
const MARK: usize = "# Shobute's log".len();

struct Logs {
    terminal: Logger,
    file: RwLock<Option<Logger>>,
}

static LOGS: OnceLock<Logs> = OnceLock::new();

impl Log for Logs {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.level() <= log::max_level()
    }

    fn log(&self, record: &Record) {
        self.terminal.log(record);
        self.file.read().unwrap_or_else(PoisonError::into_inner).iter().for_each(|file| file.log(record));
    }

    fn flush(&self) {}
}

/// Does nothing if the program that uses this library has a logger of its own.
pub fn start_logging() {
    let terminal = Builder::from_env(Env::default().default_filter_or("warn"))
        .format(|out, record| {
            let text = printable(&record.args().to_string());
            writeln!(out, "shobute: {}: {text}", record.level().as_str().to_lowercase())
        })
        .build();
    let logs = LOGS.get_or_init(|| Logs { terminal, file: RwLock::default() });
    if log::set_logger(logs).is_ok() {
        log::set_max_level(logs.terminal.filter());
        // A GUI shows no standard error, so only the file can say where a panic was.
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            log::debug!("{panic}");
            usual(panic);
        }));
    }
}

fn file_logger(path: &Path) -> io::Result<Logger> {
    // Opening a pipe could wait for ever.
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    let (mut file, mut start) =
        (File::options().read(true).append(true).create(true).open(path)?, Vec::new());
    (&file).take(MARK as u64).read_to_end(&mut start)?;
    if start.is_empty() {
        file.write_all(HEADING.as_bytes())?;
    } else if start != HEADING.as_bytes()[..MARK] {
        return Err(io::Error::other("it exists, and is not a Shobute log"));
    }
    let format = |out: &mut env_logger::fmt::Formatter, record: &Record| {
        let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64();
        let text = record.args().to_string().replace(char::is_control, " ");
        writeln!(out, "{seconds:.3} {} {text}", std::process::id())
    };
    let target = Target::Pipe(Box::new(file));
    Ok(Builder::new().filter_level(LevelFilter::Debug).format(format).target(target).build())
}

/// From now on appends every record to this file, or to no file. On an error, nothing changes.
pub fn log_to_file(path: Option<&Path>) -> io::Result<()> {
    let logs = LOGS.get().ok_or_else(|| io::Error::other("logging has not been started"))?;
    *logs.file.write().unwrap_or_else(PoisonError::into_inner) = path.map(file_logger).transpose()?;
    let file_level = if path.is_some() { LevelFilter::Debug } else { LevelFilter::Off };
    log::set_max_level(logs.terminal.filter().max(file_level));
    Ok(())
}
