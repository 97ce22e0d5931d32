//! A child and its pipes. No wait on it is beyond an interrupt, and it ends when this process does.

use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use crate::machine::Environs;
use crate::platform::pipes::{self, Awaited};
use crate::platform::processes::{shell, spawn_in_group};
use crate::runtime::interrupt;

/// It leads the child's group. A line interrupts the group, and the end of its input kills it, which
/// happens however this process ends.
const WARDEN: &str = "trap '' INT; echo; while read -r line; do kill -s INT 0; done; kill -s KILL 0";

/// Leaves the child's own output free for it to print on.
const REDIRECTION: &str = r#"exec "$@" 3<&0 4>&1 </dev/null >&2"#;

/// How long an interrupted child has to answer before it is killed.
const GRACE: Duration = Duration::from_secs(2);
const GLANCE: Duration = Duration::from_millis(20);

/// Printed text that nobody has taken is dropped beyond this.
const MOST_PRINTED: usize = 1 << 20;

pub struct Process {
    child: Child,
    warden: Child,
    requests: PipeWriter,
    replies: PipeReader,
    output: Option<PipeReader>,
    /// What the child has printed, until it is taken.
    pub printed: Vec<u8>,
    /// When the exchange that is under way was interrupted.
    pub interrupted_at: Option<Instant>,
}

/// Takes what it can of the text that a child has printed.
pub type Printer<'a> = &'a mut dyn FnMut(&mut Vec<u8>);

impl Process {
    pub fn start(command: &[String], environs: &Environs) -> io::Result<Process> {
        let ((input, requests), (replies, answers), (output, prints)) =
            (io::pipe()?, io::pipe()?, io::pipe()?);
        pipes::tune(&requests);
        pipes::tune(&replies);
        pipes::tune(&output);
        let mut warden = shell(WARDEN);
        warden.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut warden = spawn_in_group(&mut warden, None)?;
        // Its first line says that an interrupt can no longer end it.
        let is_ready = warden.stdout.take().map_or(Ok(()), |mut line| line.read_exact(&mut [0]));
        let mut shell = shell(REDIRECTION);
        shell.args(command).stdin(input).stdout(answers).stderr(prints);
        environs.apply_to(&mut shell);
        match is_ready.and_then(|()| spawn_in_group(&mut shell, Some(&warden))) {
            Ok(child) => {
                let (output, printed) = (Some(output), Vec::new());
                Ok(Process { child, warden, requests, replies, output, printed, interrupted_at: None })
            }
            Err(error) => warden.wait().and(Err(error)),
        }
    }

    /// Takes in what has been printed so far, up to a limit, since there may be no end to it.
    pub fn gather(&mut self, print: Printer<'_>) {
        let mut buffer = [0; 16 << 10];
        for _ in 0..MOST_PRINTED / buffer.len() {
            match self.output.as_mut().map(|output| output.read(&mut buffer)) {
                Some(Ok(0)) => self.output = None,
                Some(Ok(length)) => self.printed.extend(&buffer[..length]),
                _ => break,
            }
        }
        print(&mut self.printed);
        self.printed.drain(..self.printed.len().saturating_sub(MOST_PRINTED));
    }

    /// Waits a moment for a pipe to be ready. Fails if the child has ended, or has ignored an interrupt.
    fn wait(&mut self, is_writing: bool, print: Printer<'_>) -> io::Result<()> {
        match self.interrupted_at {
            Some(time) if time.elapsed() > GRACE => return Err(io::ErrorKind::TimedOut.into()),
            None if interrupt::poll().is_err() => {
                self.interrupted_at = Some(Instant::now());
                self.warden.stdin.as_mut().map_or(Ok(()), |warden| warden.write_all(b"\n"))?;
            }
            _ => {}
        }
        let awaited = if is_writing { Awaited::Room(&self.requests) } else { Awaited::Bytes(&self.replies) };
        let [is_ready, has_printed] =
            pipes::wait([Some(awaited), self.output.as_ref().map(Awaited::Bytes)], GLANCE);
        if has_printed {
            self.gather(print);
        }
        // Something that it has started may hold its pipes open.
        match !is_ready && self.child.try_wait()?.is_some() {
            true => Err(io::ErrorKind::UnexpectedEof.into()),
            false => Ok(()),
        }
    }

    pub fn write(&mut self, mut bytes: &[u8], print: Printer<'_>) -> io::Result<()> {
        while !bytes.is_empty() {
            match self.requests.write(bytes) {
                Ok(length) => bytes = &bytes[length..],
                Err(error) if is_passing(&error) => self.wait(true, print)?,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub fn read(&mut self, mut bytes: &mut [u8], print: Printer<'_>) -> io::Result<()> {
        while !bytes.is_empty() {
            match self.replies.read(bytes) {
                Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
                Ok(length) => bytes = &mut bytes[length..],
                Err(error) if is_passing(&error) => self.wait(false, print)?,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    /// Ends it with all that it has started, and gives its exit status if it had ended by itself.
    pub fn end(&mut self) -> Option<i32> {
        // Its pipes close a moment before its status is known.
        let start = Instant::now();
        while self.output.is_none() && !self.has_ended() && start.elapsed() < GRACE / 10 {
            std::thread::sleep(Duration::from_millis(1));
        }
        let _ = (self.child.kill(), self.warden.wait());
        self.child.wait().ok()?.code()
    }
}

fn is_passing(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted)
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}
