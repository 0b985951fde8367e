//! The open documents, and the order in which they are checked.

use std::collections::{HashMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use lsp_server::{Message, Notification};
use lsp_types::notification::{self, LogMessage, PublishDiagnostics};
use lsp_types::{LogMessageParams, MessageType, PublishDiagnosticsParams, Url};

use super::analysis::{Analysis, Job, identity};
use crate::check::editing::{Memory, Pace, locked};
use crate::source::Source;

/// A first pass gives up a lemma after this long, so that a slow one does not hold back news of the others.
const PATIENCE: Duration = Duration::from_millis(100);
/// How long a request waits for the check of the latest edit.
const SETTLING: Duration = Duration::from_millis(300);

/// A document as it is now, and the latest check of it, which may be of an earlier text.
#[derive(Clone)]
pub struct View {
    pub uri: Url,
    pub source: Arc<Source>,
    pub analysis: Option<Arc<Analysis>>,
    version: i32,
    identity: Option<PathBuf>,
}

impl View {
    /// The analysis, if its spans fit the text.
    pub fn current(&self) -> Option<&Analysis> {
        self.analysis.as_deref().filter(|analysis| Arc::ptr_eq(&analysis.module.source, &self.source))
    }
}

#[derive(Default)]
struct State {
    documents: HashMap<Url, View>,
    /// Those that wait for a first pass, and those that wait for their slow lemmas.
    edited: VecDeque<Url>,
    slow: VecDeque<Url>,
    running: Option<(Url, Arc<Pace>)>,
    /// Gone once the server stops.
    send: Option<Box<dyn Fn(Message) + Send>>,
}

impl State {
    fn notify<N: notification::Notification>(&self, params: N::Params) {
        if let Some(send) = &self.send {
            send(Notification::new(N::METHOD.into(), params).into());
        }
    }

    fn log(&self, typ: MessageType, message: String) {
        self.notify::<LogMessage>(LogMessageParams { typ, message });
    }

    fn enqueue(&mut self, uri: Url) {
        self.slow.retain(|other| *other != uri);
        self.edited.retain(|other| *other != uri);
        self.edited.push_front(uri);
    }

    fn interrupt(&mut self) {
        if let Some((uri, pace)) = self.running.take() {
            pace.cancel();
            self.enqueue(uri);
        }
    }

    fn refresh_importers(&mut self, uri: &Url) {
        let Ok(path) = uri.to_file_path().map(|path| identity(&path)) else { return };
        // What a document reads is not known until it has been checked.
        let reads = |view: &&View| view.current().is_none_or(|analysis| analysis.reads.contains(&path));
        let importers: Vec<Url> = self.documents.values().filter(reads).map(|view| view.uri.clone()).collect();
        if !importers.is_empty() {
            self.interrupt();
        }
        importers.into_iter().for_each(|importer| self.enqueue(importer));
    }

    fn next_job(&mut self) -> Option<Job> {
        loop {
            let first_pass = self.edited.pop_front().map(|uri| (uri, Some(PATIENCE)));
            let (uri, patience) = first_pass.or_else(|| Some((self.slow.pop_front()?, None)))?;
            let Some(view) = self.documents.get(&uri) else { continue };
            let buffers = self.documents.values().filter_map(|it| Some((it.identity.clone()?, it.source.clone())));
            let pace = Arc::new(Pace::new(patience));
            self.running = Some((uri.clone(), pace.clone()));
            return Some(Job { uri, source: view.source.clone(), buffers: buffers.collect(), pace });
        }
    }

    fn publish(&mut self, uri: Url, analysis: Analysis, diagnostics: Vec<lsp_types::Diagnostic>) {
        let Some(view) = self.documents.get_mut(&uri) else { return };
        let (version, is_complete, recalls) = (Some(view.version), analysis.is_complete, analysis.recalls);
        view.analysis = Some(Arc::new(analysis));
        self.notify::<PublishDiagnostics>(PublishDiagnosticsParams { uri: uri.clone(), diagnostics, version });
        if is_complete {
            self.log(MessageType::LOG, format!("checked {uri}; proofs recalled: {recalls}"));
        } else {
            self.slow.push_back(uri);
        }
    }
}

pub struct Workspace {
    state: Mutex<State>,
    changed: Condvar,
}

impl Workspace {
    pub fn new(send: Box<dyn Fn(Message) + Send>) -> Self {
        Workspace { state: Mutex::new(State { send: Some(send), ..State::default() }), changed: Condvar::new() }
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        change(&mut locked(&self.state));
        self.changed.notify_all();
    }

    pub fn log(&self, message: String) {
        locked(&self.state).log(MessageType::ERROR, message);
    }

    pub fn set(&self, uri: Url, version: i32, text: String) {
        let path = uri.to_file_path().ok();
        let source = Arc::new(Source::new(path.as_ref().map_or(uri.to_string(), |it| it.display().to_string()), text));
        let identity = path.map(|path| identity(&path));
        self.update(|state| {
            let analysis = state.documents.remove(&uri).and_then(|view| view.analysis);
            state.interrupt();
            state.refresh_importers(&uri);
            state.documents.insert(uri.clone(), View { uri: uri.clone(), source, analysis, version, identity });
            state.enqueue(uri);
        });
    }

    pub fn close(&self, uri: &Url) {
        self.update(|state| {
            state.documents.remove(uri);
            if state.running.as_ref().is_some_and(|(running, _)| running == uri) {
                state.interrupt();
            }
            state.refresh_importers(uri);
            state.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None));
        });
    }

    pub fn changed_on_disk(&self, uri: &Url) {
        self.update(|state| {
            if !state.documents.contains_key(uri) {
                state.refresh_importers(uri);
            }
        });
    }

    pub fn stop(&self) {
        self.update(|state| {
            state.interrupt();
            state.send = None;
        });
    }

    pub fn view(&self, uri: &Url) -> Option<View> {
        locked(&self.state).documents.get(uri).cloned()
    }

    pub fn settled_view(&self, uri: &Url) -> Option<View> {
        let is_behind = |state: &mut State| state.documents.get(uri).is_some_and(|view| view.current().is_none());
        let waited = self.changed.wait_timeout_while(locked(&self.state), SETTLING, is_behind);
        waited.unwrap_or_else(PoisonError::into_inner).0.documents.get(uri).cloned()
    }

    /// Checks documents until the server stops.
    pub fn work(&self) {
        let memory = Arc::new(Memory::default());
        while let Some(job) = self.wait_for_job() {
            // A fault in one check must not leave the editor without any.
            let result = catch_unwind(AssertUnwindSafe(|| {
                let analysis = job.run(&memory);
                let diagnostics = analysis.problems.iter().map(|problem| analysis.diagnostic(problem)).collect();
                (analysis, diagnostics)
            }));
            self.update(|state| {
                state.running = None;
                match result {
                    _ if job.pace.is_cancelled() => {}
                    Ok((analysis, diagnostics)) => state.publish(job.uri, analysis, diagnostics),
                    Err(_) => state.log(MessageType::ERROR, format!("internal error in checking {}", job.uri)),
                }
            });
        }
    }

    fn wait_for_job(&self) -> Option<Job> {
        let mut state = locked(&self.state);
        while state.send.is_some() {
            if let Some(job) = state.next_job() {
                return Some(job);
            }
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }
}
