//! The language server. This thread answers the editor, a second checks each edit at once, and a third
//! does the slow steps that the second has put off.

mod analysis;
mod complete;
mod edits;
mod files;
mod hover;
mod names;
mod outline;
mod position;
mod schedule;
mod workspace;

use std::sync::Arc;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{DidChangeTextDocumentParams, GotoDefinitionResponse, OneOf, ServerCapabilities, TextDocumentSyncKind};
use serde_json::{Value, json};

use crate::source::Source;
use schedule::Pass;
use workspace::Workspace;

/// Most of it is never touched.
const STACK_BYTES: usize = 64 << 20;

/// Serves until the editor leaves, and says whether it asked for a shutdown first.
pub fn serve() -> Result<bool, String> {
    let (connection, threads) = Connection::stdio();
    initialize(&connection).map_err(|error| error.to_string())?;
    let sender = connection.sender.clone();
    // A message that cannot be sent has no reader any more.
    let workspace = Arc::new(Workspace::new(Box::new(move |message| drop(sender.send(message)))));
    for pass in [Pass::Quick, Pass::Thorough] {
        let shared = workspace.clone();
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || shared.work(pass));
        worker.map_err(|error| error.to_string())?;
    }
    let was_shut_down = listen(&connection, &workspace);
    workspace.stop();
    drop(connection);
    threads.join().map_err(|error| error.to_string())?;
    Ok(was_shut_down)
}

fn initialize(connection: &Connection) -> Result<(), lsp_server::ProtocolError> {
    let (id, client) = connection.initialize_start()?;
    let capabilities = ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::INCREMENTAL.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        completion_provider: Some(Default::default()),
        document_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..Default::default()
    };
    let server = json!({"name": "pipa", "version": env!("CARGO_PKG_VERSION")});
    connection.initialize_finish(id, json!({"capabilities": capabilities, "serverInfo": server}))?;
    if client["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
        let options = json!({"watchers": [{"globPattern": "**/*.pipa"}]});
        let watch = json!({"id": "scripts", "method": told::DidChangeWatchedFiles::METHOD, "registerOptions": options});
        let request =
            Request::new(0.into(), asked::RegisterCapability::METHOD.into(), json!({"registrations": [watch]}));
        drop(connection.sender.send(request.into()));
    }
    Ok(())
}

fn listen(connection: &Connection, workspace: &Workspace) -> bool {
    let mut was_shut_down = false;
    for message in &connection.receiver {
        match message {
            Message::Request(Request { id, method, params }) => {
                let answer = if was_shut_down {
                    Err((ErrorCode::InvalidRequest, "the server is shut down".into()))
                } else {
                    answer(workspace, &method, params)
                };
                was_shut_down |= method == asked::Shutdown::METHOD;
                let response = match answer {
                    Ok(result) => Response::new_ok(id, result),
                    Err((code, why)) => Response::new_err(id, code as i32, why),
                };
                drop(connection.sender.send(response.into()));
            }
            Message::Notification(note) if note.method == told::Exit::METHOD => break,
            Message::Notification(note) => {
                if let Err(error) = take_note(workspace, note) {
                    workspace.log(format!("a notification was not understood: {error}"));
                }
            }
            Message::Response(_) => {}
        }
    }
    was_shut_down
}

type Answer = Result<Value, (ErrorCode, String)>;

fn with<R: asked::Request>(params: Value, answer: impl FnOnce(R::Params) -> R::Result) -> Answer {
    let params = serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    Ok(json!(answer(params)))
}

fn answer(workspace: &Workspace, method: &str, params: Value) -> Answer {
    match method {
        asked::Shutdown::METHOD => Ok(Value::Null),
        asked::HoverRequest::METHOD => with::<asked::HoverRequest>(params, |params| {
            let at = params.text_document_position_params;
            hover::hover(&workspace.settled_view(&at.text_document.uri)?, at.position)
        }),
        asked::GotoDefinition::METHOD => with::<asked::GotoDefinition>(params, |params| {
            let at = params.text_document_position_params;
            names::definition(&workspace.settled_view(&at.text_document.uri)?, at.position)
                .map(GotoDefinitionResponse::Scalar)
        }),
        asked::Completion::METHOD => with::<asked::Completion>(params, |params| {
            let at = params.text_document_position;
            Some(complete::complete(&workspace.checked_view(&at.text_document.uri)?, at.position).into())
        }),
        asked::DocumentSymbolRequest::METHOD => with::<asked::DocumentSymbolRequest>(params, |params| {
            Some(outline::outline(&workspace.settled_view(&params.text_document.uri)?).into())
        }),
        asked::CodeActionRequest::METHOD => with::<asked::CodeActionRequest>(params, |params| {
            edits::quick_fixes(&workspace.settled_view(&params.text_document.uri)?, params.range)
        }),
        asked::Formatting::METHOD => with::<asked::Formatting>(params, |params| {
            edits::format(&workspace.view(&params.text_document.uri)?.source)
        }),
        _ => Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
    }
}

fn take_note(workspace: &Workspace, Notification { method, params }: Notification) -> serde_json::Result<()> {
    match method.as_str() {
        told::DidOpenTextDocument::METHOD => {
            let opened = serde_json::from_value::<lsp_types::DidOpenTextDocumentParams>(params)?.text_document;
            workspace.set(opened.uri, opened.version, opened.text);
        }
        told::DidChangeTextDocument::METHOD => change(workspace, serde_json::from_value(params)?),
        told::DidCloseTextDocument::METHOD => {
            workspace
                .close(&serde_json::from_value::<lsp_types::DidCloseTextDocumentParams>(params)?.text_document.uri);
        }
        told::DidChangeWatchedFiles::METHOD => {
            let events = serde_json::from_value::<lsp_types::DidChangeWatchedFilesParams>(params)?.changes;
            events.iter().for_each(|event| workspace.changed_on_disk(&event.uri));
        }
        _ => {}
    }
    Ok(())
}

fn change(workspace: &Workspace, params: DidChangeTextDocumentParams) {
    let Some(view) = workspace.view(&params.text_document.uri) else { return };
    let text = params.content_changes.into_iter().fold(view.source.text.clone(), |text, change| {
        let Some(range) = change.range else { return change.text };
        let mut source = Source::new("", text);
        let span = position::span(&source, range);
        source.text.replace_range(span.range(), &change.text);
        source.text
    });
    workspace.set(params.text_document.uri, params.text_document.version, text);
}
