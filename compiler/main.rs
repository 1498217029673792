fn main() -> std::process::ExitCode {
    spegion::run(std::env::args_os())
}
