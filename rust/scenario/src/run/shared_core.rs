//! Keeps a child process that takes turns with this one on the same core. Waking another core from
//! sleep for each turn costs hundreds of microseconds, and a switch on one core about ten.

use std::process::Child;

#[derive(Default)]
pub(super) struct SharedCore(Option<usize>);

#[cfg(target_os = "linux")]
impl SharedCore {
    /// Call it before writing to the child. This process itself stays free to move.
    pub(super) fn bring(&mut self, child: &Child) {
        use rustix::thread::{CpuSet, Pid, sched_getcpu, sched_setaffinity};
        let core = sched_getcpu();
        if self.0.replace(core) != Some(core) && core < CpuSet::MAX_CPU {
            let mut only = CpuSet::new();
            only.set(core);
            // If it is refused, turns are only slower.
            let _ = sched_setaffinity(Some(Pid::from_child(child)), &only);
        }
    }

    /// Lets the child run until it has answered. A process that slept would be woken on another core.
    pub(super) fn give_way(child: &Child) {
        const MAX_TURNS: usize = 50;
        let output = child.stdout.as_ref().expect("piped");
        for _ in 0..MAX_TURNS {
            if rustix::io::ioctl_fionread(output) != Ok(0) {
                return;
            }
            std::thread::yield_now();
        }
    }
}

#[cfg(not(target_os = "linux"))]
impl SharedCore {
    pub(super) fn bring(&mut self, _: &Child) {}

    pub(super) fn give_way(_: &Child) {}
}
