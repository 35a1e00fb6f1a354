//! The exchange that the book shows is one that really takes place.

use serde_json::{Value, json};

use crate::{folder_with, root, semcheck_in};

#[test]
fn the_books_request_is_sent_and_its_answer_passes() {
    let page = std::fs::read_to_string(root().join("book/src/conformance.md")).unwrap();
    let blocks = page.split_once("### A whole exchange").unwrap().1.split("```json").skip(1);
    let mut blocks = blocks.map(|rest| rest.split("```").next().unwrap().parse::<Value>().unwrap());
    let (request, answer) = (blocks.next().unwrap(), blocks.next().unwrap());

    let folder = folder_with(&[("shown.hfc", request["program"].as_str().unwrap())]);
    let events = json!({ "events": request["events"] }).to_string();
    let script = format!("head -n 1 > sent; echo '{answer}'; cat > rest");
    let args = ["conform", "shown.hfc", "--on", &events, "--", "sh", "-c", &script];
    let ran = semcheck_in(folder.path(), &args);
    assert_eq!(ran.status, 0, "{ran:?}");
    let sent = std::fs::read_to_string(folder.path().join("sent")).unwrap();
    assert_eq!(sent.parse::<Value>().unwrap(), request);
}
