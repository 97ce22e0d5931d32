//! The time from `⎕CHART` on ten million points to its text, against one pass over them.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

const TURNS: u32 = 40;

/// Noise from 0 to 1, with one spike each way.
const DATA: &str = "Y←(?1E7⍴1000)÷1000 ⋄ Y[1234567 7654321]←40 ¯20 ⋄ X←0.5×⍳1E7\n";

/// What a process that runs the line this many times prints, and how many milliseconds it lasts.
fn run(line: &str, turns: u32) -> (String, f64) {
    let started = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_quadrant"));
    command.env("QUADRANT_THREADS", "1").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("it starts");
    let input = DATA.to_string() + &format!("{line}\n").repeat(turns as usize);
    child.stdin.take().expect("it has input").write_all(input.as_bytes()).expect("it reads");
    let output = child.wait_with_output().expect("it ends");
    assert!(output.status.success(), "{line} failed");
    (String::from_utf8_lossy(&output.stdout).into(), started.elapsed().as_secs_f64() * 1e3)
}

fn milliseconds(line: &str) -> f64 {
    let best = |turns| (0..3).map(|_| run(line, turns).1).fold(f64::MAX, f64::min);
    (best(TURNS) - best(0)) / f64::from(TURNS)
}

fn main() {
    let pass = milliseconds("⌈/Y");
    println!("⌈/Y, one pass: {pass:.1} ms");
    for line in ["⎕CHART Y", "⎕CHART X Y", "'type=scatter' ⎕CHART X Y", "'type=histogram' ⎕CHART Y"] {
        let time = milliseconds(line);
        println!("{line}: {time:.1} ms, {:.1} passes", time / pass);
    }
    println!("Both spikes are kept:\n{}", run("⎕CHART Y", 1).0);
}
