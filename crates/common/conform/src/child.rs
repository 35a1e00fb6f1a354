//! The implementation under test, as a process that may misbehave in any way.
//!
//! Each of its three streams has a thread, so that none can block us. Dropping a [`Child`] ends its
//! whole process group.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{self, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Far more than any right answer takes.
pub const LONGEST_ANSWER: usize = 4 << 20;
/// What a child may write to standard error during one case.
pub const MOST_LOGGED: usize = 64 << 20;
const LOG_KEPT: usize = 1500;
/// How often a wait looks up to see whether the child has died or the user has given up.
const GLANCE: Duration = Duration::from_millis(20);
/// How long a child is given to do what it is about to do anyway, such as exit.
const GRACE: Duration = Duration::from_millis(250);

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Silence {
    /// With no status if it only closed its output.
    Ended(Option<ExitStatus>),
    TimedOut,
    FloodedOutput,
    FloodedErrors,
    Interrupted,
}

pub struct Child {
    process: process::Child,
    requests: Option<Sender<String>>,
    lines: Receiver<Vec<u8>>,
    log: Arc<Mutex<Log>>,
    logger: JoinHandle<()>,
}

/// What the child has written to standard error since the last request.
#[derive(Default)]
struct Log {
    bytes: usize,
    tail: VecDeque<u8>,
}

impl Child {
    pub fn start(program: &OsString, args: &[OsString]) -> io::Result<Child> {
        let mut command = Command::new(program);
        command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut process = command.spawn()?;
        let streams = (process.stdin.take(), process.stdout.take(), process.stderr.take());
        let (Some(input), Some(output), Some(errors)) = streams else {
            unreachable!("all three streams are piped");
        };
        let log = Arc::<Mutex<Log>>::default();
        let logger = keep_log(errors, log.clone());
        Ok(Child { process, requests: Some(feed(input)), lines: listen(output), log, logger })
    }

    /// Sends one line and waits for one.
    pub fn ask(
        &mut self,
        request: String,
        timeout: Duration,
        is_interrupted: &dyn Fn() -> bool,
    ) -> Result<Vec<u8>, Silence> {
        let started = Instant::now();
        // A child that has stopped reading shows itself by not answering.
        let _ = self.requests.as_ref().map(|requests| requests.send(request + "\n"));
        loop {
            match self.lines.recv_timeout(GLANCE) {
                _ if is_interrupted() => return Err(Silence::Interrupted),
                Ok(line) if line.len() > LONGEST_ANSWER => return Err(Silence::FloodedOutput),
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Disconnected) => return Err(Silence::Ended(self.status())),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // A process that it started may be holding its output open.
            if let Ok(Some(status)) = self.process.try_wait() {
                return self.stray_line(GRACE).ok_or(Silence::Ended(Some(status)));
            } else if lock(&self.log).bytes > MOST_LOGGED {
                return Err(Silence::FloodedErrors);
            } else if started.elapsed() > timeout {
                return Err(Silence::TimedOut);
            }
        }
    }

    /// A line that comes within `patience`, though none was asked for.
    pub fn stray_line(&mut self, patience: Duration) -> Option<Vec<u8>> {
        self.lines.recv_timeout(patience).ok()
    }

    pub fn clear_log(&mut self) {
        *lock(&self.log) = Log::default();
    }

    /// Ends the child, and gives the last of what it wrote to standard error.
    pub fn last_words(mut self) -> String {
        self.kill();
        wait_until(|| self.logger.is_finished());
        String::from_utf8_lossy(lock(&self.log).tail.make_contiguous()).into_owned()
    }

    /// Closes its input, and gives it a moment to exit by itself.
    pub fn dismiss(mut self) {
        self.requests = None;
        self.status();
    }

    fn status(&mut self) -> Option<ExitStatus> {
        wait_until(|| !matches!(self.process.try_wait(), Ok(None)));
        self.process.try_wait().ok().flatten()
    }

    /// Errors here only say that there is nothing left to end.
    fn kill(&mut self) {
        #[cfg(unix)]
        {
            use nix::sys::signal::{Signal, killpg};
            let _ = killpg(nix::unistd::Pid::from_raw(self.process.id() as i32), Signal::SIGKILL);
        }
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.kill();
    }
}

fn wait_until(mut is_done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_done() && started.elapsed() < GRACE {
        thread::sleep(Duration::from_millis(1));
    }
}

fn lock(log: &Mutex<Log>) -> MutexGuard<'_, Log> {
    log.lock().unwrap_or_else(PoisonError::into_inner)
}

fn feed(mut input: impl Write + Send + 'static) -> Sender<String> {
    let (sender, requests) = channel::<String>();
    thread::spawn(move || requests.iter().try_for_each(|line| input.write_all(line.as_bytes())));
    sender
}

/// Holds one line at a time, cut off past [`LONGEST_ANSWER`], so that a flood costs no memory.
fn listen(output: impl Read + Send + 'static) -> Receiver<Vec<u8>> {
    let (sender, lines) = sync_channel(1);
    thread::spawn(move || {
        let mut output = BufReader::new(output);
        loop {
            let mut line = Vec::new();
            let read = (&mut output).take(LONGEST_ANSWER as u64 + 1).read_until(b'\n', &mut line);
            if !matches!(read, Ok(1..)) || sender.send(line).is_err() {
                break;
            }
        }
    });
    lines
}

fn keep_log(mut errors: impl Read + Send + 'static, log: Arc<Mutex<Log>>) -> JoinHandle<()> {
    thread::spawn(move || {
        let mut buffer = vec![0; 64 << 10];
        while let Ok(read @ 1..) = errors.read(&mut buffer) {
            let mut log = lock(&log);
            log.bytes = log.bytes.saturating_add(read);
            log.tail.extend(&buffer[read.saturating_sub(LOG_KEPT)..read]);
            let excess = log.tail.len().saturating_sub(LOG_KEPT);
            log.tail.drain(..excess);
        }
    })
}
