//! Runs other programs, and measures them.

use crate::Outcome;
use proc_macro2::{TokenStream, TokenTree};
use std::path::{Path, PathBuf};
use std::process::Command;

const REPOSITORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(REPOSITORY).join(path)
}

/// A place for a file that this program writes.
pub fn scratch(name: &str) -> Outcome<PathBuf> {
    let directory = std::env::current_exe()?.with_file_name("yacc-scratch");
    std::fs::create_dir_all(&directory)?;
    Ok(directory.join(name))
}

/// What `command` writes to standard output and standard error. It must succeed.
pub fn run(command: &mut Command) -> Outcome<String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(text) } else { Err(format!("{command:?} failed: {text}").into()) }
}

/// The source that `grammar import` makes of a yacc file.
pub fn import(file: &Path) -> Outcome<String> {
    let manifest = in_repository("grammar-cli/Cargo.toml");
    let imported = scratch("imported.rs")?;
    let mut cargo = Command::new("cargo");
    run(cargo.args(["run", "--manifest-path"]).arg(manifest).args(["--", "import", "-o"]).arg(&imported).arg(file))?;
    Ok(std::fs::read_to_string(imported)?)
}

/// The body of the first `grammar!` call in `source`.
pub fn body(source: &str) -> Outcome<TokenStream> {
    let tokens: Vec<_> = source.parse::<TokenStream>()?.into_iter().collect();
    let body = tokens.windows(3).find_map(|call| match call {
        [TokenTree::Ident(name), TokenTree::Punct(_), TokenTree::Group(body)] if name == "grammar" => {
            Some(body.stream())
        }
        _ => None,
    });
    Ok(body.ok_or("no `grammar!` call")?)
}

/// What a command and its children used.
pub struct Cost {
    /// Processor time, which other load on the machine hardly changes.
    pub seconds: f64,
    pub megabytes: f64,
    pub succeeded: bool,
    pub errors: String,
}

/// The least that `command` costs in three runs. A rustc that times its passes is stopped once macros are expanded.
pub fn cost(command: &Command) -> Outcome<Cost> {
    const MEASURE: &str = "import resource, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
for line in child.stderr:
    sys.stderr.write(line)
    if line.startswith('time:') and 'macro_expand_crate' in line:
        child.kill()
status = child.wait()
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024, status)";
    let once = |_| {
        let mut python = Command::new("python3");
        python.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        let output = python.args(["-c", MEASURE]).arg(command.get_program()).args(command.get_args()).output()?;
        let errors = String::from_utf8_lossy(&output.stderr).into_owned();
        let figures: Result<Vec<f64>, _> = str::from_utf8(&output.stdout)?.split_whitespace().map(str::parse).collect();
        let [seconds, megabytes, status] = figures?[..] else { return Err(errors.into()) };
        Ok(Cost { seconds, megabytes, succeeded: status == 0.0, errors })
    };
    let runs: Vec<_> = (0..3).map(once).collect::<Outcome<_>>()?;
    Ok(runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).ok_or("no runs")?)
}

impl Cost {
    pub fn of_success(self) -> Outcome<Self> {
        if self.succeeded { Ok(self) } else { Err(self.errors.into()) }
    }
}

/// The command that compiles `source` as a program, as `cargo build` would, but keeping nothing from the last run.
pub fn rustc(source: &str) -> Outcome<Command> {
    let target = scratch("target")?;
    let file = scratch("program.rs")?;
    let mut cargo = Command::new("cargo");
    run(cargo.args(["build", "-p", "grammar", "--target-dir"]).arg(&target).current_dir(REPOSITORY))?;
    std::fs::write(&file, source)?;
    let mut rustc = Command::new("rustc");
    let built = target.join("debug").display().to_string();
    rustc.args(["--edition=2024", "-Cdebuginfo=2", "-o"]).arg(scratch("program")?).arg(file);
    rustc.args([format!("-Ldependency={built}/deps"), format!("--extern=grammar={built}/libgrammar.rlib")]);
    Ok(rustc)
}
