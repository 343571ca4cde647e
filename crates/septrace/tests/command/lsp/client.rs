//! An editor, as far as the server can tell.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::Folder;

pub struct Client {
    pub folder: Folder,
    pub server: Child,
    input: ChildStdin,
    output: Receiver<Message>,
    /// Messages that came while another was awaited.
    set_aside: Vec<Message>,
    /// Numbers both requests and versions.
    counter: i32,
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

/// The position of the `‸` in `marked`, in UTF-16 units, after finding the rest of it in `text`.
pub fn position(text: &str, marked: &str) -> Value {
    let at = text.find(&marked.replace('‸', "")).expect(marked) + marked.find('‸').unwrap();
    let line = text[..at].rsplit('\n').next().unwrap();
    json!({ "line": text[..at].matches('\n').count(), "character": line.encode_utf16().count() })
}

/// `line:column-line:column`.
pub fn range(range: &Value) -> String {
    let place = |at: &Value| format!("{}:{}", at["line"], at["character"]);
    format!("{}-{}", place(&range["start"]), place(&range["end"]))
}

impl Client {
    pub fn spawn(folder: Folder, arguments: &[&str]) -> Client {
        let mut command = folder.command(&[&["lsp"], arguments].concat());
        command.env("XDG_CACHE_HOME", folder.path().join(".cache"));
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut stdout) =
            (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut stdout).ok()?)
                .try_for_each(|it| sender.send(it).ok())
        });
        Client { folder, server, input, output, set_aside: Vec::new(), counter: 0 }
    }

    pub fn initialize(&mut self, capabilities: Value) -> Value {
        let answer = self.request("initialize", json!({ "capabilities": capabilities }));
        self.notify("initialized", json!({}));
        answer["capabilities"].clone()
    }

    pub fn with(files: &[(&str, &str)]) -> Client {
        let mut client = Client::spawn(Folder::with(files), &[]);
        client.initialize(json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.folder.path().canonicalize().unwrap().join(name);
        format!("file://{}", path.display()).replace(' ', "%20").replace('é', "%C3%A9")
    }

    pub fn write_raw(&mut self, text: &str) {
        self.input.write_all(text.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(&mut self.input).unwrap();
    }

    fn wait_for<T>(&mut self, pick: impl Fn(&Message) -> Option<T>) -> T {
        loop {
            if let Some(index) = self.set_aside.iter().position(|it| pick(it).is_some()) {
                return pick(&self.set_aside.remove(index)).unwrap();
            }
            let next = self.output.recv_timeout(Duration::from_secs(120));
            self.set_aside.push(next.unwrap_or_else(|_| panic!("only {:?} came", self.set_aside)));
        }
    }

    pub fn ask(&mut self, method: &str, params: Value) -> i32 {
        self.counter += 1;
        let request = Request::new(self.counter.into(), method.into(), params);
        Message::from(request).write(&mut self.input).unwrap();
        self.counter
    }

    /// The result, or the error's code.
    pub fn response(&mut self, to: i32) -> Result<Value, i32> {
        self.wait_for(|message| match message {
            Message::Response(Response { id, response_result }) if *id == to.into() => {
                Some(response_result.clone().map_err(|error| error.code))
            }
            _ => None,
        })
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.response(id).unwrap()
    }

    pub fn ask_at(&mut self, method: &str, name: &str, position: Value) -> i32 {
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "position": position });
        self.ask(&format!("textDocument/{method}"), params)
    }

    pub fn at(&mut self, method: &str, name: &str, position: Value) -> Value {
        let id = self.ask_at(method, name, position);
        self.response(id).unwrap()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let item =
            json!({ "uri": self.uri(name), "languageId": "septrace", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    /// Gives the new version.
    pub fn change(&mut self, name: &str, changes: Value) -> i32 {
        self.counter += 1;
        let document = json!({ "uri": self.uri(name), "version": self.counter });
        let params = json!({ "textDocument": document, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
        self.counter
    }

    pub fn replace(&mut self, name: &str, text: &str) -> i32 {
        self.change(name, json!([{ "text": text }]))
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    pub fn notification(&mut self, method: &str, is_it: impl Fn(&Value) -> bool) -> Value {
        self.wait_for(|message| match message {
            Message::Notification(it) if it.method == method && is_it(&it.params) => {
                Some(it.params.clone())
            }
            _ => None,
        })
    }

    /// The next diagnostics of a file whose check has ended, or else of one whose check has not.
    pub fn published(&mut self, name: &str, is_final: bool) -> Value {
        let uri = self.uri(name);
        self.notification("textDocument/publishDiagnostics", |params| {
            let all = params["diagnostics"].as_array().unwrap();
            params["uri"] == uri && all.iter().all(|it| it["code"] != "checking") == is_final
        })
    }

    /// `range code` for each diagnostic of the next finished check.
    pub fn problems(&mut self, name: &str) -> Vec<String> {
        let describe =
            |it: &Value| format!("{} {}", range(&it["range"]), it["code"].as_str().unwrap());
        self.published(name, true)["diagnostics"].as_array().unwrap().iter().map(describe).collect()
    }
}
