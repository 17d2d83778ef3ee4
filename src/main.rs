//! The `xscs` program.

/// A short run spends much of its time on page faults, of which this allocator causes few.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    xscs::run()
}
