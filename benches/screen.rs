//! How quickly the full screen answers, from the bytes of a key to the bytes of its frame, through a
//! pseudo-terminal. Each large case runs beside a small one. It reads `/proc`, so it needs Linux.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/screen/terminal.rs"]
mod terminal;

use std::time::{Duration, Instant};
use std::{fs, thread};

use terminal::{Setup, Terminal};

const PRINT: &str = "∇PRINT LAST;I\nI←0\nL:⎕←'line',I←I+1\n→(I≠LAST)/L\n∇";
const DESCEND: &str = "∇DESCEND N\n→(N=0)/L\nDESCEND N-1\nL:1÷0\n∇";

fn main() {
    println!("{:44} {:>9} {:>9} {:>6}", "median, in ms", "small", "large", "ratio");
    let (expression, screen) = (run_expression(), first_screen());
    compare("start: `-e 1`, first screen", [expression, screen]);
    compare("key: 100 lines in the log, a million", [100, 1_000_000].map(key_after_lines));
    let grids = [(200, 10), (10_000, 1000)].map(grid);
    compare("open a grid: 200×10, 10,000×1,000", grids.map(|(opening, _)| opening));
    compare("page in that grid", grids.map(|(_, paging)| paging));
    let stacks = [50, 50_000].map(stack);
    compare("choose an inner frame: of 50, of 50,000", stacks.map(|(inner, _)| inner));
    compare("choose an outer frame of that stack", stacks.map(|(_, outer)| outer));
    compare("Ctrl-C: silent loop, printing loop", ["→1", "⎕←⍳9 ⋄ →1"].map(interrupt_loop));
    compare("Ctrl-C: displaying ⍳1E3, ⍳1E8", ["⍳1E3", "⍳1E8"].map(interrupt_display));
    compare("Ctrl-C: printing ⎕←⍳1E3, ⎕←⍳1E8", ["⎕←⍳1E3", "⎕←⍳1E8"].map(interrupt_display));
    memory_under_endless_output();
    wakeups_while_idle();
}

fn compare(name: &str, times: [Duration; 2]) {
    let [small, large] = times.map(|time| time.as_secs_f64() * 1e3);
    println!("{name:44} {small:9.2} {large:9.2} {:6.2}", large / small);
}

fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn median(samples: usize, sample: impl FnMut(usize) -> Duration) -> Duration {
    let mut times: Vec<Duration> = (0..samples).map(sample).collect();
    times.sort();
    times[samples / 2]
}

/// Leaves the gap that a typist does, in which the last key's work ends.
fn pause() {
    thread::sleep(Duration::from_millis(30));
}

fn answer(terminal: &mut Terminal, keys: &str, wanted: &str) -> Duration {
    pause();
    timed(|| terminal.presses(keys).sees(wanted))
}

fn time_to_show(setup: &Setup, wanted: &str) -> Duration {
    median(21, |_| {
        let start = Instant::now();
        let mut terminal = setup.start();
        terminal.sees(wanted);
        start.elapsed()
    })
}

fn run_expression() -> Duration {
    let mut setup = Setup::new();
    setup.arguments = vec!["-e", "1"];
    time_to_show(&setup, "1")
}

fn first_screen() -> Duration {
    time_to_show(&Setup::new(), "apl2")
}

fn key_after_lines(lines: usize) -> Duration {
    let mut terminal = Setup::new().open();
    terminal.enters(PRINT).enters(&format!("PRINT {lines}\n'ended'")).sees("│ended");
    median(31, |typed| answer(&mut terminal, "x", &"x".repeat(typed + 1)))
}

fn grid((rows, columns): (usize, usize)) -> (Duration, Duration) {
    let mut terminal = Setup::new().open();
    terminal.enters(&format!("M←{rows} {columns}⍴⍳{}", rows * columns)).sees("int 1 2").presses("Ctrl-X 4");
    let opening = median(21, |_| {
        let time = answer(&mut terminal, "Enter", "M[1;1] 1");
        terminal.presses("Backspace").sees("Session");
        time
    });
    terminal.presses("Enter").sees("M[1;1] 1");
    let paging = median(11, |page| {
        let row = 17 * (page + 1);
        answer(&mut terminal, "PageDown", &format!("M[{};1] {}", row + 1, row * columns + 1))
    });
    (opening, paging)
}

fn stack(depth: usize) -> (Duration, Duration) {
    let mut terminal = Setup::new().open();
    terminal.enters(DESCEND).enters(&format!("DESCEND {depth}")).sees("N int 0");
    terminal.presses("Ctrl-X 3");
    let inner = median(31, |step| answer(&mut terminal, "Down", &format!("N int {} ", step + 1)));
    terminal.presses("End Up").sees(&format!("N int {depth} "));
    (inner, median(31, |step| answer(&mut terminal, "Up", &format!("N int {} ", depth - step - 1))))
}

fn interrupt_loop(line: &str) -> Duration {
    let mut terminal = Setup::new().open();
    terminal.enters(&format!("∇SPIN\n{line}\n∇"));
    median(7, |_| {
        terminal.enters(")RESET\nSPIN").sees("running SPIN");
        answer(&mut terminal, "Ctrl-C", "suspended in SPIN")
    })
}

/// Until the session has answered a line typed straight after the interrupt.
fn interrupt_display(expression: &str) -> Duration {
    let mut terminal = Setup::new().open();
    median(7, |round| {
        terminal.enters(expression);
        pause();
        timed(|| {
            terminal.presses("Ctrl-C").enters(&format!("'answer',{round}")).sees(&format!("│answer {round}"))
        })
    })
}

/// The sum of a field of `/proc`'s status files.
fn total(files: impl IntoIterator<Item = std::path::PathBuf>, field: &str) -> u64 {
    let value = |status: String| {
        status
            .lines()
            .find_map(|line| line.strip_prefix(field)?.split_whitespace().next()?.parse::<u64>().ok())
    };
    files.into_iter().filter_map(|file| value(fs::read_to_string(file).ok()?)).sum()
}

fn memory_under_endless_output() {
    let mut terminal = Setup::new().open();
    let status = format!("/proc/{}/status", terminal.process_id());
    terminal.enters(PRINT);
    let resident = [2, 4, 6].map(|millions| {
        terminal.enters(&format!("PRINT 2E6\n'ended',{millions}")).sees(&format!("│ended {millions}"));
        total([status.clone().into()], "VmRSS:") / 1024
    });
    println!("resident MB after 2, 4 and 6 million lines: {resident:?}");
}

fn wakeups_while_idle() {
    let terminal = Setup::new().open();
    let wakeups = || {
        let threads =
            fs::read_dir(format!("/proc/{}/task", terminal.process_id())).expect("Linux lists threads");
        total(threads.flatten().map(|thread| thread.path().join("status")), "voluntary_ctxt_switches:")
    };
    thread::sleep(Duration::from_secs(1));
    let before = wakeups();
    thread::sleep(Duration::from_secs(5));
    println!("wake-ups of any thread in 5 idle seconds: {}", wakeups() - before);
}
