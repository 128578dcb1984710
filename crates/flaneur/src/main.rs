//! The `flaneur` program.

fn main() -> std::process::ExitCode {
    flaneur::internal::main(std::env::args_os().skip(1), None).into()
}
