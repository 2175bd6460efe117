//! The first Ctrl-C or SIGTERM drains, and a second Ctrl-C stops at once. Either way the database stays whole.
//! A command with nothing to drain ends at the first, and leaves no partial file.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use segre::{Control, remove_temporary_files};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::{emulate_default_handler, signal_name};

use crate::exit::Exit;
use crate::output;

static STOP: LazyLock<Control> = LazyLock::new(Control::new);
static DRAINS: AtomicBool = AtomicBool::new(false);
static OUTLIVES_TERMINAL: AtomicBool = AtomicBool::new(false);

/// Handles signals from now on, on a thread that no computation can hold up.
pub fn install() -> Result<()> {
    // Slurm sends USR1 ahead of a time limit. With XFSZ caught, a write past `ulimit -f` fails as on a full disk.
    let signals = Signals::new([SIGINT, SIGTERM, SIGUSR1, SIGXFSZ])?;
    if hangup_would_kill() {
        signals.add_signal(SIGHUP)?;
    }
    std::thread::Builder::new().spawn(|| handle(signals))?;
    Ok(())
}

/// A control that the first signal from now on cancels, where it would have ended the process.
pub fn draining() -> Control {
    DRAINS.store(true, Ordering::SeqCst);
    STOP.clone()
}

/// The same control. But until it first hears of progress there is nothing to drain, and a signal ends the process.
pub fn draining_once_begun(observer: impl Fn(&segre::Progress) + Send + Sync + 'static) -> Control {
    STOP.clone().on_progress(move |progress| {
        DRAINS.store(true, Ordering::SeqCst);
        observer(progress);
    })
}

/// From now on SIGHUP is only noted.
pub fn outlive_terminal() {
    OUTLIVES_TERMINAL.store(true, Ordering::SeqCst);
}

fn handle(mut signals: Signals) {
    for signal in &mut signals {
        match (signal, DRAINS.load(Ordering::SeqCst)) {
            (SIGXFSZ, _) => {}
            (SIGHUP, _) if OUTLIVES_TERMINAL.load(Ordering::SeqCst) => {
                tracing::info!("going on after SIGHUP: SIGTERM stops this process");
            }
            (_, false) => {
                remove_temporary_files();
                // The shell must see that the signal ended the process, or a loop would go on to its next command.
                _ = emulate_default_handler(signal);
            }
            (SIGINT, true) if STOP.is_cancelled() => {
                remove_temporary_files();
                std::process::exit(Exit::Incomplete as i32);
            }
            (SIGINT, true) => {
                output::note("Stopping. Press Ctrl-C again to stop at once.");
                STOP.cancel();
            }
            // Slurm may send SIGTERM twice, and that is no call for haste.
            (_, true) => {
                tracing::info!("stopping on {}", signal_name(signal).unwrap_or("a signal"));
                STOP.cancel();
            }
        }
    }
}

/// False under `nohup`, whose work a handler would undo. Without /proc that cannot be told, and SIGHUP is left alone.
fn hangup_would_kill() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    ignored.is_some_and(|mask| mask & (1 << (SIGHUP - 1)) == 0)
}
