//! How the time of `⎕FMT`, `⎕SS` and objects grows: each runs at a size and at ten times that.

use std::process::Command;

/// A name, the larger size N, what prepares the data, and what is timed.
const CASES: [(&str, usize, &str, &str); 7] = [
    ("⎕FMT, N by 10", 100_000, "M←(N,10)⍴1234.5 ¯6.25 0", "'CF12.2' ⎕FMT M"),
    ("⎕SS, a string in N bytes", 100_000_000, "T←N⍴'THE QUICK BROWN FOX '", "⎕SS T 'FOX'"),
    ("⎕SS, replacing it", 100_000_000, "T←N⍴'THE QUICK BROWN FOX '", "⎕SS T 'FOX' 'BADGER'"),
    ("⎕SS, a pattern", 100_000_000, "T←N⍴'THE QUICK BROWN FOX '", "1 ⎕SS T 'Q[A-Z]+'"),
    ("N objects", 1_000_000, "C←⎕FX 'P {' 'X' '∇P B' 'X←B' '∇' '}'", "⎕NEW¨P,¨⍳N"),
    ("A method of N objects", 1_000_000, "C←⎕FX 'P {' 'X←1' '∇Z←F' 'Z←X+1' '∇' '}' ⋄ A←⎕NEW¨N⍴P", "A.F"),
    ("Freeing a ring of N", 1_000_000, "C←'P' ⎕IC 'X' ⋄ A←⎕NEW¨N⍴P ⋄ A.X←1⌽A ⋄ A←0", "⎕INSTANCES P"),
];

fn milliseconds(size: usize, preparation: &str, timed: &str) -> f64 {
    let line = format!("N←{size} ⋄ {preparation} ⋄ S←⎕AI[2] ⋄ R←{timed} ⋄ ⎕AI[2]-S");
    let output = Command::new(env!("CARGO_BIN_EXE_quadrant")).args(["-e", &line]).output().unwrap();
    String::from_utf8_lossy(&output.stdout).trim().parse().expect("it prints a time")
}

fn main() {
    for (name, size, preparation, timed) in CASES {
        let [small, large] = [size / 10, size].map(|size| milliseconds(size, preparation, timed));
        println!("{name}: {large} ms at N={size}, {:.1} times that of a tenth", large / small);
    }
}
