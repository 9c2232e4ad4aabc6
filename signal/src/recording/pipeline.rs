//! Making blocks on several threads while this one writes them in order.

use std::collections::VecDeque;
use std::sync::mpsc;
use std::thread;

/// Has workers `make` each job into a buffer, and passes the results to `take` in the jobs' order.
///
/// Each worker has its own `Workspace`. Buffers go round and round, so memory stays constant.
pub fn run<Job: Send, Made: Send, Workspace: Default, Error>(
    worker_count: usize,
    jobs: impl Iterator<Item = Result<Job, Error>>,
    make: impl Fn(&Job, &mut Workspace, &mut Vec<u8>) -> Made + Sync,
    mut take: impl FnMut(Job, Made, &[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    // One job in a worker's hands and one waiting, besides the one being taken.
    let most_under_way = 2 * worker_count + 1;
    thread::scope(|scope| {
        let start_worker = |_| {
            let (to_worker, inbox) = mpsc::channel();
            let (outbox, from_worker) = mpsc::channel();
            let make = &make;
            scope.spawn(move || {
                let mut workspace = Workspace::default();
                for (job, mut buffer) in inbox {
                    let made = make(&job, &mut workspace, &mut buffer);
                    // If nobody is waiting for it, the inbox is closed too.
                    let _ = outbox.send((job, made, buffer));
                }
            });
            (to_worker, from_worker)
        };
        let workers: Vec<_> = (0..worker_count).map(start_worker).collect();

        let mut turns = jobs.zip(workers.iter().cycle());
        let mut under_way = VecDeque::new();
        let mut spare_buffer = Vec::new();
        loop {
            for (job, (to_worker, from_worker)) in
                turns.by_ref().take(most_under_way - under_way.len())
            {
                let buffer = std::mem::take(&mut spare_buffer);
                to_worker.send((job?, buffer)).expect("a worker panicked");
                under_way.push_back(from_worker);
            }
            let Some(from_worker) = under_way.pop_front() else {
                return Ok(());
            };
            let (job, made, buffer) = from_worker.recv().expect("a worker panicked");
            take(job, made, &buffer)?;
            spare_buffer = buffer;
        }
    })
}
