#[global_allocator]
static ALLOCATOR: spegion::Allocator = spegion::Allocator;

fn main() -> std::process::ExitCode {
    spegion::run(std::env::args_os())
}
