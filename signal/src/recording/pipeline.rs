//! Making blocks on several threads while this one writes them in order.

use std::collections::VecDeque;
use std::sync::{Mutex, mpsc};
use std::thread;

/// Has `make` turn each job into a buffer, and passes the results to `take` in the jobs' order.
///
/// This thread is one of the `thread_count`, and makes a job only while it has nothing to take. So
/// it keeps a core to itself when taking is the slower part, and leaves none idle when it is not.
///
/// Each thread has its own `Workspace`. Buffers go round and round, so memory stays constant.
pub fn run<Job: Send, Made: Send, Workspace: Default, Error>(
    thread_count: usize,
    mut jobs: impl Iterator<Item = Result<Job, Error>>,
    make: impl Fn(&Job, &mut Workspace, &mut Vec<u8>) -> Made + Sync,
    mut take: impl FnMut(Job, Made, &[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    // One job in each thread's hands, and one waiting for it.
    let most_under_way = 2 * thread_count;
    let (to_threads, waiting) = mpsc::channel();
    let waiting = Mutex::new(waiting);
    let work = |(job, mut buffer, outbox): Order<Job, Made>, workspace: &mut Workspace| {
        let made = make(&job, workspace, &mut buffer);
        // Nobody is waiting for it after an error.
        let _ = outbox.send((job, made, buffer));
    };
    thread::scope(|scope| {
        // Dropping this ends the other threads.
        let to_threads = to_threads;
        for _ in 1..thread_count {
            scope.spawn(|| {
                let mut workspace = Workspace::default();
                let next = || waiting.lock().ok()?.recv().ok();
                std::iter::from_fn(next).for_each(|order| work(order, &mut workspace));
            });
        }

        let mut workspace = Workspace::default();
        let mut under_way = VecDeque::new();
        let mut spare_buffer = Vec::new();
        loop {
            for job in jobs.by_ref().take(most_under_way - under_way.len()) {
                let (outbox, result) = mpsc::sync_channel(1);
                let order = (job?, std::mem::take(&mut spare_buffer), outbox);
                to_threads.send(order).expect("the queue outlives this");
                under_way.push_back(result);
            }
            let Some(result) = under_way.pop_front() else {
                return Ok(());
            };
            let (job, made, buffer) = loop {
                if let Ok(done) = result.try_recv() {
                    break done;
                }
                // A thread that holds the lock has nothing to do, and will take the next job.
                let unclaimed = || waiting.try_lock().ok()?.try_recv().ok();
                match unclaimed() {
                    Some(order) => work(order, &mut workspace),
                    None => break result.recv().expect("a thread panicked"),
                }
            };
            take(job, made, &buffer)?;
            spare_buffer = buffer;
        }
    })
}

/// A job, the buffer to make it in, and where both go afterwards.
type Order<Job, Made> = (Job, Vec<u8>, mpsc::SyncSender<(Job, Made, Vec<u8>)>);
