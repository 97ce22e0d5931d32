use std::process::ExitCode;

/// Most arrays are small and short-lived, and this allocates them much faster than the system does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    quadrant::main()
}
