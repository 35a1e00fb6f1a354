//! An implementation that is a command.

use std::ffi::OsString;
use std::io;
use std::time::Duration;

use semcheck_harness::conformance::Trial;
use semcheck_search::Watcher;

use crate::child::{Child, LONGEST_ANSWER, MOST_LOGGED, Silence};
use crate::{Breach, Implementation, Reply, request};

const LONGEST_QUOTE: usize = 200;
/// How long to listen for a second answer to one request.
const PATIENCE: Duration = Duration::from_millis(30);

/// It is started once, and again only after it has broken the protocol.
pub struct Process<'a> {
    program: &'a OsString,
    args: &'a [OsString],
    timeout: Duration,
    watcher: &'a dyn Watcher,
    child: Option<Child>,
}

impl<'a> Process<'a> {
    pub fn start(
        program: &'a OsString,
        args: &'a [OsString],
        timeout: Duration,
        watcher: &'a dyn Watcher,
    ) -> io::Result<Process<'a>> {
        let child = Some(Child::start(program, args)?);
        Ok(Process { program, args, timeout, watcher, child })
    }

    /// Lets it exit by itself if it will. Dropping it ends it at once.
    pub fn dismiss(self) {
        self.child.into_iter().for_each(Child::dismiss);
    }

    fn breach(&mut self, what: String, is_slow: bool) -> Breach {
        let log = self.child.take().map(Child::last_words).unwrap_or_default();
        Breach { what, log: printable(log.trim_end()), is_slow }
    }

    fn stray(&mut self, patience: Duration) -> Option<Breach> {
        let line = self.child.as_mut()?.stray_line(patience)?;
        let what =
            format!("floods its output: more than one line for a request: `{}`", quoted(&line));
        Some(self.breach(what, true))
    }

    fn explain(&mut self, silence: Silence) -> Reply {
        let what = match silence {
            Silence::Interrupted => return Reply::Interrupted,
            Silence::Ended(Some(status)) => format!("crashed or exited with no answer ({status})"),
            Silence::Ended(None) => "closed its output with no answer".into(),
            Silence::TimedOut => format!(
                "hangs: no answer within the timeout of {:?} (does it flush each line?)",
                self.timeout
            ),
            Silence::FloodedOutput => {
                format!("floods its output: a line of more than {} MiB", LONGEST_ANSWER >> 20)
            }
            Silence::FloodedErrors => {
                format!("floods standard error: more than {} MiB, and no answer", MOST_LOGGED >> 20)
            }
        };
        Reply::Broken(self.breach(what, !matches!(silence, Silence::Ended(_))))
    }
}

impl Implementation for Process<'_> {
    fn answer(&mut self, trial: &dyn Trial) -> Reply {
        let running = self.child.take().map_or_else(|| Child::start(self.program, self.args), Ok);
        let child = match running {
            Ok(child) => self.child.insert(child),
            Err(error) => {
                return Reply::Broken(self.breach(format!("cannot be restarted: {error}"), true));
            }
        };
        let line = match child
            .ask(request(trial).to_string(), self.timeout, &|| self.watcher.is_interrupted())
        {
            Ok(line) => line,
            Err(silence) => return self.explain(silence),
        };
        match Reply::parse(&line) {
            Some(reply) => {
                child.clear_log();
                reply
            }
            None => {
                let what = format!(
                    "printed something that is not `{{\"values\": [...]}}` or \
                     `{{\"unsupported\": \"why\"}}`: `{}`",
                    quoted(&line)
                );
                Reply::Broken(self.breach(what, false))
            }
        }
    }

    fn is_out_of_step(&mut self) -> Option<Breach> {
        self.stray(PATIENCE)
    }
}

/// The start of what a child wrote, fit to be shown.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST_QUOTE)]);
    printable(start.trim_end()).replace('\n', " ")
        + if bytes.len() > LONGEST_QUOTE { "..." } else { "" }
}

/// With nothing in it that a terminal would act on.
fn printable(text: &str) -> String {
    text.replace(|next: char| next.is_control() && next != '\n' && next != '\t', "\u{fffd}")
}
