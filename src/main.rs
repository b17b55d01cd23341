//! The `shobute` program.

fn main() -> std::process::ExitCode {
    shobute::cli::run()
}
