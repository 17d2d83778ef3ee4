//! The `xscs` program.

/// Reading and printing a schema make many small allocations, at which this allocator is fast.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    xscs::run()
}
