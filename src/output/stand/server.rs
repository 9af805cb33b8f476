//! The thread that holds the stand's connections.

use super::routes::Site;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use std::convert::Infallible;
use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use tokio::net::TcpStream;
use tokio::runtime::{Builder, Runtime};
use tokio::sync::{Semaphore, oneshot};
use tokio::time::{sleep, timeout};

/// How many ports after the chosen one are tried, for other instances of Volti.
const SPARE_PORTS: u16 = 15;
/// Further ones wait, so that the host never runs out of file descriptors.
const MAX_CONNECTIONS: usize = 64;
/// A connection that asks nothing for this long is closed.
const IDLE: Duration = Duration::from_secs(5);
/// This frees the place of a viewer that has stopped reading. Any other just connects again.
const LIFETIME: Duration = Duration::from_secs(300);

/// Dropping it closes every connection and joins every thread.
pub(super) struct Server {
    pub site: Arc<Site>,
    stop: Option<oneshot::Sender<()>>,
    thread: Option<JoinHandle<()>>,
}

pub(super) fn listen(address: Ipv4Addr, first: u16) -> io::Result<TcpListener> {
    let last = first.saturating_add(SPARE_PORTS);
    for port in first..=last {
        match TcpListener::bind((address, port)) {
            Err(error) if error.kind() == io::ErrorKind::AddrInUse => {}
            bound => {
                return bound.map_err(|cause| io::Error::other(format!("port {port}: {cause}")));
            }
        }
    }
    Err(io::Error::other(format!("ports {first} to {last} are all in use")))
}

impl Server {
    pub fn start(listener: TcpListener, site: Site) -> io::Result<Self> {
        let site = Arc::new(site);
        let ((stop, stopped), (tell, told)) = (oneshot::channel(), mpsc::channel());
        let served = site.clone();
        // The runtime is made and dropped on its own thread, as the caller's belongs to the host.
        let run = move || match launch(listener, served) {
            Ok(runtime) => {
                _ = tell.send(Ok(()));
                _ = runtime.block_on(stopped);
            }
            Err(error) => _ = tell.send(Err(error)),
        };
        let thread = thread::Builder::new().name("volti-stand".into()).spawn(run)?;
        let server = Self { site, stop: Some(stop), thread: Some(thread) };
        told.recv().map_err(io::Error::other)?.map(|()| server)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop = None;
        // The runtime catches the panics of its tasks.
        _ = self.thread.take().map(JoinHandle::join);
    }
}

fn launch(listener: TcpListener, site: Arc<Site>) -> io::Result<Runtime> {
    let runtime = Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(1)
        .thread_name("volti-stand")
        .build()?;
    listener.set_nonblocking(true)?;
    let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
    runtime.spawn(accept(listener, site));
    Ok(runtime)
}

async fn accept(listener: tokio::net::TcpListener, site: Arc<Site>) {
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    while let Ok(place) = places.clone().acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            sleep(Duration::from_millis(100)).await;
            continue;
        };
        let connection = timeout(LIFETIME, serve(stream, site.clone()));
        tokio::spawn(async move {
            _ = connection.await;
            drop(place);
        });
    }
}

async fn serve(stream: TcpStream, site: Arc<Site>) {
    _ = stream.set_nodelay(true);
    let service = service_fn(|request| async { Ok::<_, Infallible>(site.answer(request).await) });
    // A broken connection is the viewer's to mend.
    _ = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(IDLE)
        .serve_connection(TokioIo::new(stream), service)
        .await;
}
