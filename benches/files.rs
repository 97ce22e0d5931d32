//! Saving and loading 1 GB of numbers, against copying the file and syncing the copy.
//!
//! `cargo bench --bench files`. It needs 3 GB free in the temporary folder.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Lines, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

const NUMBERS: usize = 125_000_000;
const ROUNDS: usize = 5;

struct Program {
    child: Child,
    output: Lines<BufReader<ChildStdout>>,
}

impl Program {
    fn start(folder: &Path) -> io::Result<Program> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_quadrant"));
        command.args(["--memory", "1500M"]).current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn()?;
        let output = BufReader::new(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?).lines();
        Ok(Program { child, output })
    }

    /// Enters a line that must print nothing, and gives the seconds that it took.
    fn enter(&mut self, line: &str) -> io::Result<f64> {
        let start = Instant::now();
        writeln!(self.child.stdin.as_ref().ok_or(io::ErrorKind::BrokenPipe)?, "{line}\n'done'")?;
        match self.output.next().transpose()? {
            Some(reply) if reply == "done" => Ok(start.elapsed().as_secs_f64()),
            reply => Err(io::Error::other(format!("{line} gave {reply:?}"))),
        }
    }

    /// Ends it, and gives its greatest resident size as a multiple of the array's, where the system tells.
    fn finish(mut self) -> io::Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap_or_default();
        let peak = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
        self.child.wait()?;
        Ok(peak.unwrap_or(f64::NAN) * 1024.0 / (8 * NUMBERS) as f64)
    }
}

fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let (saved, copied) = (folder.path().join("W.qws"), folder.path().join("copy"));
    let mut rounds: Vec<[f64; 5]> = Vec::new();
    for _ in 0..ROUNDS {
        let mut program = Program::start(folder.path())?;
        program.enter(&format!("A←{NUMBERS}⍴○⍳100003"))?;
        let (save, saving_peak) = (program.enter(")SSAVE W")?, program.finish()?);

        let start = Instant::now();
        fs::copy(&saved, &copied)?;
        File::open(&copied)?.sync_all()?;
        let copy = start.elapsed().as_secs_f64();

        let mut program = Program::start(folder.path())?;
        let load = program.enter(")QLOAD W")?;
        program.enter(&format!("⎕ES(A[≢A]≠○1+100003|{NUMBERS}-1)/'WRONG'"))?;
        rounds.push([copy, save / copy, load / copy, saving_peak, program.finish()?]);
        [&saved, &copied].into_iter().try_for_each(fs::remove_file)?;
    }
    let labels = [
        "copy and sync, seconds",
        "save ÷ copy",
        "load ÷ copy",
        "peak memory ÷ array, saving",
        "peak memory ÷ array, loading",
    ];
    for (column, label) in labels.into_iter().enumerate() {
        println!("{label:30} {:.2}", median(rounds.iter().map(|round| round[column]).collect()));
    }
    Ok(())
}
