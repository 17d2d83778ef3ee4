//! The `xscs` program.

fn main() -> std::process::ExitCode {
    xscs::run()
}
