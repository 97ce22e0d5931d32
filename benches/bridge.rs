//! Ten million floats go to NumPy and back, against one copy of them. It needs `python3` with NumPy.

use std::hint::black_box;
use std::time::{Duration, Instant};

use quadrant::{Event, Session};

const COUNT: usize = 10_000_000;
const RUNS: usize = 9;

fn enter(session: &Session, line: &str) {
    session.enter(line);
    assert_eq!(session.next_event(), Event::Ready, "{line}");
}

fn median(mut work: impl FnMut()) -> Duration {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed()
    };
    let mut times: Vec<Duration> = (0..RUNS).map(time).collect();
    times.sort();
    times[RUNS / 2]
}

fn main() {
    let session = Session::start("apl2").expect("the interpreter starts");
    assert_eq!(session.next_event(), Event::Ready);
    enter(&session, &format!("NP←'python' ⎕GETCLASS 'numpy' ⋄ X←0.5+⍳{COUNT}"));
    enter(&session, "⎕ES(X≢NP.asarray⊂X)/'IT CAME BACK CHANGED'");
    let trip = median(|| enter(&session, "N←≢NP.asarray⊂X"));
    let floats: Vec<f64> = (0..COUNT).map(|number| number as f64).collect();
    let copy = median(|| drop(black_box(black_box(&floats).clone())));
    let ratio = trip.as_secs_f64() / copy.as_secs_f64();
    println!("there and back: {trip:.1?}; a copy: {copy:.1?}; {ratio:.1} times as long");
}
