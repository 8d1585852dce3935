//! The `psifer` program.

fn main() -> std::process::ExitCode {
    psifer::main()
}
